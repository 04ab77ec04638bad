// LiteLLM's proxy, and in front of it the FastAPI route of docs/back-ends/openai.md.
import { writeFile } from 'node:fs/promises';
import { startClaude } from './claude.js';

export { installPython as install } from '../install.js';

export const KEY = 'sk-only-for-this-test';

/** Without these, it fetches lists from the internet as it starts. */
const LISTS = ['MODEL_COST_MAP', 'ANTHROPIC_BETA_HEADERS', 'AUTOROUTER_PRESETS', 'BLOG_POSTS', 'POLICY_TEMPLATES'];
const QUIET = {
  ...Object.fromEntries(LISTS.map((name) => [`LITELLM_LOCAL_${name}`, 'True'])),
  LITELLM_TELEMETRY_DISABLED: 'true',
  // Otherwise it reads .env files.
  LITELLM_MODE: 'PRODUCTION',
};

function configOf(modelUrl, claudeUrl) {
  const models = {
    strict: { model: 'openai/strict', api_base: modelUrl, use_chat_completions_api: true },
    claude: { model: 'anthropic/claude-sonnet-4-5', api_base: claudeUrl },
  };
  return {
    model_list: Object.entries(models).map(([name, params]) => {
      return { model_name: name, litellm_params: { ...params, api_key: 'unused', max_retries: 0 } };
    }),
    litellm_settings: { disable_hf_tokenizer_download: true },
    // The tests count the model's requests.
    router_settings: { num_retries: 0, disable_cooldowns: true },
    general_settings: { master_key: KEY },
  };
}

export async function start({ launch, python, installed, source, home, port, freePort, modelUrl, atEnd }) {
  const claude = await startClaude();
  atEnd(claude.close);
  await writeFile(`${home}/config.yaml`, JSON.stringify(configOf(modelUrl, claude.origin)));
  const on = (number) => ['--host', '127.0.0.1', '--port', `${number}`];
  await launch(`${installed}/venv/bin/litellm`, ['--config', 'config.yaml', ...on(port)], { env: QUIET, port });

  const routePort = await freePort();
  const env = { MODEL_URL: `http://127.0.0.1:${port}/v1`, MODEL_KEY: KEY, MODEL: 'strict' };
  await launch(python, ['-B', '-m', 'uvicorn', 'route:app', '--app-dir', source, ...on(routePort)], {
    env,
    port: routePort,
  });
  return { routeOrigin: `http://127.0.0.1:${routePort}` };
}

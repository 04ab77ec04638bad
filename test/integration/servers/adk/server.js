import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';

export { installPython as install } from '../install.js';

/** ADK loads an agent and its model's libraries at the first run, which takes longer than a test waits. */
async function warmUp(origin) {
  const headers = { 'content-type': 'application/json' };
  const post = async (path, body) => {
    return (await fetch(origin + path, { method: 'POST', headers, body: JSON.stringify(body) })).text();
  };
  await post('/apps/support/users/first/sessions', { sessionId: 'first' });
  const newMessage = { role: 'user', parts: [{ text: 'Hello' }] };
  const run = { appName: 'support', userId: 'first', sessionId: 'first', newMessage, streaming: true };
  assert.match(await post('/run_sse', run), /You said: Hello/);
}

export async function start({ launch, python, port, source, installed, home }) {
  // ADK keeps its sessions in the agent's folder.
  cpSync(`${source}/agents`, `${home}/agents`, { recursive: true });
  // LiteLLM would download its table of prices. ADK's telemetry is off until it is given consent.
  const env = { LITELLM_LOCAL_MODEL_COST_MAP: 'True', PYTHONPYCACHEPREFIX: `${installed}/bytecode` };
  const address = ['--host', '127.0.0.1', '--port', `${port}`];
  await launch(python, ['-m', 'uvicorn', '--app-dir', source, ...address, 'route:app'], { env, port });
  await warmUp(`http://127.0.0.1:${port}`);
}

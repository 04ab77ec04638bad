import assert from 'node:assert/strict';
import path from 'node:path';
import { installConda, installNode, run } from '../install.js';
import { UNPUBLISHED, workflowsFor } from './workflows.js';

export const pins = ['nodejs=24.16.0'];

const SWITCHED_OFF = [
  'N8N_DIAGNOSTICS_ENABLED',
  'N8N_TEMPLATES_ENABLED',
  'N8N_DYNAMIC_BANNERS_ENABLED',
  'N8N_VERSION_NOTIFICATIONS_ENABLED',
  'N8N_VERSION_NOTIFICATIONS_WHATS_NEW_ENABLED',
  'N8N_LICENSE_AUTO_RENEW_ENABLED',
  'N8N_COMMUNITY_PACKAGES_ENABLED',
  'N8N_VERIFIED_PACKAGES_ENABLED',
  'N8N_PYTHON_ENABLED',
];
const UNUSED_MODULES =
  'mcp-registry,community-packages,instance-ai,workflow-builder,otel,insights,agents,instance-registry';
const LOOPBACK = '127.0.0.1';

/** n8n's agent puts a message's files into a second message of the user's, which the strict model would refuse. */
function answerAboutFiles({ body, last, say }) {
  const words = body.messages.at(-2);
  if (words?.role !== 'user' || !Array.isArray(last.content)) return undefined;
  const [file] = last.content;
  say({ content: `You said: ${words.content}, with ${file.image_url?.url ?? file.text}` });
  return 'stop';
}

export const modelOptions = { aside: answerAboutFiles };

/** n8n needs a later Node than the project does. */
const pathWithNode = (installed) => [path.join(installed, 'conda/bin'), process.env.PATH].join(path.delimiter);

/** SQLite is built from its source, since its own install would download a binary. */
export function install(places) {
  const { installed } = places;
  const conda = path.join(installed, 'conda');
  // Without optimisation, the build takes a fraction of the time.
  const compiling = { CPLUS_INCLUDE_PATH: path.join(conda, 'include'), CFLAGS: '-O0', CXXFLAGS: '-O0' };
  const env = { ...process.env, ...compiling, PATH: pathWithNode(installed) };
  installConda(places, pins);
  installNode(places, { env });
  const gyp = path.join(conda, 'lib/node_modules/npm/node_modules/node-gyp/bin/node-gyp.js');
  const cwd = path.join(installed, 'node_modules/sqlite3');
  run(path.join(conda, 'bin/node'), [gyp, 'rebuild', '--loglevel=error', `--nodedir=${conda}`], { cwd, env });
}

/** Signs up as the owner of the new instance, and gives the way to make the editor's requests. */
async function openEditor(origin) {
  const headers = { 'content-type': 'application/json' };
  async function post(route, body) {
    const response = await fetch(`${origin}/rest${route}`, { method: 'POST', headers, body: JSON.stringify(body) });
    const text = await response.text();
    assert.ok(response.ok, `${route}: ${text}`);
    headers.cookie ??= response.headers.getSetCookie()[0].split(';')[0];
    return JSON.parse(text).data;
  }
  const password = `A1${crypto.randomUUID()}`;
  await post('/owner/setup', { email: 'owner@example.com', firstName: 'Test', lastName: 'Owner', password });
  return post;
}

export async function start({ launch, installed, home, port, freePort, modelUrl, refundUrl }) {
  const env = {
    ...Object.fromEntries(SWITCHED_OFF.map((name) => [name, 'false'])),
    PATH: pathWithNode(installed),
    N8N_DISABLED_MODULES: UNUSED_MODULES,
    N8N_USER_FOLDER: home,
    N8N_HOST: LOOPBACK,
    N8N_LISTEN_ADDRESS: LOOPBACK,
    N8N_PORT: port,
    N8N_RUNNERS_BROKER_LISTEN_ADDRESS: LOOPBACK,
    N8N_RUNNERS_BROKER_PORT: await freePort(),
  };
  const program = path.join(installed, 'node_modules/n8n/bin/n8n');
  await launch(path.join(installed, 'conda/bin/node'), [program, 'start'], { env, port, ready: /Editor is now/ });

  const post = await openEditor(`http://${LOOPBACK}:${port}`);
  const key = await post('/credentials', { name: 'Model', type: 'openAiApi', data: { apiKey: 'none', url: modelUrl } });
  for (const workflow of workflowsFor({ credentialId: key.id, refundUrl })) {
    const { id, versionId } = await post('/workflows', workflow);
    if (workflow.name !== UNPUBLISHED) await post(`/workflows/${id}/activate`, { versionId });
  }
}

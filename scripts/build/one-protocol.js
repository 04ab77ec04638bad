import { readFileSync } from 'node:fs';

const REGISTRY = 'src/protocols/registry.ts';

const PLAIN_FRAMINGS = 'src/engine/stream/plain-framings.ts';

/** The protocols whose replies are not server-sent events. */
const PLAIN = ['n8n', 'text'];

const NO_PLAIN_FRAMINGS = `import { AgentChatError } from '../../model/problem.js';
export function splitPlain() {
  throw new AgentChatError('config', 'This worker has no framing but sse. Use agent-chat-sw.js.');
}`;

const isFile = (id, file) => id.replaceAll('\\', '/').endsWith(file);

/** The built-in protocols, as the registry imports them. A module is named after its protocol. */
export const PROTOCOLS = [...readFileSync(REGISTRY, 'utf8').matchAll(/^import \{ (\w+) \} from '\.\/([\w-]+).*/gm)].map(
  ([statement, binding, name]) => ({ statement, binding, name }),
);

/** Puts a registry of one protocol in the place of the whole one, and leaves out the framings that it does not use. */
export function oneProtocol({ statement, binding, name }) {
  return {
    name: 'one-protocol',
    load(id) {
      if (isFile(id, REGISTRY)) return `${statement}\nexport const builtInProtocols = [${binding}];`;
      return isFile(id, PLAIN_FRAMINGS) && !PLAIN.includes(name) ? NO_PLAIN_FRAMINGS : null;
    },
  };
}

const LIGHT_WORKERS = 'src/client/transport/light-workers.ts';

/**
 * Names each protocol's worker in the way that Vite and webpack take for a file to serve with the app.
 * The paths are relative to dist/esm/chunks/. A bundler that leaves them as they are has served nothing there.
 */
export function workersAsAssets() {
  const entries = PROTOCOLS.map(
    ({ name }) => `'${name}': () => new URL('../../agent-chat-sw-${name}.js', import.meta.url),`,
  );
  const code = `const URLS = {\n${entries.join('\n')}\n};

export function lightWorkerUrl(protocol) {
  let url;
  try {
    url = URLS[protocol]();
  } catch {
    // A bundle that is not a module has no import.meta.url.
    return undefined;
  }
  const isRenamed = !url.pathname.endsWith(\`/agent-chat-sw-\${protocol}.js\`);
  return isRenamed || url.pathname.includes('/dist/') ? url : undefined;
}`;
  return { name: 'workers-as-assets', load: (id) => (isFile(id, LIGHT_WORKERS) ? code : null) };
}

import { readFileSync } from 'node:fs';
import path from 'node:path';

const REGISTRY = 'src/protocols/registry.ts';

const isFile = (id, file) => id.replaceAll('\\', '/').endsWith(file);

/** The built-in protocols, as the registry imports them. A module is named after its protocol. */
export const PROTOCOLS = [...readFileSync(REGISTRY, 'utf8').matchAll(/^import \{ (\w+) \} from '\.\/([\w-]+).*/gm)].map(
  ([statement, binding, name]) => ({ statement, binding, name }),
);

export const DEFAULT_PROTOCOL = PROTOCOLS.find(({ name }) => name === 'agentflow');

/** The files that only some protocols need, and which those are. In the other workers, a stand-in takes their place. */
const NEEDED_BY = {
  'src/runtime/claims.js': [],
  'src/engine/drive/fork.js': ['langgraph'],
  'src/engine/stream/plain-framings.js': ['n8n', 'text'],
  'src/engine/turn/page-calls.js': ['ai-sdk', 'ag-ui', 'openai', 'openai-responses', 'n8n', 'inkeep', 'zeta-alpha'],
};

/** The trimmed worker has stand-ins for these too. */
const TRIMMED = [
  'src/engine/host/control.js',
  'src/protocols/agentflow/control-routes.js',
  'src/engine/drive/versions.js',
  'src/engine/turn/carried-history.js',
  'src/engine/turn/refusals.js',
  'src/engine/stream/event-ids.js',
  'src/engine/stream/replay.js',
];

/** Puts a registry of one protocol in the place of the whole one, and leaves out what it does not use. */
export function oneProtocol({ statement, binding, name }, isTrimmed) {
  const unneeded = Object.keys(NEEDED_BY).filter((file) => !NEEDED_BY[file].includes(name));
  const leftOut = isTrimmed ? [...unneeded, ...TRIMMED] : unneeded;
  return {
    name: 'one-protocol',
    load: (id) => (isFile(id, REGISTRY) ? `${statement}\nexport const builtInProtocols = [${binding}];` : null),
    resolveId(source, importer = '') {
      const id = path.resolve(path.dirname(importer), source);
      const isLeftOut = leftOut.some((file) => isFile(id, file));
      return isLeftOut ? path.join(import.meta.dirname, 'stand-ins', path.basename(id)) : null;
    },
  };
}

const LIGHT_WORKERS = 'src/client/transport/light-workers.ts';

/**
 * Names each protocol's worker in the way that Vite, webpack and Turbopack take for a file to serve with the app.
 * The paths are relative to dist/esm/chunks/. A bundler that leaves them as they are has served nothing there.
 */
export function workersAsAssets() {
  const names = PROTOCOLS.map((protocol) => (protocol === DEFAULT_PROTOCOL ? 'default' : protocol.name));
  const entries = names.map((name) => `'${name}': () => new URL('../../agent-chat-sw-${name}.js', import.meta.url),`);
  const code = `const URLS = {\n${entries.join('\n')}\n};

export function lightWorkerUrl(name) {
  let url;
  try {
    // Turbopack gives a stand-in for a URL, which has a path and no origin.
    url = new URL(URLS[name](), location.href);
  } catch {
    // A bundle that is not a module has no import.meta.url.
    return undefined;
  }
  const isRenamed = !url.pathname.endsWith(\`/agent-chat-sw-\${name}.js\`);
  return isRenamed || url.pathname.includes('/dist/') ? url : undefined;
}`;
  return { name: 'workers-as-assets', load: (id) => (isFile(id, LIGHT_WORKERS) ? code : null) };
}

import { readFileSync } from 'node:fs';

const REGISTRY = 'src/protocols/registry.ts';

const isFile = (id, file) => id.replaceAll('\\', '/').endsWith(file);

/** The built-in protocols, as the registry imports them. A module is named after its protocol. */
export const PROTOCOLS = [...readFileSync(REGISTRY, 'utf8').matchAll(/^import \{ (\w+) \} from '\.\/([\w-]+).*/gm)].map(
  ([statement, binding, name]) => ({ statement, binding, name }),
);

/** Puts a registry of one protocol in the place of the whole one. */
export function oneProtocol({ statement, binding }) {
  return {
    name: 'one-protocol',
    load: (id) => (isFile(id, REGISTRY) ? `${statement}\nexport const builtInProtocols = [${binding}];` : null),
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

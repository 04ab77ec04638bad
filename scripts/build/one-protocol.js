import { readFileSync } from 'node:fs';

const REGISTRY = 'src/protocols/registry.ts';

/** The built-in protocols, as the registry imports them. A module is named after its protocol. */
export const PROTOCOLS = [...readFileSync(REGISTRY, 'utf8').matchAll(/^import \{ (\w+) \} from '\.\/([\w-]+).*/gm)].map(
  ([statement, binding, name]) => ({ statement, binding, name }),
);

/** Puts a registry of one protocol in the place of the whole one. */
export function oneProtocol({ statement, binding }) {
  return {
    name: 'one-protocol',
    load: (id) =>
      id.replaceAll('\\', '/').endsWith(REGISTRY)
        ? `${statement}\nexport const builtInProtocols = [${binding}];`
        : null,
  };
}

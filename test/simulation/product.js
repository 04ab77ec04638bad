// Loads the source that a simulation runs: today's, today's with a planted bug, or the first release's engine.
import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { CACHE, releasedSource, ROOT, withoutRelease } from '../support/released.js';

const ENGINE = `export { Engine } from './src/engine/engine.ts';
export { builtInProtocols as protocols } from './src/protocols/registry.ts';`;
const CLIENT = `export { Chat } from './src/client/chat.ts';
export { ChatCore } from './src/client/core.ts';
export { greet } from './src/client/transport/home.ts';`;

async function load(root, contents, plugins = []) {
  mkdirSync(CACHE, { recursive: true });
  const outfile = path.join(CACHE, `simulated-${randomUUID()}.mjs`);
  const stdin = { contents, resolveDir: root };
  await build({ stdin, outfile, plugins, bundle: true, format: 'esm', sourcemap: 'inline', logLevel: 'silent' });
  return import(pathToFileURL(outfile)).finally(() => rmSync(outfile));
}

/** Replaces text in one file as it loads, and fails unless that text is there exactly once. */
function plant({ file, find, replace }) {
  return {
    name: 'plant',
    setup({ onLoad, onEnd }) {
      let found = 0;
      onLoad({ filter: /\.ts$/ }, (loading) => {
        if (loading.path !== path.join(ROOT, 'src', file)) return undefined;
        const pieces = readFileSync(loading.path, 'utf8').split(find);
        found = pieces.length - 1;
        return { contents: pieces.join(replace), loader: 'ts' };
      });
      onEnd(() => (found === 1 ? null : { errors: [{ text: `src/${file} has its text ${found} times, not once` }] }));
    },
  };
}

/** Gives `{ Engine, protocols, Chat, greet }`. */
export function loadProduct(mutant) {
  return load(ROOT, `${ENGINE}\n${CLIENT}`, mutant && [plant(mutant)]);
}

/** Gives `{ Engine, protocols }`, or nothing in a clone without the first release. */
export async function loadReleasedEngine() {
  return withoutRelease ? undefined : load(releasedSource(), ENGINE);
}

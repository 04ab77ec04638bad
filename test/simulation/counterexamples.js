// counterexamples.json has `{ kind, schedule, searchSeed }` for each planted bug, by its name. `searchSeed` is the
// seed that led to the schedule, where the next search begins.
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';

const FILE = path.join(import.meta.dirname, 'counterexamples.json');

export function readCounterexamples() {
  return JSON.parse(readFileSync(FILE, 'utf8'));
}

async function write(counterexamples, names) {
  const options = { ...(await resolveConfig(FILE)), filepath: FILE };
  const ordered = Object.fromEntries(names.map((name) => [name, counterexamples[name]]));
  writeFileSync(FILE, await format(JSON.stringify(ordered), options));
}

let writing = Promise.resolve();

/** Writes them in the order of `names`. Two searches can end at once, so each write waits for the one before. */
export function writeCounterexamples(counterexamples, names) {
  writing = writing.then(() => write(counterexamples, names));
  return writing;
}

import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';

const FOLDERS = ['src', 'scripts/build'];
const FILES = ['package-lock.json', 'rollup.config.mjs'];

/** One hash for all chunks. They change together anyway, and a script that names twenty of them holds it only once. */
export function hashOfSources(variant) {
  const inFolder = (folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`);
  const files = FOLDERS.flatMap(inFolder).filter((file) => /\.[jt]s$/.test(file));
  const hash = createHash('sha256').update(`${variant}`);
  for (const file of [...files.sort(), ...FILES]) hash.update(readFileSync(file));
  return hash.digest('hex').slice(0, 8);
}

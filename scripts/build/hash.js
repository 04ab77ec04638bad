import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';

const FOLDERS = ['src', 'sw', 'scripts'];
const FILES = ['package.json', 'tsconfig.json', 'rollup.config.mjs', 'package-lock.json'];

/**
 * Stands for all that a build reads. Every chunk has it in its name: they change together anyway, and a script that
 * names twenty of them holds it only once.
 */
export function hashOfSources(variant) {
  const inFolder = (folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`);
  const files = FOLDERS.flatMap(inFolder).filter((file) => /\.([jt]s|css|json)$/.test(file));
  const hash = createHash('sha256').update(`${variant}`);
  for (const file of [...files.sort(), ...FILES]) hash.update(readFileSync(file));
  return hash.digest('hex').slice(0, 8);
}

import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

/** The folder of each library that has code in a build, as its source maps tell. */
function bundledLibraries(dist) {
  const folders = new Set();
  for (const file of readdirSync(dist, { recursive: true }).filter((name) => name.endsWith('.js.map'))) {
    const map = path.join(dist, file);
    for (const source of JSON.parse(readFileSync(map, 'utf8')).sources) {
      const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(source)?.[0];
      if (folder) folders.add(path.resolve(path.dirname(map), folder));
    }
  }
  return [...folders].sort();
}

function notice(folder) {
  const { name, version, license } = JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((entry) => /^(licen[cs]e|copying)/i.test(entry));
  if (!file) throw new Error(`${name} is bundled, but has no licence file to pass on. Find its terms, or replace it.`);
  return `${name} ${version} (${license})\n\n${readFileSync(path.join(folder, file), 'utf8').trim()}\n`;
}

/** The licences of the libraries that are bundled into `dist`. */
export function notices(dist) {
  const opening = 'The files of agent-chat contain code from these libraries, under these terms.\n';
  return [opening, ...bundledLibraries(dist).map(notice)].join(`\n${'-'.repeat(80)}\n\n`);
}

// Writes src/protocols/generated/ from the list in names.ts, and from the files that each protocol's folder has.
// Each kind of file gets a table of its own, so that a page can have the lists and a worker the signatures without
// every decoder. The tables are committed, since tests and editors read the source without a build.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { tsImport } from 'tsx/esm/api';

const PROTOCOLS_FOLDER = fileURLToPath(new URL('../src/protocols', import.meta.url));
const REQUIRED_FILES = ['index.ts', 'worker.ts'];
const HEADER = '// Written by scripts/protocols.js. To change it, edit names.ts or a folder, and run `npm run build`.';

/** By its file, each table: which export it takes from which module of a folder, and what type that has. */
const TABLES = {
  'protocols.ts': {
    constant: 'PROTOCOLS',
    module: 'index',
    exported: identifierOf,
    type: "Pick<Protocol, 'name'>",
    typeImport: "import type { Protocol } from '../protocol.js';",
  },
  'signatures.ts': {
    constant: 'SIGNATURES',
    module: 'signature',
    exported: () => 'isTypical',
    type: '(data: JsonObject, event?: string) => boolean',
    typeImport: "import type { JsonObject } from '../../model/json.js';",
  },
  'clues.ts': {
    constant: 'CLUES',
    module: 'clue',
    exported: () => 'clue',
    type: 'Clue',
    typeImport: "import type { Clue } from '../common/clue.js';",
  },
  'lists.ts': {
    constant: 'LISTINGS',
    module: 'list',
    exported: () => 'listing',
    type: 'Listing',
    typeImport: "import type { Listing } from '../common/list-source.js';",
  },
};

/** `acme-chat` gives `acmeChat`. */
export function identifierOf(name) {
  return name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
}

function sourceOf({ constant, module, exported, type, typeImport }, names) {
  const imports = names.map((name) => {
    const identifier = identifierOf(name);
    const binding = exported(name) === identifier ? identifier : `${exported(name)} as ${identifier}`;
    return `import { ${binding} } from '../${name}/${module}.js';`;
  });
  const entries = names.map((name) => (name.includes('-') ? `  '${name}': ${identifierOf(name)},` : `  ${name},`));
  const opening = `export const ${constant}: Record<string, ${type}> = {`;
  return [HEADER, typeImport, ...imports, '', opening, ...entries, '};', ''].join('\n');
}

/** The tables of `folder` that are missing or out of date, each with the source that it should have. */
export function staleTables(names, folder = PROTOCOLS_FOLDER) {
  const has = (name, file) => existsSync(path.join(folder, name, file));
  for (const name of names) {
    const missing = REQUIRED_FILES.find((file) => !has(name, file));
    if (missing) throw new Error(`names.ts lists "${name}", so src/protocols/${name}/${missing} must exist.`);
  }
  const tables = Object.entries(TABLES).map(([file, table]) => {
    const listed = names.filter((name) => has(name, `${table.module}.ts`));
    return { file: path.join(folder, 'generated', file), source: sourceOf(table, listed) };
  });
  // Git may check a file out with Windows line ends.
  const read = (file) => readFileSync(file, 'utf8').replaceAll('\r\n', '\n');
  return tables.filter(({ file, source }) => !existsSync(file) || read(file) !== source);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { PROTOCOL_NAMES } = await tsImport('../src/protocols/names.ts', import.meta.url);
  for (const { file, source } of staleTables(PROTOCOL_NAMES)) writeFileSync(file, source);
}

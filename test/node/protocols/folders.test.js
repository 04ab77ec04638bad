// A protocol is its folder and one line of names.ts.
import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { build, transform } from 'esbuild';
import { identifierOf, staleTables } from '../../../scripts/protocols.js';
import { CLUES } from '../../../src/protocols/generated/clues.ts';
import { PROTOCOL_NAMES } from '../../../src/protocols/names.ts';
import { builtInProtocols } from '../../../src/protocols/registry.ts';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

/** The protocols whose decoder uses a file of another's. Any folder may use another's signature. */
const BORROWED = { inkeep: ['src/protocols/ai-sdk/chunks.ts'] };

const ownerOf = (file) => PROTOCOL_NAMES.find((name) => file.startsWith(`src/protocols/${name}/`));

function scriptsIn(folder) {
  const names = readdirSync(path.join(ROOT, folder), { recursive: true });
  return names.filter((name) => /\.[jt]s$/.test(name)).map((name) => `${folder}/${name.replaceAll(path.sep, '/')}`);
}

/** A comment may give a protocol as an example. */
async function withoutComments(file) {
  const source = readFileSync(path.join(ROOT, file), 'utf8');
  return (await transform(source, { loader: 'ts', minifyWhitespace: true, legalComments: 'none' })).code;
}

function patternOf(name) {
  // This one is also a kind of part and a framing, so it counts only as a folder, or beside the word "protocol".
  if (name === 'text') return /protocols\/text\b|protocol[^;{}]{0,40}"text"|"text"[^;{}]{0,40}protocol/i;
  return new RegExp(`\\b(${name}|${identifierOf(name)})`, 'i');
}

/** The files of protocols' folders that an entry imports, with or without those that it loads on demand. */
async function protocolFilesOf(entry, { onDemand }) {
  const options = { bundle: true, write: false, metafile: true, packages: 'external', format: 'esm' };
  const { inputs } = (await build({ ...options, absWorkingDir: ROOT, entryPoints: [entry] })).metafile;
  const reached = new Set([entry]);
  for (const file of reached) {
    const followed = inputs[file].imports.filter(({ kind }) => onDemand || kind !== 'dynamic-import');
    for (const { path: imported, external } of followed) if (!external) reached.add(imported);
  }
  return [...reached].filter(ownerOf);
}

test('the list names every folder, and each protocol has the name of its folder', () => {
  const entries = readdirSync(path.join(ROOT, 'src/protocols'), { withFileTypes: true });
  const folders = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
  assert.deepEqual(folders.sort(), [...PROTOCOL_NAMES, 'common', 'generated'].sort());
  assert.deepEqual(
    builtInProtocols.map(({ name }) => name),
    PROTOCOL_NAMES,
  );
});

test('the generated tables are current', () => {
  const stale = staleTables(PROTOCOL_NAMES).map(({ file }) => file);
  assert.deepEqual(stale, [], 'Run "npm run build", and commit src/protocols/generated.');
});

test('a new folder gets into the tables for which it has a file, and must have its entries', (t) => {
  const folder = mkdtempSync(path.join(os.tmpdir(), 'agent-chat-protocols-'));
  t.after(() => rmSync(folder, { recursive: true }));
  mkdirSync(path.join(folder, 'acme-chat'));
  for (const file of ['index.ts', 'clue.ts']) writeFileSync(path.join(folder, 'acme-chat', file), '');
  assert.throws(() => staleTables(['acme-chat'], folder), /acme-chat\/worker\.ts must exist/);

  writeFileSync(path.join(folder, 'acme-chat/worker.ts'), '');
  const listing = staleTables(['acme-chat'], folder).filter(({ source }) => source.includes("'acme-chat': acmeChat"));
  assert.deepEqual(
    listing.map(({ file }) => path.basename(file)),
    ['protocols.ts', 'clues.ts'],
  );
});

test('no code outside the folders and the list names a protocol', async () => {
  const isExempt = (file) => ownerOf(file) || /^src\/protocols\/(names\.ts|generated\/)/.test(file);
  const files = [...['src', 'sw', 'scripts/build'].flatMap(scriptsIn), 'rollup.config.mjs', 'scripts/protocols.js'];
  const mentions = [];
  for (const file of files.filter((file) => !isExempt(file))) {
    const code = await withoutComments(file);
    for (const name of PROTOCOL_NAMES) if (patternOf(name).test(code)) mentions.push(`${file} names ${name}`);
  }
  assert.deepEqual(mentions, []);
});

test('no two clues weigh the same, so the order of the list never decides between them', () => {
  const weights = Object.values(CLUES).map(({ weight }) => weight);
  assert.deepEqual([...new Set(weights)], weights);
});

test("the page script imports nothing of a protocol's folder, and the lists bring no decoder", async () => {
  assert.deepEqual(await protocolFilesOf('src/index.ts', { onDemand: false }), []);
  const ofLists = await protocolFilesOf('src/protocols/lists.ts', { onDemand: true });
  assert.ok(ofLists.some((file) => file.endsWith('/list.ts')));
  assert.deepEqual(
    ofLists.filter((file) => file.endsWith('/index.ts')),
    [],
  );
});

for (const name of PROTOCOL_NAMES) {
  test(`the worker of ${name} has only the signatures and clues of the others, and no list`, async () => {
    const files = await protocolFilesOf(`src/protocols/${name}/worker.ts`, { onDemand: true });
    assert.ok(files.includes(`src/protocols/${name}/index.ts`));
    assert.ok(!files.includes(`src/protocols/${name}/list.ts`));
    const foreign = files.filter((file) => ownerOf(file) !== name && !/\/(signature|clue)\.ts$/.test(file));
    assert.deepEqual(foreign, BORROWED[name] ?? []);
  });
}

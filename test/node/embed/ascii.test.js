import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { transformSync } from 'esbuild';
import { ascii } from '../../../scripts/build/ascii.js';

const DIST = new URL('../../../dist/', import.meta.url);
const scripts = readdirSync(DIST, { recursive: true }).filter((file) => file.endsWith('.js'));
const isAscii = (text) => /^\p{ASCII}*$/u.test(text);

test('every shipped script is ASCII', () => {
  assert.ok(scripts.length > 2);
  assert.deepEqual(
    scripts.filter((file) => !isAscii(readFileSync(new URL(file, DIST), 'utf8'))),
    [],
  );
});

test('every shipped script is still JavaScript', () => {
  for (const file of scripts) assert.doesNotThrow(() => transformSync(readFileSync(new URL(file, DIST), 'utf8')), file);
});

test("the mark at the start of a library's file is dropped", () => {
  assert.equal(ascii.renderChunk('1;\n\ufeff2;').code, '1;\n2;');
});

for (const code of [
  String.raw`'é 😀'`,
  String.raw`'\é \\é \\\é'`,
  String.raw`'a😁∑'.replace(/[😀-😎∑]/gu, '_')`,
  String.raw`'é\\é'.replace(/\\é|^\é/g, '_')`,
  '((strings) => strings[0])`[…]`',
  '{ const π = 3; π }',
]) {
  test(`${code} means the same in ASCII`, () => {
    const escaped = ascii.renderChunk(code).code;
    assert.ok(isAscii(escaped));
    assert.equal(runInNewContext(escaped), runInNewContext(code));
  });
}

import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { ascii } from '../../../scripts/build/ascii.js';

const DIST = new URL('../../../dist/', import.meta.url);
const isAscii = (text) => /^\p{ASCII}*$/u.test(text);

test('every shipped script is ASCII', () => {
  const scripts = readdirSync(DIST, { recursive: true }).filter((file) => file.endsWith('.js'));
  assert.ok(scripts.length > 2);
  assert.deepEqual(
    scripts.filter((file) => !isAscii(readFileSync(new URL(file, DIST), 'utf8'))),
    [],
  );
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

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { Lexer } from 'marked';
import { rollup } from 'rollup';
import { trimMarked } from '../../scripts/build/trim-marked.js';
import { assertProperty } from '../support/property.js';

const PIECES = [
  '\n',
  '\n\n',
  ' ',
  '    ',
  '# ',
  '- ',
  '1. ',
  '> ',
  '- [x] ',
  '```',
  '~~',
  '**',
  '*',
  '_',
  '`',
  '\\',
  '===',
  '---',
].concat([
  '| a | b |\n|:-|-:|\n',
  '|',
  '[a]',
  '[a]: /u "t"',
  '(/u "t")',
  '![',
  ']',
  '<b>',
  '<div>',
  '<a@b.test>',
  'www.a.test',
  'word',
]);

test("the build's trimmed marked gives the same tokens as the whole", async () => {
  const entry = `export { Lexer } from ${JSON.stringify(fileURLToPath(import.meta.resolve('marked')))}`;
  const source = { resolveId: (id) => id, load: (id) => (id === 'entry' ? entry : null) };
  const [{ code }] = (await (await rollup({ input: 'entry', plugins: [source, trimMarked()] })).generate({})).output;
  assert.doesNotMatch(code, /<blockquote>/, 'The HTML renderer is still there');
  const trimmed = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 30, size: 'max' }).map((pieces) => pieces.join(''));
  const same = (text) => assert.deepEqual(trimmed.Lexer.lex(text, { gfm: true }), Lexer.lex(text, { gfm: true }));
  assertProperty(fc.property(text, same), { numRuns: 2000 });
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readContent } from '../../../src/client/files/read.js';

const typeOf = async (name, type, accepted) => (await readContent(new File(['[1]'], name, { type }), accepted)).type;

test('a text file keeps a type that its protocol names, and is plain text where its own is not taken', async () => {
  assert.equal(await typeOf('a.json', 'application/json', ['application/json']), 'application/json');
  assert.equal(await typeOf('a.json', 'application/json', ['*/*']), 'text/plain');
  assert.equal(await typeOf('a.csv', 'text/csv', ['text/plain']), 'text/plain');
  assert.equal(await typeOf('a.md', '', ['text/*']), 'text/markdown');
});

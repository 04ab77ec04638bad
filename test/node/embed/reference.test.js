import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { describeElement } from '../../../scripts/package/manifest.js';
import { listedNames, publicNames } from '../../../scripts/package/public-names.js';
import { reference } from '../../../scripts/package/reference.js';
import { literalsOf, ownFiles } from '../../../scripts/package/source.js';

const doc = (name) => readFileSync(new URL(`../../../docs/${name}`, import.meta.url), 'utf8').replaceAll('\r\n', '\n');
const without = (names, others) => names.filter((name) => !others.includes(name));
const [listed, current] = [listedNames(), publicNames()];

test('the API reference matches the source', () => {
  assert.ok(doc('api.md') === reference(), 'docs/api.md has drifted. Run "npm run reference".');
});

test('no public name has disappeared', () => {
  const gone = without(listed, current);
  assert.deepEqual(gone, [], `Users may rely on these, so bring them back: ${gone.join(', ')}`);
});

test('every public name is on the list', () => {
  const added = without(current, listed);
  assert.deepEqual(added, [], `If these are meant to be public for good, run "npm run reference": ${added.join(', ')}`);
});

test("the manifest's events, slots, parts and CSS properties are those that the element has", () => {
  const source = ownFiles.map(({ text }) => text.replace(/\/\*\*[^]*?\*\//g, '')).join('\n');
  const found = (pattern) =>
    [...new Set([...source.matchAll(pattern)].flatMap(([, names]) => names.split(' ')))].sort();
  const named = (entries) => entries.map(({ name }) => name).sort();
  const { events, slots, cssParts, cssProperties } = describeElement();

  assert.deepEqual(named(events), found(/\b(?:fire\([\w.#]+, |createEvent\()'(agent-chat-[\w-]+)'/g));
  assert.deepEqual(named(slots), found(/<slot[^>]* name="([\w-]+)"/g));
  assert.deepEqual(named(cssParts), found(/\spart="([\w -]+)"/g));
  assert.deepEqual(named(cssProperties), found(/var\(\s*(--agent-chat-[\w-]+)/g));
});

test('troubleshooting explains every error code', () => {
  const section = doc('troubleshooting.md').split('## Error codes')[1];
  const explained = [...section.matchAll(/^\| `([\w-]+)`/gm)].map(([, code]) => code);
  assert.deepEqual(explained.sort(), literalsOf('ErrorCode').sort());
});

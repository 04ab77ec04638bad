import assert from 'node:assert/strict';
import { test } from 'node:test';
import { labelsOf } from '../../support/labels.js';
import { TAGS } from '../../support/languages.js';

const placeholders = (labels) =>
  Object.fromEntries(Object.entries(labels).map(([name, text]) => [name, text.match(/{\w*}?|}/g)?.sort()]));

for (const tag of TAGS) {
  test(`${tag} has every label, with the placeholders of the English one`, () => {
    assert.deepEqual(placeholders(labelsOf[tag]), placeholders(labelsOf.en));
    assert.ok(Object.values(labelsOf[tag]).every((text) => text.trim()));
  });
}

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { answerTo } from '../../../demo/server/script.ts';
import { PROTOCOL_NAMES } from '../../../src/protocols/names.ts';

test('the answer about back ends has every protocol, and no count that could go stale', () => {
  const answer = answerTo('Which backends work?', []);
  const listed = [...answer.matchAll(/^\| `([\w-]+)` \| (?!After)/gm)].map(([, name]) => name);
  assert.deepEqual(listed.sort(), [...PROTOCOL_NAMES].sort());
  assert.doesNotMatch(answer, /\b(seven|eleven) protocols/i);
});

// What counts as news behind a closed launcher.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Unread } from '../../src/elements/panel/unread.ts';

const answerOf = (id, status, parts = []) => ({ id: `${id}-answer`, role: 'assistant', status, parts, createdAt: 1 });
const asked = (id, sentAtRev, status, parts) => ({ id, sentAtRev, answer: answerOf(id, status, parts) });
const unasked = (id) => ({ id, answer: answerOf(id, 'done') });
const approval = (id, status) => ({ id, type: 'approval', status, name: 'pay' });

/** A page's `Unread`. Pages that are given one `stored` share it, and with `null` storage is blocked. */
function open(turns, stored = new Map()) {
  const core = { turns, recall: (_, name) => stored?.get(name), remember: (_, name, text) => stored?.set(name, text) };
  const unread = new Unread(core, { addController() {}, ownerDocument: { visibilityState: 'visible' } });
  return { core, unread };
}

const FIRST = asked('a', 1, 'done');
const RUNNING = asked('b', 2, 'streaming');
const WAITING = asked('b', 2, 'waiting', [approval('one', 'pending')]);
const many = (count) => Array.from({ length: count }, (_, index) => unasked(`many-${index}`));

// prettier-ignore
const CHANGES = [
  ['a message that the server starts', true, [FIRST], [FIRST, unasked('m')]],
  ['an ending before such messages', true, [RUNNING, ...many(9)], [asked('b', 2, 'done'), ...many(9)]],
  ['a second approval on one stream', true, [WAITING], [asked('b', 2, 'waiting', [approval('one', 'approved'), approval('two', 'pending')])]],
  ['an approval with the id of the last', true, [WAITING], [{ ...WAITING, sentAtRev: 3 }]],
  ['a decision that did not arrive', true, [WAITING], [asked('b', 2, 'waiting', [{ ...approval('one', 'pending'), error: 'Lost' }])]],
  ['an answer that goes on after its approval', false, [FIRST, WAITING], [FIRST, RUNNING]],
  ['the loading of earlier turns', false, many(9).slice(3), many(9)],
];

for (const [name, isNews, before, after] of CHANGES) {
  test(`${name} is ${isNews ? 'news' : 'no news'}`, () => {
    const { core, unread } = open(before);
    unread.markSeen();
    assert.equal(unread.exists, false);
    core.turns = after;
    assert.equal(unread.exists, isNews);
  });
}

test('what was shown is no news where storage is blocked', () => {
  const { unread } = open([FIRST], null);
  unread.markSeen();
  assert.equal(unread.exists, false);
});

test('what an earlier release showed is no news, and what came later is', () => {
  const stored = new Map([['seen', 'b-answerdone']]);
  const turns = [FIRST, asked('b', 2, 'done')];
  assert.equal(open(turns, stored).unread.exists, false);
  assert.equal(open([...turns, asked('c', 3, 'done')], stored).unread.exists, true);
});

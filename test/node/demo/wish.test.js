import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readWish } from '../../../demo/shop/wish.ts';

for (const [message, query, quantity, maxPrice] of [
  ['Find me a lamp under 50 and put it in my cart', 'lamp', 1, 50],
  ['2 lamps under 50', 'lamp', 2, 50],
  ['Three oak chairs, €90 each', 'chair', 3, 90],
  ['2 vases', 'vase', 2, undefined],
  ['A stool for room 12', 'stool', 1, undefined],
  ['under 50 please, lamps', 'lamp', 1, 50],
  ['under 50 euro lamps', 'lamp', 1, 50],
  ['A lamp for 39,50 €', 'lamp', 1, 39.5],
  ['A chair below 1,000', 'chair', 1, 1000],
  ['A vase under 0', 'vase', 1, 0],
]) {
  test(`the shop's agent reads "${message}"`, () => {
    assert.deepEqual(readWish(message), { query, quantity, maxPrice });
  });
}

test('a clamp is no lamp', () => {
  assert.equal(readWish('A clamp under 50'), undefined);
});

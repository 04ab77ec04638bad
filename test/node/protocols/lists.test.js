import assert from 'node:assert/strict';
import { test } from 'node:test';
import { contextOf } from '../../../src/engine/net/requests.ts';
import { listSourceOf, loadsHistory } from '../../../src/protocols/lists.ts';
import { builtInProtocols } from '../../../src/protocols/registry.ts';

const configOf = (values) => ({ endpoint: 'https://agent.test/api', routes: {}, body: {}, ...values });

test('the page knows which protocols load a history without loading them', () => {
  for (const protocol of builtInProtocols) {
    for (const routes of [{}, { history: 'https://agent.test/history' }]) {
      const config = configOf({ protocol: protocol.name, routes });
      assert.equal(loadsHistory(config), !!protocol.history?.(contextOf(config, 'id')), protocol.name);
    }
  }
});

test("a host's list is read with counted ids, any usual time, and items that lack something", () => {
  const { firstPage } = listSourceOf(configOf({ routes: { conversations: 'https://agent.test/list' } }));
  const { entries } = firstPage.readPage([
    { id: 7, title: ' Two\nlines ', updatedAt: 1_700_000_000 },
    { id: 'a', title: null, updatedAt: '2023-11-14T22:13:20' },
    { id: 'b', title: { text: 'No string' }, updatedAt: 1e300 },
    { title: 'No id' },
    null,
  ]);
  assert.deepEqual(entries, [
    { id: '7', title: 'Two lines', updatedAt: 1_700_000_000_000 },
    { id: 'a', title: undefined, updatedAt: 1_700_000_000_000 },
    { id: 'b', title: undefined, updatedAt: undefined },
  ]);
});

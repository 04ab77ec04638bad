import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Decoding, plain } from '../../support/decode.js';

function sent(context) {
  const turn = new Decoding('zeta-alpha');
  return plain(turn.protocol.send(turn.context({ context })).body.conversation[0].content_parts.at(-1).context);
}

const custom = (content) => ({ custom_context: { items: [{ document_id: 'page', content }] } });

test('a context of the host’s own shape goes as a custom context, since the server drops other fields', () => {
  assert.deepEqual(sent({ page: '/orders' }), custom({ page: '/orders' }));
  assert.deepEqual(sent('The basket'), custom('The basket'));
  assert.deepEqual(sent([1, 2]), custom('[1,2]'));
});

test('a context in Zeta Alpha’s own shape goes as it is', () => {
  const own = { user_document_context: { document_ids: ['d'] } };
  assert.deepEqual(sent(own), own);
});

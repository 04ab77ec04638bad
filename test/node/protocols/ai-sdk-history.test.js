// What the AI SDK's route is sent of earlier turns.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Decoding, plain } from '../../support/decode.js';

const item = (itemId) => ({ providerMetadata: { openai: { itemId } } });
const prose = (type, id, delta) => [
  { type: `${type}-start`, id, ...item(id) },
  { type: `${type}-delta`, id, delta },
];
const call = (toolCallId, fields) => ({
  type: 'tool-input-available',
  toolCallId,
  toolName: 'find',
  input: {},
  ...fields,
});
const [START, FINISH] = [{ type: 'start-step' }, { type: 'finish-step' }];

function sentAfter(status, ...frames) {
  const earlier = new Decoding('ai-sdk').feed({ type: 'start' }, ...frames);
  earlier.turn.answer.status = status;
  const next = new Decoding('ai-sdk', { id: 'm2' });
  const { messages } = plain(next.protocol.send(next.context({ history: [earlier] })).body);
  return messages[1].parts.filter(({ type }) => type !== 'step-start');
}

for (const status of ['stopped', 'failed', 'interrupted']) {
  test(`the step at which an answer was ${status} goes back with its words, and without item ids or reasoning`, () => {
    const parts = sentAfter(status, START, ...prose('reasoning', 'rs_1', 'Hm'), ...prose('text', 'msg_1', 'One, '));
    assert.deepEqual(parts, [{ type: 'text', text: 'One, ' }]);
  });
}

test('a step that finished keeps its item ids and its reasoning, also before a Stop', () => {
  const first = [START, ...prose('reasoning', 'rs_1', 'Hm'), call('c', item('fc_1')), FINISH];
  const idsAfter = (...frames) => JSON.stringify(sentAfter(...frames)).match(/(rs|fc|msg)_\d/g);
  assert.deepEqual(idsAfter('stopped', ...first), ['rs_1', 'fc_1']);
  assert.deepEqual(idsAfter('stopped', ...first, START, ...prose('text', 'msg_2', 'One')), ['rs_1', 'fc_1']);
  assert.deepEqual(idsAfter('done', START, ...prose('text', 'msg_1', 'One')), ['msg_1']);
});

test('a call of a stopped step loses its item id and keeps its signature', () => {
  const providerMetadata = { openai: { itemId: 'fc_1' }, google: { thoughtSignature: 's' } };
  const [part] = sentAfter('stopped', START, call('c', { providerMetadata }));
  assert.deepEqual([part.toolCallId, part.callProviderMetadata], ['c', { google: { thoughtSignature: 's' } }]);
});

test('a stopped step that has only the provider’s own search goes back as no answer', () => {
  const parts = sentAfter('stopped', START, call('ws_1', { providerExecuted: true }));
  assert.deepEqual(parts, [{ type: 'text', text: '[No answer was given.]' }]);
});

test('a text file goes in the message’s text, and a picture as a file', () => {
  const table = {
    id: 'a',
    type: 'file',
    name: 'a.csv',
    mediaType: 'text/csv',
    url: `data:text/csv;base64,${btoa('1;2')}`,
  };
  const picture = { id: 'b', type: 'file', name: 'b.png', mediaType: 'image/png', url: 'data:image/png;base64,AA==' };
  const turn = new Decoding('ai-sdk', { parts: [table, picture] });
  assert.deepEqual(plain(turn.protocol.send(turn.context()).body.messages[0].parts), [
    { type: 'text', text: 'Hello\n\n<file name="a.csv">\n1;2\n</file>' },
    { type: 'file', url: picture.url, mediaType: 'image/png', filename: 'b.png' },
  ]);
});

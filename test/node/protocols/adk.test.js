import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Decoding, plain, protocolNamed } from '../../support/decode.js';
import { ORIGIN, reply, sse } from '../engine/fakes.js';
import { scene, transcript } from '../engine/scene.js';

const event = (parts, fields) => ({ invocationId: 'e-1', author: 'agent', content: { parts }, ...fields });
const said = (text, fields) => event([{ text }], fields);
const partial = (text, author = 'agent') => said(text, { partial: true, author });
const call = (id, name, args = {}, fields = {}) => event([{ functionCall: { id, name, args } }], fields);
const response = (id, name, response, fields) => event([{ functionResponse: { id, name, response } }], fields);
const decode = (...events) => new Decoding('adk').feed(...events);
const texts = (answer) => answer.all('text').map(({ text }) => text);

describe('events', () => {
  test('agents that write side by side each keep their own text', () => {
    const deltas = [partial('A', 'a'), partial('B', 'b'), partial('1', 'a'), partial('2', 'b')];
    const answer = decode(...deltas, said('B2', { author: 'b' }));
    assert.equal(answer.close().ending, undefined);
    assert.deepEqual(texts(answer.feed(said('A1.', { author: 'a' }))), ['A1.', 'B2']);
    assert.equal(answer.close().ending.status, 'done');
  });

  test('a close in the middle of a message or a call is no ending', () => {
    assert.equal(decode(partial('Hel')).close().ending, undefined);
    assert.equal(decode(call('c', 'find')).close().ending, undefined);
    assert.equal(decode(call('c', 'show', {}, { longRunningToolIds: ['c'] })).close().ending.status, 'done');
  });

  test('an error ends the answer, unless the agent goes on after it', () => {
    const failure = event([], { errorCode: 'RESOURCE_EXHAUSTED', errorMessage: 'Quota' });
    assert.equal(decode(failure).close().ending.error.message, 'Quota');
    assert.equal(decode(failure, said('Hello')).close().ending.status, 'done');
    assert.equal(decode(partial('Hel'), { error: 'ValueError: No' }).ending.error.message, 'ValueError: No');
    assert.equal(decode(event([], { errorCode: 'SAFETY' })).close().ending.error.label, 'filtered');
  });

  test('a request for credentials fails with its remedy', () => {
    assert.match(decode(call('c', 'adk_request_credential')).ending.error.message, /credentials on the server/);
  });

  test("a tool's own hint is shown, and ADK's for developers is not", () => {
    const promptOf = (hint) => {
      const args = { originalFunctionCall: { id: 'c', name: 'refund' }, toolConfirmation: { hint } };
      return decode(call('ask', 'adk_request_confirmation', args)).part('approval:ask').prompt;
    };
    assert.deepEqual(['Refund €5?', 'Reply with a FunctionResponse.'].map(promptOf), ['Refund €5?', undefined]);
  });

  test('a result is unwrapped, an error is one, and the usage of all steps adds up', () => {
    const usageMetadata = { promptTokenCount: 10, candidatesTokenCount: 2 };
    const answer = decode(
      ...[call('a', 'find', {}, { usageMetadata }), response('a', 'find', { result: [1] })],
      ...[call('b', 'find', {}, { usageMetadata }), response('b', 'find', { error: 'Down' })],
    );
    assert.deepEqual([answer.part('a').output, answer.pick('b', 'status', 'error')], [[1], ['error', 'Down']]);
    assert.deepEqual(answer.usage, { inputTokens: 20, outputTokens: 4 });
  });

  test('a source marks the words that it supports, and a picture gets the usual alphabet', () => {
    const groundingMetadata = {
      groundingChunks: [{ web: { uri: 'https://tea.test/', title: 'Tea' } }],
      groundingSupports: [{ segment: { endIndex: 9, text: 'Thé vert.' }, groundingChunkIndices: [0, 7] }],
    };
    const picture = { inlineData: { mimeType: 'image/png', data: 'a-b_' } };
    const answer = decode(event([{ text: 'Thé vert. Oui.' }, picture], { groundingMetadata }));
    assert.deepEqual([answer.all('source')[0].citedAt, answer.all('file')[0].url], [[9], 'data:image/png;base64,a+b/']);
  });
});

describe('sessions', () => {
  const CONFIG = { protocol: 'adk', endpoint: `${ORIGIN}/adk/run_sse`, body: { appName: 'shop' } };
  const hello = () => sse([said('Hello')]);

  async function talk(replies, options, ...messages) {
    const { world, page, asked } = await scene(replies, CONFIG, options);
    for (const text of messages) {
      await page.send(text);
      await world.clock.advance(5000);
    }
    return { page, asked };
  }

  test('one is created when the server lacks it, under the id that the server gives', async () => {
    const replies = [reply(404), reply(200, { id: '4711' }), hello, hello];
    const { page, asked } = await talk(replies, { user: 'a/b' }, 'Hi', 'More');
    assert.deepEqual(
      asked.map(({ path, body }) => `${path} ${body.sessionId.replace(page.view.head.id, 'own')}`),
      ['/adk/run_sse own', '/adk/apps/shop/users/a%2Fb/sessions own', '/adk/run_sse 4711', '/adk/run_sse 4711'],
    );
    assert.deepEqual([transcript(page).at(-1), page.problems], ['done: Hello', []]);
  });

  test('a second 404 fails the message', async () => {
    const { page, asked } = await talk(
      [reply(404), reply(200, { id: 's' }), reply(404, { detail: 'No app' })],
      {},
      'Hi',
    );
    assert.deepEqual([transcript(page), asked.length], [['failed: Hi'], 3]);
    assert.match(page.problems[0].message, /No app/);
  });

  test('a visitor with no name is a user of their own, and keeps the session after signing in', () => {
    const adk = protocolNamed('adk');
    const earlier = new Decoding('adk');
    const anonymous = adk.send(earlier.context());
    earlier.write((out) => out.remember(anonymous.remembers));
    const signedIn = adk.send(new Decoding('adk').context({ history: [earlier], userId: 'ann' }));
    assert.deepEqual([anonymous.body.userId, signedIn.body.userId], ['c1', 'c1']);
  });

  test('a history shows decisions, and says which runs failed or were aborted', () => {
    const asks = (id, text) => said(text, { author: 'user', id });
    const args = { originalFunctionCall: { id: 'c', name: 'refund' } };
    const events = [
      ...[asks('1', 'Refund'), call('c', 'refund'), call('ask', 'adk_request_confirmation', args)],
      response('ask', 'adk_request_confirmation', { confirmed: false }, { author: 'user' }),
      ...[response('c', 'refund', { error: 'Rejected' }), said('Not done')],
      ...[asks('2', 'Stop'), event([], { errorCode: 'INVOCATION_ABORTED' })],
      ...[asks('3', 'Fail'), event([], { errorCode: 'ValueError' })],
    ];
    const context = new Decoding('adk').context({ messageId: '' });
    const { turns } = plain(protocolNamed('adk').readHistory({ id: 's', userId: 'u', events }, context));
    assert.deepEqual(
      turns.map(({ id, status }) => `${id} ${status}`),
      ['1 done', '2 interrupted', '3 failed'],
    );
    assert.deepEqual(
      turns[0].answer.map(({ status, text }) => status ?? text),
      ['denied', 'denied', 'Not done'],
    );
  });
});

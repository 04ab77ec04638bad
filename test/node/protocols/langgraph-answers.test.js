// Which of the words that a graph streams are its answer, and when that has ended.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { listing } from '../../../src/protocols/langgraph/list.js';
import { FakeStream, ORIGIN, reply } from '../engine/fakes.js';
import { scene, transcript } from '../engine/scene.js';
import { Decoding } from '../../support/decode.js';
import { call, chunk, END, event, interrupts, langgraph, run, update } from './langgraph-frames.js';

const ai = (id, content) => ({ type: 'ai', id, content });
const human = (id, content) => ({ type: 'human', id, content });
const inner = (namespace, ...messages) => event(`updates|${namespace}`, { node: { messages } });
const summary = { ...human('s', 'So far'), additional_kwargs: { lc_source: 'summarization' } };
const nextInput = (answer) => langgraph.send(new Decoding('langgraph').context({ history: [answer] })).body.input;

/** Plays a run on a server that closes without `end`, and has no events left for a rejoin. */
async function closedAfter(frames, messagesFor, state) {
  const stream = new FakeStream().send({ run_id: 'r' }, { event: 'metadata', id: 0 });
  for (const [at, [event, data]] of frames.entries()) stream.send(data, { event, id: at + 1 });
  const serve = ({ method, path }) => {
    if (method === 'POST') return stream.close();
    if (path.endsWith('/stream')) return new FakeStream().close();
    if (path.endsWith('/runs/r')) return reply(200, { run_id: 'r', status: 'success' });
    return reply(200, { values: { messages: messagesFor(id) }, next: [], metadata: { run_id: 'r' }, ...state });
  };
  const { world, page } = await scene(Array(8).fill(serve), { protocol: 'langgraph', endpoint: ORIGIN });
  const id = await page.send('Go');
  await world.settle();
  return { page, paths: world.requests.slice(1).map(({ path }) => path.split('/').at(-1)) };
}

const saved = (...messages) => ['updates', { node: { messages } }];

test('a run that has succeeded is done without the thread, and keeps its finish reason', async () => {
  const { page, paths } = await closedAfter([
    saved({ ...ai('a', 'Half'), response_metadata: { finish_reason: 'length' } }),
  ]);
  assert.deepEqual(
    [transcript(page), paths],
    [
      ['done: Go', 'done: Half'],
      ['r', 'stream'],
    ],
  );
  assert.equal(page.messages[1].parts.at(-1).type, 'note');
});

test('a run that has succeeded is done, wherever the thread has its answer', async () => {
  const streamed = ['messages', [ai('a', 'Hi'), {}]];
  for (const [messagesFor, text] of [
    [(id) => [human(id, 'Go')], 'Hi'],
    [(id) => [human(id, 'Go'), human('note', 'Be kind'), ai('a', 'Hi there')], 'Hi there'],
    [() => [summary, ai('a', 'Hi there')], 'Hi there'],
  ]) {
    const { page } = await closedAfter([streamed], messagesFor);
    assert.deepEqual([transcript(page), page.problems], [['done: Go', `done: ${text}`], []]);
  }
});

test('the thread shows a breakpoint whose event is gone', async () => {
  const { page } = await closedAfter([], (id) => [human(id, 'Go'), call], { next: ['tools'] });
  assert.deepEqual([page.messages[1].status, page.messages[1].parts[1].callId], ['waiting', 'c']);
});

test('`end` with no data is an ending', () => {
  const answer = run(update(ai('a', 'Hi')), event('end', null));
  assert.deepEqual([answer.ending, answer.skipped], [{ status: 'done' }, []]);
});

test('an error whose words the server withholds is named by its class', () => {
  const { ending } = run(event('error', { error: 'KeyError', message: 'An internal error occurred' }));
  assert.equal(ending.error.message, "The run failed with KeyError. See the server's log.");
});

test('what an agent inside a tool saves stays out of the answer', () => {
  const words = ai('inner', 'Inner');
  const answer = run(
    update(call),
    inner('tools:1', words),
    event('values|clerk:1|tools:2', { messages: [words] }),
    END,
  );
  assert.deepEqual([answer.text, answer.turn.state.saved], ['', ['a']]);
});

test('a subgraph’s call is not mended in a thread that never got it', () => {
  const answer = run(inner('clerk:1', call), interrupts({ id: 'i', value: 'Which?' }), END);
  assert.deepEqual(answer.shape, ['tool', 'question']);
  assert.deepEqual(
    nextInput(answer).messages.map(({ type }) => type),
    ['ai', 'human'],
  );
});

test('a subgraph’s answer shows and counts once', () => {
  const words = { ...ai('a', 'Hi'), usage_metadata: { input_tokens: 3, output_tokens: 1 } };
  const answer = run(inner('clerk:1', words), update(human('m1', 'Hello'), words), END);
  assert.deepEqual([answer.text, answer.usage.totalTokens, answer.turn.state.saved], ['Hi', 4, ['a']]);
});

test('the middleware’s own calls of a model never show', () => {
  for (const meta of [{ lc_internal_call: 'token' }, { lc_source: 'summarization' }, { lc_source: 'tool_selection' }]) {
    assert.deepEqual(run(chunk({ content: 'Aside' }, meta)).parts, []);
  }
});

test('what a router streamed and never saved is gone at the end', () => {
  const answer = run(
    chunk({ id: 'route', content: '{"route":"billing"}' }),
    chunk({ id: 'grade', tool_call_chunks: [{ index: 0, id: 'g', name: 'Grade', args: '{}' }] }),
    update(ai('a', 'Hi')),
    END,
  );
  assert.deepEqual([answer.shape, answer.text], [['text'], 'Hi']);
});

test('an answer that is saved before a critic’s note stays, and the note is no message of the visitor’s', () => {
  const written = [ai('a', 'Hi.'), human('note', 'Be brief'), ai('b', ' Noted.')];
  const answer = run(chunk({ content: 'Hi.' }), update(...written), END);
  const thread = { values: { messages: [human('m1', 'Hello'), ...written] } };
  const { turns } = langgraph.readHistory(thread, new Decoding('langgraph').context({ history: [answer] }));
  assert.deepEqual([answer.text, turns.map(({ id }) => id)], ['Hi. Noted.', ['m1']]);
});

test('a removed message leaves the answer, with the call that it would have made', () => {
  const answer = run(update({ ...call, content: 'Secret' }), update({ type: 'remove', id: 'a' }, ai('b', 'No')), END);
  assert.deepEqual([answer.shape, answer.text, nextInput(answer).messages.length], [['text'], 'No', 1]);
});

test('summarising in mid-run takes nothing from the answer, and Regenerate leaves the summary', () => {
  const emptied = update({ type: 'remove', id: '__remove_all__' }, summary, ai('b', 'two. '));
  const answer = run(update(ai('a', 'One, ')), update(ai('b', 'two. ')), emptied, update(ai('c', 'Three.')), END);
  assert.deepEqual([answer.text, answer.turn.state.saved], ['One, two. Three.', ['b', 'c']]);
});

test('a second attempt at a run starts without what the first left half written', () => {
  const again = event('metadata', { run_id: 'r', attempt: 2 });
  assert.equal(run(update(ai('a', 'One, ')), chunk({ id: 'b', content: 'tw' }), again).text, 'One, ');
});

test('a summary is neither a message nor a title', () => {
  const thread = { thread_id: 't', values: { messages: [summary, human('m', 'Hello'), ai('a', 'Hi')] } };
  const { turns } = langgraph.readHistory(thread, new Decoding('langgraph').context());
  const { entries } = listing.source({ endpoint: ORIGIN, user: 'u', body: {} }).firstPage.readPage([thread]);
  assert.deepEqual([turns.map(({ id }) => id), entries[0].title], [['m'], 'Hello']);
});

test('a thread that begins with a message of the agent keeps it', () => {
  const thread = { values: { messages: [summary, ai('a', 'Hi'), human('m', 'Hello')] } };
  const { turns } = langgraph.readHistory(thread, new Decoding('langgraph').context());
  assert.equal(turns[0].answer[0].text, 'Hi');
});

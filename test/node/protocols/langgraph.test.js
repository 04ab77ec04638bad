// Shapes that the JavaScript server does not send. test/integration/frameworks has what it does.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, ORIGIN, reply } from '../engine/fakes.js';
import { scene, transcript } from '../engine/scene.js';
import { Decoding, plain } from '../../support/decode.js';
import { call, chunk, END, event, interrupts, langgraph, run, update } from './langgraph-frames.js';

test('content in blocks gives reasoning, text and citations, also from a subgraph', () => {
  const citation = { type: 'citation', url: 'https://a.test/', title: 'A', end_index: 5 };
  const answer = run(
    chunk({ content: [{ type: 'thinking', thinking: 'Hm' }] }),
    chunk({ content: [{ type: 'text', text: '🧵 One' }] }, {}, 'messages|inner:1'),
    update({ type: 'ai', id: 'a', content: [{ type: 'text', text: '🧵 One, two.', annotations: [citation] }] }),
  );
  assert.deepEqual([answer.shape, answer.text], [['reasoning', 'text', 'source'], '🧵 One, two.']);
  assert.deepEqual(answer.all('source')[0].citedAt, [6]);
});

test('a message shows once, however often and in whichever form it is repeated', () => {
  const earlier = [
    { type: 'human', id: 'm0' },
    { type: 'ai', id: 'old', content: 'Old' },
    { type: 'human', id: 'm1' },
  ];
  const fields = { id: 'a', content: 'New', usage_metadata: { input_tokens: 3, output_tokens: 1 } };
  const serialised = { lc: 1, type: 'constructor', id: ['langchain_core', 'messages', 'AIMessage'], kwargs: fields };
  const answer = run(
    chunk({ content: 'New' }),
    update(serialised),
    event('values', { messages: [...earlier, serialised] }),
    chunk({ content: 'New' }),
  );
  assert.deepEqual([answer.text, answer.usage.totalTokens], ['New', 4]);
  assert.equal(run(chunk({ content: 'New' }), update({ role: 'assistant', content: 'New' })).text, 'New');
});

test('a finish reason that is not a normal one shows that the answer was cut short', () => {
  const ending = (finish_reason) => run(chunk({ content: 'Half', response_metadata: { finish_reason } }), END).shape;
  assert.deepEqual([ending('stop'), ending('length')], [['text'], ['text', 'note']]);
});

test('what a model says inside a tool stays in that call', () => {
  const answer = run(
    update(call),
    chunk({ id: 'inner', content: 'Inner' }, { langgraph_checkpoint_ns: 'tools:1|model:2' }),
  );
  assert.deepEqual([answer.text, answer.part('c').text], ['', 'Inner']);
});

test('Python’s approval, and a question beside it, are resumed by their ids', () => {
  const approval = { id: 'i1', value: { action_requests: [{ name: 'pay', args: { sum: 3 } }] } };
  const answer = run(
    update(call),
    interrupts(approval, { id: 'i2', value: { question: 'How many?', options: [1, 2] } }),
    END,
  );
  assert.deepEqual(answer.pick('question:i2', 'prompt', 'options'), ['How many?', ['1', '2']]);
  const decided = [
    answer.decide('approval:i1#0', { status: 'denied', reason: 'No' }),
    answer.decide('question:i2', { status: 'answered', answer: '2' }),
  ];
  assert.deepEqual(plain(langgraph.respond(answer.context(), decided).body.command), {
    resume: { i1: { decisions: [{ type: 'reject', message: 'No' }] }, i2: 2 },
  });
});

test('body gives the assistant, more input and the run’s settings', () => {
  const body = { assistant_id: 'desk', input: { plan: 'pro' }, on_disconnect: null, metadata: { site: 'shop' } };
  const request = plain(langgraph.send(run().context({ body, endpoint: 'https://host.test/graph/?key=1' })));
  assert.equal(request.url, 'https://host.test/graph/threads/c1/runs/stream?key=1');
  assert.deepEqual(request.body, {
    assistant_id: 'desk',
    stream_mode: ['messages-tuple', 'updates'],
    stream_subgraphs: true,
    stream_resumable: true,
    if_not_exists: 'create',
    metadata: { site: 'shop', message_id: 'm1' },
    input: { plan: 'pro', messages: [{ type: 'human', id: 'm1', content: 'Hello' }] },
  });
});

test('on a server that closes without `end`, the run’s status and the thread give the ending', async () => {
  const opening = () =>
    new FakeStream()
      .send({ run_id: 'r' }, { event: 'metadata', id: 0 })
      .send([{ type: 'ai', id: 'a', content: 'One' }, {}], { event: 'messages', id: 1 });
  for (const [status, ending] of [
    ['success', 'done: One, two.'],
    ['interrupted', 'stopped: One'],
    ['timeout', 'failed: One'],
  ]) {
    const thread = () => {
      const messages = [
        { type: 'human', id, content: 'Go' },
        { type: 'ai', id: 'a', content: 'One, two.' },
      ];
      return reply(200, { values: { messages }, next: [] });
    };
    const described = (status) => reply(200, { run_id: 'r', status });
    const rejoin = (status, ...between) => [described(status), ...between, new FakeStream().close()];
    const ended = status === 'success' ? [...rejoin(status), ...rejoin(status, thread)] : rejoin(status);
    const replies = [opening().close(), ...rejoin('running'), ...ended];
    const { world, page } = await scene(replies, { protocol: 'langgraph', endpoint: ORIGIN });
    const id = await page.send('Go');
    await world.settle();
    assert.deepEqual(transcript(page), ['done: Go', ending]);
  }
});

test('after a Regenerate that failed, the next message puts the earlier answer back into the thread', () => {
  const first = run(update({ type: 'ai', id: 'a', content: 'First' }), END);
  const sent = () => langgraph.send(new Decoding('langgraph').context({ history: [first] })).body.input.messages;
  assert.equal(sent().length, 1);
  first.turn.answer.status = 'failed';
  assert.deepEqual(sent()[0], { type: 'ai', id: 'm1-unanswered', content: 'First' });
});

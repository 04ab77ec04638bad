// Versions beside a server's own copy of the conversation.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeWorld, ORIGIN, reply, sse } from './fakes.js';

const json = (value) => new Response(JSON.stringify(value), { headers: { 'content-type': 'application/json' } });
const bodyOf = ({ body }) => (typeof body === 'string' ? JSON.parse(body) : body);
const texts = ({ chat }) => chat.messages.map(({ parts }) => parts[0].text);

async function openScene(serve, options) {
  const world = new FakeWorld((request) => (request.method === 'HEAD' ? reply(405) : serve(request)));
  const page = await world.openPage(options);
  const finish = async (work) => {
    await world.during(work);
    await world.settle();
  };
  return { world, page, chat: page.chat, finish };
}

/** An AI SDK server that saves what it was last sent, with its answer. It refuses the message "Refused". */
async function openSaving() {
  let saved = [];
  let count = 0;
  const serve = (request) => {
    if (request.method === 'GET') return request.url.endsWith('/history') ? json(saved) : reply(204);
    const { messages } = bodyOf(request);
    if (messages.at(-1).parts[0].text === 'Refused') return reply(400);
    const text = `Answer ${++count}`;
    saved = [...messages, { id: `answer-${count}`, role: 'assistant', parts: [{ type: 'text', text }] }];
    const frames = [{ type: 'text-start', id: 't' }, { type: 'text-delta', id: 't', delta: text }, { type: 'finish' }];
    return sse(frames.map((frame) => JSON.stringify(frame)));
  };
  const scene = await openScene(serve, { protocol: 'ai-sdk', routes: { history: `${ORIGIN}/history` } });
  const refresh = async () => {
    await scene.page.command({ type: 'mark-behind' });
    await scene.finish(scene.page.open());
  };
  return { ...scene, refresh };
}

test("the server's history does not put what followed a hidden answer under the shown one", async () => {
  const { page, chat, finish, refresh } = await openSaving();
  await finish(chat.send('One'));
  await finish(chat.regenerate());
  await finish(chat.send('Two'));
  await finish(chat.selectVersion(chat.messages[1].id, 0));
  await refresh();
  assert.deepEqual(texts(page), ['One', 'Answer 1']);
});

test("the server's history does not bring back a message that was edited away", async () => {
  const { page, chat, finish, refresh } = await openSaving();
  for (const text of ['One', 'Two']) await finish(chat.send(text));
  await finish(chat.edit(chat.messages[2].id, 'Refused'));
  await refresh();
  assert.deepEqual(texts(page), ['One', 'Answer 1', 'Refused']);
});

for (const [what, history, cause] of [
  ['a proxy does not pass on its checkpoints', () => reply(404), /history answered 404/],
  ['it keeps only its last checkpoint', (state) => json([state]), /no checkpoint/],
]) {
  test(`an edit fails, and is not added to a LangGraph thread, where ${what}`, async () => {
    const messages = [];
    const state = { checkpoint: { checkpoint_id: 'last' }, values: { messages }, next: [] };
    const serve = (request) => {
      if (request.url.endsWith('/history')) return history(state);
      if (!request.url.endsWith('/runs/stream')) return json(state);
      const answer = { type: 'ai', id: 'answer', content: 'Answer' };
      messages.push(...bodyOf(request).input.messages, answer);
      const events = { metadata: { run_id: 'run' }, updates: { agent: { messages: [answer] } }, end: null };
      const frames = Object.entries(events).map(
        ([event, data]) => `event: ${event}\ndata: ${JSON.stringify(data)}\n\n`,
      );
      return new Response(frames.join(''), { headers: { 'content-type': 'text/event-stream' } });
    };
    const { chat, finish } = await openScene(serve, { protocol: 'langgraph' });
    await finish(chat.send('One'));
    await finish(chat.edit(chat.messages[0].id, 'Other'));
    assert.equal(messages.length, 2);
    assert.match(chat.messages[0].error.message, cause);
  });
}

test('a late repetition does not bring back a hidden message, also after another was withdrawn', async () => {
  const { world, page, chat, finish } = await openSaving();
  const sends = [];
  const { ask } = world;
  world.ask = (home, command) => {
    if (command.type === 'send') sends.push([home, command]);
    return ask.call(world, home, command);
  };
  for (let count = 0; count < 30; count++) await finish(chat.send(`Message ${count}`));
  await finish(chat.edit(chat.messages[0].id, 'Edited'));
  await finish(chat.send('Refused'));
  await finish(chat.withdraw(chat.core.turns.at(-1).id));
  await finish(ask.call(world, ...sends[0]));
  assert.deepEqual(texts(page), ['Edited', 'Answer 31']);
});

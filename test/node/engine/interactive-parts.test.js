// The state of a part, and the data that a view sends with a message.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SENT_DATA } from '../../../src/client/compose.ts';
import { PROTOCOL_NAMES } from '../../../src/protocols/names.ts';
import { reply, sse, ORIGIN } from './fakes.js';
import { delta, FINISH, scene, transcript } from './scene.js';

const CARD = { type: 'data-card', id: 'c', data: { sku: 'oak' } };
const CHOICE = { [SENT_DATA]: { name: 'card', data: { sku: 'oak' } } };
const ON_THE_WIRE = 'Add it\n\n<data name="card">\n{"sku":"oak"}\n</data>';
const AI_SDK = { protocol: 'ai-sdk' };

const answer = (...chunks) => sse([{ type: 'start' }, ...chunks, FINISH]);
const textsOf = ({ body }) => body.messages.map(({ parts }) => parts.map(({ type, text }) => text ?? type));
const statesOf = (page) => page.view.turns[0].answer.partStates;

async function asked(replies, config = AI_SDK, options) {
  const playing = await scene(replies, config);
  await playing.page.send('Add it', options);
  await playing.world.settle();
  return playing;
}

function keep(page, value, at, { createdAt } = page.view.turns[0].answer) {
  const turnId = page.view.turns[0].id;
  return page.command({
    type: 'keep-state',
    turnId,
    role: 'assistant',
    createdAt,
    partId: 'data-card:c',
    state: { value, at },
  });
}

for (const protocol of PROTOCOL_NAMES) {
  test(`${protocol} carries a view’s data after the words`, async () => {
    // Those that make a thread or a session first take any object for it.
    const replies = Array.from({ length: 3 }, () => () => reply(200, { id: 't', thread_id: 't' }));
    const playing = await asked(replies, { protocol, endpoint: `${ORIGIN}/api/v1/agent/apps/a/chat` }, CHOICE);
    const bodies = playing.asked.map(({ body }) => JSON.stringify(body));
    assert.ok(
      bodies.some((body) => body?.includes(JSON.stringify(ON_THE_WIRE))),
      bodies.join('\n'),
    );
  });
}

test('later requests carry the data too, and an edit leaves it out', async () => {
  const {
    world,
    page,
    asked: requests,
  } = await asked(
    [1, 2, 3].map(() => answer(delta('Done'))),
    AI_SDK,
    CHOICE,
  );
  await page.send('Thanks');
  await world.settle();
  await world.during(page.chat.edit(page.messages[0].id, 'Do not add it'));
  await world.settle();
  assert.deepEqual(requests.map(textsOf).slice(1), [[[ON_THE_WIRE], ['Done'], ['Thanks']], [['Do not add it']]]);
});

test('a message from the server’s history shows its words alone, and keeps its data', async () => {
  const history = [
    { id: 'm', role: 'user', parts: [{ type: 'text', text: ON_THE_WIRE }] },
    { id: 'a', role: 'assistant', parts: [{ type: 'text', text: 'Done' }] },
  ];
  const { world, page } = await scene([reply(200, history)], {
    ...AI_SDK,
    conversationId: 'c',
    routes: { history: `${ORIGIN}/history` },
  });
  await world.settle();
  assert.deepEqual(transcript(page), ['done: Add it', 'done: Done']);
  assert.deepEqual(page.messages[0].parts[1].data, { sku: 'oak' });
});

test('data counts towards the limit of a message', async () => {
  const { page } = await scene([], { ...AI_SDK, limits: { message: 12 } });
  await assert.rejects(page.send('Add it', CHOICE), /over the message limit of 12/);
});

test('the later of two states is stored, in whatever order they come, and no request or message has it', async () => {
  const { world, page, openPage, asked: requests } = await asked([answer(CARD), answer(delta('Done'))]);
  await keep(page, 'later', 2);
  await keep(page, 'earlier', 1);
  assert.deepEqual(statesOf(await openPage()), { 'data-card:c': { value: 'later', at: 2 } });
  await page.send('Go on');
  await world.settle();
  assert.doesNotMatch(JSON.stringify([requests[1].body, page.messages]), /later/);
});

test('a state stays with its version of the answer, also through a Regenerate that fails', async () => {
  const failing = sse([{ type: 'start' }, { type: 'error', errorText: 'No' }]);
  const { world, page } = await asked([answer(CARD), answer(CARD), failing]);
  const act = async (work) => {
    await world.during(work);
    await world.settle();
  };
  const first = page.view.turns[0].answer;
  await keep(page, 'first', 1);
  await world.clock.advance(1000);
  await act(page.chat.regenerate());
  await keep(page, 'late for the first', 2, first);
  assert.equal(statesOf(page), undefined);
  await act(page.chat.selectVersion(first.id, 0));
  await act(page.chat.regenerate());
  assert.equal(statesOf(page)['data-card:c'].value, 'first');
});

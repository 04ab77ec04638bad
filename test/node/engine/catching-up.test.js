import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, FakeWorld, ORIGIN, reply, sse } from './fakes.js';
import { answerOf, CLERK, lines, said } from './help-desk.js';

const CONFIG = { protocol: 'ai-sdk', conversationId: 'c', routes: { history: `${ORIGIN}/history` } };

const message = (role, id, text, more) => ({ id, role, parts: [{ type: 'text', text }], ...more });

/** An AI SDK route, which saves the messages of each request over what it had, and then its answer. */
class Server {
  saved = [];
  looks = [];
  history = () => reply(200, this.saved);
  resume = () => reply(204);
  live = () => reply(204);

  /** A browser of its own. */
  device() {
    const world = new FakeWorld((request) => this.#serve(request, world));
    return {
      world,
      async open(options) {
        const page = await world.openPage(CONFIG, options);
        await world.settle();
        return page;
      },
      async say(page, text) {
        await page.send(text);
        await world.settle();
      },
    };
  }

  get texts() {
    return this.saved.map(({ parts }) => parts.map(({ text = '' }) => text).join(''));
  }

  #serve(request, world) {
    if (!world.isOnline) throw new TypeError('Failed to fetch');
    if (request.path === '/history') return (this.looks.push(request), this.history());
    if (request.path === '/live') return this.live();
    if (request.method !== 'POST') return request.method === 'HEAD' ? reply(405) : this.resume();
    const { messages } = request.body;
    if (this.isWithPerson) return ((this.saved = messages), reply(202));
    const { id, parts } = messages.at(-1);
    const text = `Re: ${parts[0].text}`;
    this.saved = [...messages, message('assistant', `a-${id}`, text)];
    return sse([{ type: 'start', messageId: `a-${id}` }, ...answerOf(text)]);
  }
}

async function begun(options) {
  const server = new Server();
  const laptop = server.device();
  const page = await laptop.open(options);
  await laptop.say(page, 'One');
  server.looks.length = 0;
  return { server, laptop, page };
}

async function goOnByPhone(server, text) {
  const phone = server.device();
  await phone.say(await phone.open(), text);
}

const ONE = ['user: One', 'assistant: Re: One'];
const TWO = ['user: Two', 'assistant: Re: Two'];

test('a page that shows the conversation adds what another device said', async () => {
  const { server, laptop } = await begun();
  await goOnByPhone(server, 'Two');
  assert.deepEqual(lines(await laptop.open()), [...ONE, ...TWO]);
});

test('a page that becomes visible again catches up, at most once in 5 s', async () => {
  const { server, laptop, page } = await begun();
  await goOnByPhone(server, 'Two');
  server.looks.length = 0;
  for (let times = 0; times < 40; times++) {
    page.hurry();
    await laptop.world.clock.advance(250);
  }
  assert.deepEqual([lines(page), server.looks.length], [[...ONE, ...TWO], 3]);
});

test("a page's first send does not overwrite what was said elsewhere, and its second does not look", async () => {
  const { server, laptop } = await begun();
  const page = await laptop.open();
  await goOnByPhone(server, 'Two');
  server.looks.length = 0;
  await laptop.say(page, 'Three');
  assert.deepEqual(server.texts, ['One', 'Re: One', 'Two', 'Re: Two', 'Three', 'Re: Three']);
  await laptop.say(page, 'Four');
  assert.equal(server.looks.length, 1);
});

for (const [how, history] of Object.entries({
  slow: () => new Promise(() => {}),
  broken: () => reply(500),
})) {
  test(`the first send goes when the history is ${how}`, async () => {
    const { server, laptop } = await begun();
    const page = await laptop.open();
    server.history = history;
    await page.send('Two');
    await laptop.world.clock.advance(2200);
    assert.deepEqual([lines(page), page.problems.length], [[...ONE, ...TWO], how === 'slow' ? 0 : 1]);
  });
}

test('offline there is no look and no error, and the message goes later', async () => {
  const { server, laptop } = await begun();
  laptop.world.isOnline = false;
  const page = await laptop.open();
  await page.send('Two');
  laptop.world.isOnline = true;
  page.platform.fire('online');
  await laptop.world.settle();
  assert.deepEqual([lines(page), page.problems, server.looks], [[...ONE, ...TWO], [], []]);
});

test('answers in a row are added, each once, and told as messages', async () => {
  const { server, laptop, page } = await begun();
  const told = [];
  page.chat.on('message', ({ id }) => told.push(id));
  server.saved.push(
    message('assistant', 'task', 'Report'),
    message('assistant', 'm1', 'Hi', { metadata: { author: CLERK } }),
  );
  await laptop.open();
  await laptop.say(await laptop.open(), 'Two');
  await laptop.open();
  assert.deepEqual(lines(page), [...ONE, 'assistant: Report', 'Clerk: Hi', ...TWO]);
  assert.deepEqual(told.slice(0, 2), ['task', 'm1']);
});

test("a new device shows a colleague's message under their name", async () => {
  const { server } = await begun();
  server.saved.push(message('user', 'u2', 'Two'), message('assistant', 'm1', 'Hi', { author: CLERK }));
  assert.deepEqual(lines(await server.device().open()), [...ONE, 'user: Two', 'Clerk: Hi']);
});

test('on a new device, a notice and a handoff stand before the message that followed them', async () => {
  const { server } = await begun();
  server.saved.push(message('assistant', 'm1', 'Hi', { author: CLERK }), message('user', 'u2', 'Two'));
  const posts = [{ type: 'notice', id: 'n', text: 'Wait' }, { type: 'handoff', to: CLERK }, said('m1', 'Hi')];
  const events = posts.map((post, at) => `id: ${at + 1}\ndata: ${JSON.stringify(post)}\n\n`).join('');
  server.live = () => ((server.live = () => reply(204)), new FakeStream().write(events));
  const { world } = server.device();
  const open = () => world.openPage({ ...CONFIG, routes: { ...CONFIG.routes, live: `${ORIGIN}/live` } });
  const expected = [...ONE, 'assistant: Wait', 'Clerk: to Clerk', 'Clerk: Hi', 'user: Two'];
  for (let pages = 0; pages < 2; pages++) {
    const page = await open();
    await world.clock.advance(2000);
    assert.deepEqual(lines(page), expected);
  }
});

test('the steps of a streamed answer are not added again', async () => {
  const { server, laptop } = await begun();
  server.saved.splice(1, 1, message('assistant', 's1', 'Re:'), message('assistant', 's2', 'One'));
  assert.deepEqual(lines(await laptop.open()), ONE);
});

test('a run that another device began is joined', async () => {
  const { server, laptop, page } = await begun();
  server.saved.push(message('user', 'u2', 'Two'));
  const stream = new FakeStream().send({ type: 'start', messageId: 'a2' }).send(answerOf('Re: Two')[0]);
  server.resume = () => stream;
  page.hurry();
  await laptop.world.clock.advance(6000);
  assert.deepEqual([page.status, ...lines(page)], ['streaming', ...ONE, ...TWO]);
  stream.send({ type: 'finish' }).close();
  await laptop.world.settle();
  assert.equal(page.messages.at(-1).status, 'done');
});

test('with routes.live, a message in the history that has no answer is no failure', async () => {
  const routes = { ...CONFIG.routes, live: `${ORIGIN}/live` };
  const { server, laptop } = await begun({ routes });
  server.saved.push(message('user', 'u2', 'Two'));
  const page = await laptop.open({ routes });
  assert.deepEqual([lines(page), page.messages.at(-1).status, page.problems], [[...ONE, 'user: Two'], 'done', []]);
});

test('what a model was told in the place of an answer does not come back as one', async () => {
  const routes = { ...CONFIG.routes, live: `${ORIGIN}/live` };
  const { server, laptop, page } = await begun({ routes });
  server.isWithPerson = true;
  await laptop.say(page, 'Order 7');
  server.isWithPerson = false;
  await laptop.say(page, 'Two');
  assert.equal(server.texts[3], '[The message was received.]');
  const pages = [await laptop.open({ routes }), await server.device().open({ routes })];
  assert.deepEqual(pages.map(lines), Array(2).fill([...ONE, 'user: Order 7', ...TWO]));
});

test('a history with ids of its own is matched by its words', async () => {
  const { server, laptop, page } = await begun();
  await laptop.say(page, 'One');
  server.saved.push(message('user', 'u', 'One'), message('assistant', 'a', 'A third time'));
  server.saved = server.saved.map((saved, at) => ({ ...saved, id: `own-${at}` }));
  await laptop.open();
  assert.deepEqual(lines(await laptop.open()), [...ONE, ...ONE, 'user: One', 'assistant: A third time']);
});

test('a history that has only the latest messages still adds its news', async () => {
  const { server, laptop, page } = await begun();
  await laptop.say(page, 'Two');
  server.saved = [...server.saved.slice(2), message('user', 'u3', 'Three'), message('assistant', 'a3', 'Re: Three')];
  assert.deepEqual(lines(await laptop.open()), [...ONE, ...TWO, 'user: Three', 'assistant: Re: Three']);
});

test('a history that took another course changes nothing', async () => {
  const { server, laptop, page } = await begun();
  await laptop.say(page, 'Two');
  server.saved.splice(2, 2, message('user', 'edited', 'Other'), message('assistant', 'a', 'Re: Other'));
  assert.deepEqual(lines(await laptop.open()), [...ONE, ...TWO]);
});

test('a look that finds nothing new writes nothing, and does not read the earlier turns', async () => {
  const { laptop, page } = await begun();
  for (let count = 0; count < 60; count++) await laptop.say(page, `Number ${count}`);
  const { storage } = laptop.world;
  const read = storage.read.bind(storage);
  let records = 0;
  storage.read = async (ranges) => {
    const found = await read(ranges);
    records += found.flat().length;
    return found;
  };
  storage.beforeWrite = () => assert.fail('a write');
  const next = await laptop.open();
  assert.ok(records < 60, `${records} records`);
  assert.deepEqual(next.problems, []);
});

test("a tab that stays open does not read the history with the next user's cookies", async () => {
  const { server, laptop, page } = await begun({ user: 'first' });
  await laptop.open({ user: 'second', conversationId: undefined });
  page.hurry();
  await laptop.world.settle();
  assert.deepEqual(server.looks, []);
});

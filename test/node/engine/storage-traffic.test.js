// What things cost in bytes, at the usual size and at ten times that.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, sse } from './fakes.js';
import { savedChat } from './saved-chat.js';
import { delta, FINISH } from './scene.js';

const sizeOf = (value) => JSON.stringify(value ?? '').length;
const photoOf = (size) => ({ id: 'file', type: 'file', mediaType: 'image/png', url: `data:,${'A'.repeat(size)}` });
const withPhoto = (size) => ({
  type: 'send',
  turnId: crypto.randomUUID(),
  parts: [{ id: 'text', type: 'text', text: 'Look' }, photoOf(size)],
});

/** Counts from now on: the bytes read from and written to storage, and those that pages and engines pass. */
function meter(world) {
  const bytes = { read: 0, written: 0, asked: 0, answered: 0, forwarded: 0 };
  const { storage, ask } = world;
  const { read } = storage;
  storage.read = async (ranges) => {
    const values = await read.call(storage, ranges);
    bytes.read += sizeOf(values);
    return values;
  };
  storage.afterWrite = ({ put }) => (bytes.written += sizeOf(put));
  world.ask = async (home, command) => {
    bytes.asked += sizeOf(command);
    const reply = await ask.call(world, home, command);
    bytes.answered += sizeOf(reply);
    return reply;
  };
  world.onBroadcast = (message) => (bytes.forwarded += sizeOf(message.command));
  return bytes;
}

function assertBelow(bytes, most) {
  assert.ok(bytes < most, `${bytes} bytes are not less than ${Math.round(most)}`);
}

/** The traffic of one answer with this many calls in each of its rounds. `prepare` gets the scene before the count. */
async function trafficOfCalls(rounds, { needsApproval, prepare } = {}) {
  let runs = 0;
  const tools = { add: { description: 'Adds to the cart', needsApproval, execute: () => ++runs } };
  const scene = await savedChat({ tools, limits: { steps: 1000 } });
  const { world, chat, replies, say } = scene;
  await prepare?.(scene);
  for (const [round, count] of rounds.entries()) {
    const call = (_, at) => ({
      type: 'tool-input-available',
      toolCallId: `${round}-${at}`,
      toolName: 'add',
      input: {},
    });
    replies.push(sse([{ type: 'start-step' }, ...Array.from({ length: count }, call), FINISH]));
  }
  const bytes = meter(world);
  await say('Go');
  while (chat.status === 'waiting') await scene.finish(chat.approve(chat.messages.at(-1).parts.at(-1).id));
  assert.deepEqual([runs, chat.messages.at(-1).status], [rounds.reduce((sum, count) => sum + count), 'done']);
  return bytes.read + bytes.written + bytes.answered;
}

test('page-tool calls in one answer cost linear traffic', async (context) => {
  const [ten, hundred, most] = [await trafficOfCalls([10]), await trafficOfCalls([100]), await trafficOfCalls([500])];
  context.diagnostic(`${ten}, ${hundred} and ${most} bytes`);
  assertBelow(hundred, 11 * ten);
  assertBelow(most, 5.5 * hundred);
});

test('calls that each need approval cost linear traffic', async (context) => {
  const options = { needsApproval: true };
  const [ten, hundred] = [await trafficOfCalls([10], options), await trafficOfCalls([100], options)];
  context.diagnostic(`${ten} and ${hundred} bytes`);
  assertBelow(hundred, 12 * ten);
});

test('calls that are spread over ten rounds cost linear traffic', async (context) => {
  const [ten, hundred] = [await trafficOfCalls(Array(10).fill(1)), await trafficOfCalls(Array(10).fill(10))];
  context.diagnostic(`${ten} and ${hundred} bytes`);
  assertBelow(hundred, 12 * ten);
});

test('calls cost linear traffic where each commit reaches the page after the reply to its command', async () => {
  function prepare({ world }) {
    const { openChannel } = world;
    world.openChannel = (scope, listener) => {
      const channel = openChannel(scope, listener);
      const post = (message) => {
        const [late, copy] = [openChannel(scope, () => {}), structuredClone(message)];
        world.clock.after(5, () => (late.post(copy), late.close()));
      };
      return { ...channel, post };
    };
  }
  assertBelow(await trafficOfCalls([100], { prepare }), 11 * (await trafficOfCalls([10], { prepare })));
});

test('a page-tool call does not read the photos of earlier turns again', async () => {
  const prepare = ({ page, finish }) => finish(page.ask(withPhoto(1e6)));
  const [few, many] = [await trafficOfCalls([2], { prepare }), await trafficOfCalls([20], { prepare })];
  assertBelow(many - few, 1e6);
});

test('a page load and a commit cost the same after 30 and after 300 turns', async () => {
  const costs = [];
  for (const count of [30, 300]) {
    const { world, page, replies, openPage, say } = await savedChat({ protocol: 'flowai' });
    replies.push(...Array.from({ length: count }, () => sse([{ type: 'text', text: 'Answer' }, FINISH])));
    await say(...Array(count).fill('Question'));
    const stream = new FakeStream();
    replies.push(stream);
    await page.send('Question');
    await world.clock.advance(100);
    const bytes = meter(world);
    await openPage();
    stream.send({ type: 'text', text: 'Word' });
    await world.clock.advance(100);
    costs.push(bytes.read + bytes.written + bytes.answered);
  }
  assertBelow(costs[1], 1.1 * costs[0]);
});

for (const count of [2, 20]) {
  test(`a photo is stored once after ${count} edits and a Regenerate, and every version has it`, async () => {
    const { world, page, chat, posts, finish } = await savedChat();
    const { url } = photoOf(200_000);
    const hasPhoto = ({ parts }) => parts.some((part) => part.url === url);
    await finish(page.ask(withPhoto(200_000)));
    for (let at = 0; at < count; at++) await finish(chat.edit(chat.messages[0].id, `Look ${at}`));
    await finish(chat.regenerate());
    assertBelow(sizeOf([...world.storage.records]), 250_000);
    await finish(chat.selectVersion(chat.messages[0].id, 0));
    assert.ok(hasPhoto(chat.messages[0]));
    await finish(chat.send('And now?'));
    assert.ok(posts.every(({ messages }) => hasPhoto(messages[0])));
    assertBelow(sizeOf([...world.storage.records]), 250_000);
    const [[{ otherVersions }]] = await finish(chat.exportConversation(chat.conversationId));
    assert.equal(otherVersions.filter(([first]) => hasPhoto(first)).length, count + 1);
  });
}

for (const size of [100_000, 1_000_000]) {
  test(`with a database that takes 2 s, a file of ${size} bytes is sent once and read once`, async () => {
    const { world, page, openPage, finish } = await savedChat();
    world.storage.open = () => world.clock.sleep(2000);
    const bytes = meter(world);
    await finish(page.ask(withPhoto(size)));
    assertBelow(bytes.asked, 1.5 * size);
    Object.assign(bytes, { read: 0, answered: 0 });
    assert.equal((await openPage()).messages.length, 2);
    await world.settle();
    assertBelow(bytes.read, 1.5 * size);
    assertBelow(bytes.answered, 1.5 * size);
  });
}

test('a slow command is passed to the engine that owns the conversation once', async () => {
  const { world, page, replies, openPage } = await savedChat();
  replies.push(new FakeStream().send(delta('One, ')));
  await page.send('Count');
  const other = await openPage({ worker: 'off' });
  world.storage.open = () => world.clock.sleep(2000);
  const bytes = meter(world);
  await other.command(withPhoto(100_000));
  assertBelow(bytes.forwarded, 150_000);
});

test('a slow command goes again if its engine dies', async () => {
  const { world, page, posts } = await savedChat();
  world.storage.open = () => world.clock.sleep(2000);
  const sending = page.chat.send('One');
  await world.clock.advance(3000);
  world.kill();
  await world.during(sending);
  await world.settle();
  assert.equal(posts.length, 1);
});

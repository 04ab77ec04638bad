// The rules of page tools, with the real client and engine. test/simulation/page-tools has them under faults.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeWorld, ORIGIN, reply, sse } from './fakes.js';
import { delta } from './scene.js';

const call = (toolCallId, toolName, input = {}) => ({ type: 'tool-input-available', toolCallId, toolName, input });
const step = (...chunks) => sse([{ type: 'start', messageId: 'a' }, { type: 'start-step' }, ...chunks, '[DONE]']);
const done = () => step(delta('Done.'));

/** An AI SDK server that gives these replies in turn, and then says "Done." */
function shop(...replies) {
  const posts = [];
  const world = new FakeWorld(async ({ method, body, path }) => {
    if (method !== 'POST') return /history|resume/.test(path) ? replies.shift() : reply(method === 'HEAD' ? 405 : 204);
    posts.push(body);
    await world.clock.sleep(200);
    return replies.shift() ?? done();
  });
  const runs = [];
  /** Each tool notes its run as `name in tab`. */
  const open = (tab, tools, options) => {
    const noting = ([name, { execute = () => name, ...tool }]) => [
      name,
      { description: name, ...tool, execute: (...given) => (runs.push(`${name} in ${tab}`), execute(...given)) },
    ];
    const noted = tools && Object.fromEntries(Object.entries(tools).map(noting));
    return world.openPage({ protocol: 'ai-sdk', endpoint: `${ORIGIN}/chat`, tab, tools: noted, ...options });
  };
  const results = () =>
    posts
      .at(-1)
      .messages.flatMap(({ parts }) =>
        parts.flatMap((part) => (part.state ? [part.output ?? part.errorText ?? null] : [])),
      );
  return { world, posts, runs, open, results, advance: (time) => world.clock.advance(time) };
}

const never = () => new Promise(() => {});
const lastOf = (page) => page.messages.at(-1);
const leave = (page) => (page.platform.fire('pagehide'), page.platform.destroy());

test('the calls of a step run in order in the tab that sent the message, and go back together as one answer', async () => {
  const { world, posts, runs, open, results } = shop(step(call('1', 'slow'), call('2', 'quick')));
  const tools = { slow: { execute: () => world.clock.sleep(9000).then(() => runs.push('slow ended')) }, quick: {} };
  const [, sender] = [await open('other', tools), await open('sender', tools)];
  await sender.send('Go');
  await world.settle();
  assert.deepEqual(runs, ['slow in sender', 'slow ended', 'quick in sender']);
  assert.deepEqual([posts.length, results(), posts[1].messageId], [2, [2, 'quick'], 'a']);
  assert.deepEqual(
    [sender.messages.length, lastOf(sender).parts.map(({ type }) => type)],
    [2, ['tool', 'tool', 'text']],
  );
  assert.deepEqual([world.clock.timers.size, world.locks.size, world.pageLocks.size], [0, 0, 0]);
});

test('a call goes to the sender after it has navigated, else to a visible tab, else to any', async () => {
  for (const [tabs, expected] of [
    [['hidden', 'visible', 'sender'], 'sender'],
    [['hidden', 'visible'], 'visible'],
    [['hidden'], 'hidden'],
  ]) {
    const { world, runs, open, advance } = shop(step(call('1', 'add')));
    const first = await open('sender', { add: {} });
    await first.send('Go');
    leave(first);
    for (const tab of tabs) {
      if (tab === 'sender') await advance(2000);
      (await open(tab, { add: {} })).platform.isVisible = tab !== 'hidden';
    }
    await world.settle();
    assert.deepEqual(runs, [`add in ${expected}`]);
  }
});

test('with no page that offers it, a call waits, until a page does, or a message or Stop closes it', async () => {
  for (const [act, statuses, result] of [
    [(page) => (page.chat.tools = { add: { execute: () => 'late' } }), 'done', 'late'],
    [(page) => page.send('Never mind'), 'done done done', 'The call was not completed.'],
    [(page) => page.chat.stop(), 'stopped', undefined],
  ]) {
    const { world, open, results } = shop(step(call('1', 'add')));
    const first = await open('tab', { add: {} });
    await first.send('Go');
    leave(first);
    const page = await open('tab');
    await world.settle();
    assert.deepEqual([page.status, world.clock.timers.size], ['waiting', 0]);
    await act(page);
    await world.settle();
    assert.deepEqual(
      [
        page.messages
          .slice(1)
          .map(({ status }) => status)
          .join(' '),
        results()[0],
      ],
      [statuses, result],
    );
  }
});

test('a call whose page went away has an unknown outcome, unless it is repeatable', async () => {
  for (const [repeatable, count, result] of [
    [false, 1, /outcome is unknown/],
    [true, 2, /^add$/],
  ]) {
    const { world, runs, open, results, advance } = shop(step(call('1', 'add')));
    const first = await open('tab', { add: { repeatable, execute: never } });
    await first.send('Go');
    await advance(1000);
    leave(first);
    await open('tab', { add: { repeatable } });
    await world.settle();
    assert.equal(runs.length, count);
    assert.match(results()[0], result);
  }
});

test('Stop and clear() abort the tool, and its late result goes nowhere', async () => {
  for (const method of ['stop', 'clear']) {
    const { world, posts, open, advance } = shop(step(call('1', 'go')));
    let given;
    const execute = (_, call) => world.clock.sleep(3000).then(() => (given = call).navigate('/next'));
    const page = await open('tab', { go: { execute } });
    page.platform.onNavigate = () => assert.fail('It navigated');
    await page.send('Go');
    await advance(1000);
    await world.during(page.chat[method]());
    await world.settle();
    assert.deepEqual([given.id, given.signal.aborted, posts.length], ['1', true, 1]);
  }
});

test('a result waits for the next page’s tools and context, or for 10 s', async () => {
  for (const arrives of [true, false]) {
    const { posts, open, results, advance } = shop(step(call('1', 'go')));
    const go = { execute: (_, call) => call.navigate('/next?a=1', 'shown') };
    const first = await open('tab', { go }, { context: () => ({ page: 'first' }) });
    const urls = [];
    first.platform.onNavigate = (url) => (urls.push(url), leave(first));
    await first.send('Go');
    await advance(3000);
    const next = await open('tab');
    await advance(3000);
    assert.deepEqual([urls, posts.length, next.status], [[`${ORIGIN}/next?a=1`], 1, 'sending']);
    if (arrives) Object.assign(next.chat, { tools: { buy: { execute() {} } }, context: { page: 'next' } });
    await advance(arrives ? 500 : 4500);
    const [offered, context] = arrives ? [['buy'], { page: 'next' }] : [['go'], undefined];
    assert.deepEqual([results(), Object.keys(posts[1].tools), posts[1].context], [['shown'], offered, context]);
  }
});

test('what cannot be a result goes back as the tool’s error', async () => {
  const circle = {};
  circle.self = circle;
  const go = (url) => (_, call) => call.navigate(url);
  for (const [execute, error] of [
    [() => Promise.reject(new Error('Sold out')), /^Sold out$/],
    [() => circle, /not JSON/],
    [() => ({ total: 1n }), /not JSON/],
    [() => [new Map()], /not JSON \(it holds Map\)/],
    [() => NaN, /not JSON/],
    [() => 'x'.repeat(3000), /limits\.frame/],
    [() => Array(2).fill('x'.repeat(900)), /limits\.run/],
    [() => JSON.parse(`${'['.repeat(70)}${']'.repeat(70)}`), /limits\.depth/],
    [go('https://other.test/'), /own origin/],
    [go('//other.test/'), /own origin/],
    [go('javascript:alert(1)'), /own origin/],
    [go(`blob:${ORIGIN}/id`), /own origin/],
  ]) {
    const { world, open, results } = shop(step(call('1', 'add')));
    const page = await open('tab', { add: { execute } }, { limits: { frame: 2000, run: 1800 } });
    page.platform.onNavigate = () => assert.fail('It navigated');
    await page.send('Go');
    await world.settle();
    assert.match(results()[0], error);
    assert.equal(lastOf(page).status, 'done');
  }
});

test('input that is not JSON goes back as an error, and nothing runs', async () => {
  const start = { type: 'tool-input-start', toolCallId: '1', toolName: 'add' };
  const { world, runs, open, results } = shop(
    step(start, { type: 'tool-input-delta', toolCallId: '1', inputTextDelta: '{"a' }),
  );
  await (await open('tab', { add: {} })).send('Go');
  await world.settle();
  assert.deepEqual([runs, results()], [[], ['The input is not valid JSON, so the tool was not run.']]);
});

test('a call that the server answers, that was not offered, or that a history brings, is not run', async () => {
  const answered = [call('1', 'add'), { type: 'tool-output-available', toolCallId: '1', output: 1 }];
  const live = shop(step(...answered, call('2', 'toString')));
  await (await live.open('tab', { add: {} })).send('Go');
  await live.world.settle();
  assert.deepEqual([live.runs, live.posts.length], [[], 1]);

  const parts = [{ type: 'tool-add', toolCallId: '1', state: 'input-available', input: {} }];
  const loaded = shop(
    reply(200, [
      { id: 'u', role: 'user', parts: [{ type: 'text', text: 'Go' }] },
      { id: 'a', role: 'assistant', parts },
    ]),
  );
  const page = await loaded.open('tab', { add: {} }, { conversationId: 'theirs', routes: { history: '/history' } });
  await loaded.world.settle();
  assert.deepEqual([loaded.runs, lastOf(page).parts[0].status], [[], 'cancelled']);
});

test('an approval comes first, and a refusal goes to the agent with its reason', async () => {
  for (const [method, count, result] of [
    ['approve', 1, /^pay$/],
    ['deny', 0, /did not allow.*Too dear/],
  ]) {
    const { world, runs, open, results, posts } = shop(step(call('1', 'pay', { sum: 3 })));
    const page = await open('tab', { pay: { needsApproval: true } });
    await page.send('Go');
    await world.settle();
    const card = lastOf(page).parts[1];
    assert.deepEqual([page.status, card.input, runs], ['waiting', { sum: 3 }, []]);
    await world.during(page.chat[method](card.id, 'Too dear'));
    await world.settle();
    assert.deepEqual([runs.length, posts[1].messages[1].parts[1].approval], [count, undefined]);
    assert.match(results()[0], result);
  }
});

test('past limits.steps the answer fails, and Retry allows as many rounds again', async () => {
  const { world, runs, open } = shop(...[1, 2, 3, 4, 5].map((id) => step(call(`${id}`, 'add'))));
  const page = await open('tab', { add: {} }, { limits: { steps: 2 } });
  await page.send('Go');
  for (const [count, status] of [
    [2, 'failed'],
    [4, 'failed'],
    [5, 'done'],
  ]) {
    await world.settle();
    assert.deepEqual([runs.length, lastOf(page).status], [count, status]);
    if (status === 'failed')
      assert.match(`${lastOf(page).error.code} ${lastOf(page).error.message}`, /^limit .*limits\.steps/);
    await world.during(page.chat.retry());
  }
});

test('a call that has waited past limits.unsent runs only after Retry', async () => {
  const { world, runs, open, advance } = shop(step(call('1', 'add')));
  const first = await open('tab', { add: {} });
  await first.send('Go');
  leave(first);
  await advance(2 * 86_400_000);
  const page = await open('tab', { add: {} });
  await world.settle();
  assert.deepEqual([runs, lastOf(page).status], [[], 'failed']);
  await world.during(page.chat.retry());
  await world.settle();
  assert.deepEqual([runs.length, lastOf(page).status], [1, 'done']);
});

test('where storage has failed, a call runs only in the tab that sent the message', async () => {
  const { world, runs, open } = shop(step(call('1', 'add')));
  world.storage.beforeWrite = () => Promise.reject(new Error('The quota is full'));
  const [sender] = [await open('sender', { add: {} }), await open('other', { add: {} })];
  await sender.send('Go');
  const { tools } = sender.chat;
  sender.chat.tools = undefined;
  await world.settle();
  assert.deepEqual([runs, sender.status], [[], 'waiting']);
  sender.chat.tools = tools;
  await world.settle();
  assert.deepEqual([runs, lastOf(sender).status], [['add in sender'], 'done']);
});

test('tools and context are read for each request, and a message’s own context overrides the page’s', async () => {
  const { world, posts, open } = shop(step(call('1', 'add')));
  let size = 0;
  const page = await open('tab', undefined, { context: async () => ({ size }) });
  page.chat.tools = async () => ({ [size ? 'remove' : 'add']: { execute: () => ++size } });
  await page.send('Go', { context: { picked: 'lamp' } });
  await world.settle();
  await page.send('More');
  await world.settle();
  assert.deepEqual(
    posts.map(({ tools, context }) => [...Object.keys(tools), context]),
    [
      ['add', { picked: 'lamp' }],
      ['remove', { size: 1 }],
      ['remove', { size: 1 }],
    ],
  );
});

test('tools or a context of no use refuse the message, and the error names the remedy', async () => {
  for (const [options, message] of [
    [{ tools: { '': { execute() {} } } }, /Give it a name/],
    [{ tools: { add: { execute() {}, title: 7 } } }, /"add".*title/],
    [{ tools: { add: { execute() {}, describe: 'Adds' } } }, /"add".*describe/],
    [{ tools: { add: {} } }, /"add".*execute/],
    [{ tools: [] }, /by their names/],
    [{ tools: () => Promise.reject(new Error('No cart')) }, /tools failed \(No cart\)/],
    [{ context: never }, /context failed \(it gave nothing in 10 s\)/],
    [{ context: { at: new Set() } }, /context is not JSON/],
  ]) {
    const { posts, open } = shop();
    await assert.rejects((await open('tab', undefined, options)).send('Go'), { code: 'config', message });
    assert.equal(posts.length, 0);
  }
});

test('a protocol that carries neither says so in the console, once', async (t) => {
  const warn = t.mock.method(console, 'warn', () => {});
  const { world, posts, open } = shop();
  const page = await open('tab', { add: {} }, { protocol: 'flowai', context: { page: 'home' } });
  for (const text of ['One', 'Two']) await page.send(text);
  await world.settle();
  assert.deepEqual(
    warn.mock.calls.map(({ arguments: [text] }) => /"flowai" cannot carry (\w+)/.exec(text)[1]),
    ['tools', 'context'],
  );
  assert.doesNotMatch(JSON.stringify(posts), /home|add/);
});

const SERVER_ASKS = [call('s', 'refund'), { type: 'tool-approval-request', toolCallId: 's', approvalId: 'ask' }];

test('a resume that replays the stream before a lost request does not run its call again', async () => {
  const { world, runs, open, results } = shop(step(call('1', 'add')), reply(504), step(call('1', 'add')));
  const page = await open('tab', { add: {} }, { routes: { resume: '/resume' } });
  await page.send('Go');
  await world.settle();
  await world.during(page.chat.retry());
  await world.settle();
  assert.deepEqual([runs.length, results(), lastOf(page).status], [1, ['add'], 'done']);
});

test('Retry keeps a result that went with a server’s approval, and does not approve again', async () => {
  const refunded = { type: 'tool-output-available', toolCallId: 's', output: 'refunded' };
  const { world, runs, open, results } = shop(
    step(call('1', 'add'), ...SERVER_ASKS),
    step(refunded, { type: 'error', errorText: 'Down' }),
  );
  const page = await open('tab', { add: {} });
  await page.send('Go');
  for (const act of [() => page.chat.approve('approval:s'), () => page.chat.retry()]) {
    await world.settle();
    await world.during(act());
  }
  await world.settle();
  assert.deepEqual([runs.length, results(), lastOf(page).status], [1, ['add', 'refunded'], 'done']);
});

test('a new message lets a running call finish, also beside a server’s approval', async () => {
  const { world, open, results, advance } = shop(step(call('1', 'add'), ...SERVER_ASKS));
  const page = await open('tab', { add: { execute: () => world.clock.sleep(5000).then(() => 'added') } });
  await page.send('Go');
  await advance(1000);
  await page.send('And more');
  await world.settle();
  assert.equal(results()[0], 'added');
});

test('a page that turns to another user aborts the tool, and gives that user’s context to nobody else', async () => {
  const { world, posts, open, results, advance } = shop(step(call('1', 'add')));
  let [who, signal] = ['ada'];
  const execute = (_, call) => ((signal = call.signal), world.clock.sleep(2000).then(() => 'added'));
  const context = () => world.clock.sleep(100).then(() => ({ who }));
  const page = await open('tab', { add: { execute } }, { user: who, context });
  await page.send('Go');
  await advance(1000);
  page.chat.configure({ protocol: 'ai-sdk', endpoint: `${ORIGIN}/chat`, user: (who = 'bo'), context });
  await advance(100);
  assert.equal(signal.aborted, true);
  await advance(3000);
  await open('tab', undefined, { user: 'ada' }).then((back) => back.command({ type: 'release' }));
  await world.settle();
  assert.deepEqual([results(), /"bo"/.test(JSON.stringify(posts))], [['added'], false]);
});

test('a result is stored before a slow context is read', async () => {
  const { world, open, results, advance } = shop(step(call('1', 'add')));
  const contexts = [{}];
  const page = await open('tab', { add: {} }, { context: () => contexts.shift() ?? never() });
  await page.send('Go');
  await advance(2000);
  leave(page);
  await open('tab', { add: {} }, { context: {} });
  await world.settle();
  assert.deepEqual(results(), ['add']);
});

test('the next page may give its context and its tools one after the other', async () => {
  for (const order of [
    ['context', 'tools'],
    ['tools', 'context'],
  ]) {
    const { posts, open, advance } = shop(step(call('1', 'go')));
    const first = await open('tab', { go: { execute: (_, call) => call.navigate('/next') } }, { context: { page: 1 } });
    await first.send('Go');
    await advance(1000);
    leave(first);
    const { chat } = await open('tab');
    for (const name of order) {
      chat[name] = { context: { page: 2 }, tools: { buy: { execute() {} } } }[name];
      await advance(1000);
    }
    assert.deepEqual([Object.keys(posts[1].tools), posts[1].context], [['buy'], { page: 2 }]);
  }
});

test('a call of a conversation that is no longer shown holds up no other, and leads nowhere', async () => {
  const { world, runs, open, results, advance } = shop(step(call('1', 'go')), step(call('2', 'add')));
  const go = { execute: (_, call) => world.clock.sleep(20_000).then(() => call.navigate('/next', 'shown')) };
  const page = await open('tab', { go, add: {} });
  page.platform.onNavigate = () => assert.fail('It navigated');
  await page.send('Go');
  await advance(1000);
  await world.during(page.chat.newConversation());
  await page.send('Go');
  await advance(3000);
  assert.deepEqual([runs, lastOf(page).status], [['go in tab', 'add in tab'], 'done']);
  await world.settle();
  assert.match(results()[0], /did not go/);
});

test('a call that waits runs once the page’s function gives its tool', async () => {
  const { world, open, results, advance } = shop(step(call('1', 'add')));
  const tools = { add: { execute: () => 'late' } };
  let isOffered = true;
  const page = await open('tab', undefined, { tools: () => (isOffered ? tools : {}) });
  await page.send('Go');
  isOffered = false;
  await advance(20_000);
  assert.equal(page.status, 'waiting');
  isOffered = true;
  await world.settle();
  assert.deepEqual(results(), ['late']);
});

// What a site's owner needs: consent, a welcome, and a count of how runs end.
import assert from 'node:assert/strict';
import { test, until } from '../../support/e2e.js';
import { toNodeHandler } from '../../integration/frameworks/bridge.js';
import { readBody } from '../../support/server.js';
import { snippetsOf } from '../../support/snippets.js';
import { footprintOf, NO_FOOTPRINT } from '../embed/support.js';
import { assertAccessible } from './support.js';

const WELCOME = 'Hello! I am an **AI**.';
const blockOf = (name) => snippetsOf('docs/going-live.md').find(({ file }) => file === name).code;

async function start({ site, startAgent, open }, attributes, { kind = 'replay', ...page } = {}) {
  const agent = await startAgent(kind, { site: kind === 'replay' ? site : undefined });
  const url = site.page({ attributes: { ...agent.attributes, ...attributes }, ...page });
  return { agent, url, tab: await open(url) };
}

const rejectionOf = (tab, method) =>
  tab.evaluate(
    (chat, name) =>
      chat[name]('Hello').then(
        () => 'resolved',
        ({ code }) => code,
      ),
    method,
  );

test('until the visitor agrees nothing is stored, registered or sent, and clear() asks again in every tab', async (world) => {
  const attributes = {
    launcher: true,
    threads: true,
    consent: 'We store this chat.',
    welcome: WELCOME,
    suggestions: ['Hi'],
  };
  const { agent, url, tab } = await start(world, attributes);
  await tab.click('Open chat');
  await tab.untilShown('We store this chat.');
  await tab.untilShown('Hello! I am an AI.');
  assert.deepEqual(await tab.chat.getByRole('button').allInnerTexts(), ['Agree', '']);
  await assertAccessible(tab, 'consent');
  await tab.evaluate((chat) => (chat.draft = 'Typed by a script'));
  const methods = ['send', 'listConversations', 'newConversation', 'clear'];
  const ends = await Promise.all(methods.map((method) => rejectionOf(tab, method)));
  assert.deepEqual(ends, ['config', 'config', 'config', 'resolved']);
  assert.deepEqual([await footprintOf(tab), agent.requests], [NO_FOOTPRINT, []]);

  const other = await world.open(url);
  await other.click('Open chat');
  await other.button('Agree').waitFor();
  await tab.button('Agree').press('Enter');
  await until(() => tab.composer.evaluate((field) => field.matches(':focus')), 'the focus in the composer');
  await other.send('Question');
  (await agent.run()).finish('Answer');
  await tab.reload();
  await tab.untilAnswer('Answer', 'done');

  await other.evaluate((chat) => chat.clear());
  for (const each of [tab, other]) await each.button('Agree').waitFor();
  assert.deepEqual([await rejectionOf(tab, 'send'), await tab.messages(), agent.count('send')], ['config', [], 1]);
});

test('a conversation from before consent was asked stays shut, and can be erased', async (world) => {
  const { agent, tab } = await start(world, {});
  await tab.send('Question');
  (await agent.run()).finish('Answer');
  await tab.untilAnswer('Answer', 'done');
  const body =
    '<script>document.querySelector("agent-chat").innerHTML = \'<a slot="consent" href="/p">Notice</a>\'</script>';
  await tab.goto(world.site.page({ attributes: { ...agent.attributes, consent: true }, body }));
  await tab.page.getByRole('link', { name: 'Notice' }).waitFor();
  assert.deepEqual(await tab.messages(), []);
  await tab.evaluate((chat) => chat.clear());
  assert.doesNotMatch(JSON.stringify(await tab.dumpStorage()), /Question/);
  assert.equal(await rejectionOf(tab, 'send'), 'config');
});

test('an agreement is one user’s, unless the conversations are kept on signing in', async (world) => {
  const { agent, tab } = await start(world, { consent: 'Agreed?' });
  const visit = (more) =>
    tab.goto(world.site.page({ attributes: { ...agent.attributes, consent: 'Agreed?', ...more } }));
  await tab.click('Agree');
  await tab.runsIn();
  await visit({ user: 'one' });
  await tab.button('Agree').waitFor();
  await visit({ user: 'two', 'keep-on-sign-in': true });
  await tab.runsIn();
  await visit({ user: 'two' });
  await tab.composer.waitFor();
});

test('the property consent asks when it is true, as React sets it for a bare attribute, and not when it is false', async (world) => {
  const { tab } = await start(world, {});
  const set = (value) => tab.evaluate((chat, consent) => void (chat.consent = consent), value);
  for (const absent of [false, null]) {
    await set(true);
    await tab.button('Agree').waitFor();
    assert.equal(await tab.chat.locator('#consent').textContent(), '');
    assert.equal(await rejectionOf(tab, 'send'), 'config');
    await set(absent);
    await tab.composer.waitFor();
  }
});

const storedKeys = (tab) => tab.page.evaluate(() => JSON.stringify([{ ...localStorage }, { ...sessionStorage }]));

test('a draft is not stored once the agreement is withdrawn, and waits for the next', async (world) => {
  const { tab } = await start(world, { consent: 'Agreed?' });
  await tab.click('Agree');
  await tab.runsIn();
  await tab.evaluate((chat) => chat.clear());
  await tab.button('Agree').waitFor();
  await tab.evaluate((chat) => void (chat.draft = 'By a script'));
  assert.doesNotMatch(await storedKeys(tab), /By a script/);
  await tab.click('Agree');
  await until(async () => (await storedKeys(tab)).includes('By a script'), 'the draft to be stored');
  assert.equal(await tab.composer.inputValue(), 'By a script');
});

test('a user who has not agreed neither reads nor replaces the draft of the one before', async (world) => {
  const { tab } = await start(world, { consent: 'Agreed?', user: 'ada' });
  const draft = () => tab.evaluate((chat) => chat.draft);
  const turnTo = (values) => tab.evaluate((chat, values) => void Object.assign(chat, values), values);
  await tab.click('Agree');
  await tab.runsIn();
  await tab.composer.fill('Of Ada');
  await until(async () => (await storedKeys(tab)).includes('Of Ada'), 'the draft to be stored');
  for (const values of [{ user: 'bo' }, { user: 'bo', draft: 'Of Bo' }]) {
    await turnTo(values);
    await tab.button('Agree').waitFor();
    assert.equal(await draft(), values.draft ?? '');
    assert.doesNotMatch(await storedKeys(tab), /Of Bo/);
    await turnTo({ user: 'ada' });
    await until(async () => (await draft()) === 'Of Ada', 'the draft to be back');
  }
});

test('the welcome opens every conversation, and is neither stored nor sent', async (world) => {
  const { agent, tab } = await start(world, { welcome: WELCOME, suggestions: ['Question'] });
  const texts = () => tab.chat.getByRole('article').allInnerTexts();
  const currentId = () => tab.evaluate((chat) => chat.currentConversationId);
  await tab.chat.locator('strong').waitFor();
  await assertAccessible(tab, 'the welcome');
  assert.equal(await currentId(), undefined);
  await tab.click('Question');
  const run = await agent.run();
  run.finish('Answer');
  await tab.untilAnswer('Answer', 'done');
  await tab.untilShown('Answer');
  assert.deepEqual(await texts(), ['Hello! I am an AI.', 'Question', 'Answer']);
  assert.doesNotMatch(JSON.stringify([run.body, await tab.dumpStorage(), await tab.messages()]), /Hello/);
  assert.equal(await currentId(), run.conversationId);

  const next = await tab.evaluate((chat) => chat.newConversation());
  await tab.button('Question').waitFor();
  assert.deepEqual([await texts(), await currentId()], [['Hello! I am an AI.'], next]);
});

/** Every page runs the listener of the docs, and the server collects what they send. */
async function startCounting(world, kind) {
  const outcomes = [];
  world.site.mount('/api/outcomes', async (request, response) => {
    const body = await readBody(request);
    outcomes.push(typeof body === 'string' ? JSON.parse(body) : body);
    response.end();
  });
  const scene = await start(world, {}, { kind, head: `<script>${blockOf('outcomes.js')}</script>` });
  return { ...scene, outcomes, outcome: (at) => until(() => outcomes[at], `outcome ${at}`) };
}

test('each run has one outcome for all tabs, with figures that outlast the worker', async (world) => {
  const { agent, url, tab, outcomes, outcome } = await startCounting(world, 'replay');
  const others = [await world.open(url), await world.open(url)];
  const sentAt = Date.now();
  const messageId = await tab.evaluate((chat) => chat.send('A private question'));
  const run = await agent.run();
  run.say('One, ');
  await tab.untilAnswer('One, ');
  const shownAt = Date.now();
  await tab.killWorker();
  await until(() => run.streams[1], 'the rejoin');
  run.finish('two.');
  const { firstTextMs, durationMs, ...rest } = await outcome(0);
  assert.deepEqual(rest, { conversationId: run.conversationId, messageId, status: 'done', reconnects: 1 });
  assert.ok(firstTextMs > 0 && firstTextMs <= shownAt - sentAt && durationMs > firstTextMs);

  await others[0].send('Second');
  (await agent.run(1)).fail('No luck');
  assert.deepEqual([(await outcome(1)).error.code, outcomes[1].firstTextMs], ['agent', undefined]);
  await others[1].click('Retry');
  await agent.run(2);
  await tab.click('Stop');
  await outcome(2);
  await tab.reload();
  await tab.send('Third');
  (await agent.run(3)).finish('Fine');
  await outcome(3);
  assert.deepEqual(
    outcomes.map(({ status }) => status),
    ['done', 'failed', 'stopped', 'done'],
  );
  assert.equal(outcomes[2].messageId, outcomes[1].messageId);
});

test('a run that ends with no page open has its outcome on the next, whichever conversation that shows', async (world) => {
  const { agent, url, tab, outcome } = await startCounting(world, 'snapshot');
  await tab.send('Question');
  const run = await agent.run();
  await tab.evaluate((chat) => chat.newConversation());
  await tab.goto(world.site.page({ attributes: null, script: null }));
  run.finish('Answer');
  await until(async () => JSON.stringify(await tab.dumpStorage()).includes('~outcome'), 'the stored outcome');
  await tab.goto(url);
  assert.equal((await outcome(0)).conversationId, run.conversationId);
  assert.doesNotMatch(JSON.stringify(await tab.dumpStorage()), /~outcome/);
});

test('without storage a run still has its outcome', async (world) => {
  await world.context.addInitScript(
    () =>
      (IDBFactory.prototype.open = () => {
        throw new DOMException('Blocked', 'SecurityError');
      }),
  );
  const { agent, tab, outcome } = await startCounting(world, 'replay');
  await tab.evaluate((chat) => (chat.worker = 'off'));
  await tab.send('Question');
  (await agent.run()).finish('Answer');
  assert.equal((await outcome(0)).status, 'done');
  await tab.untilShown(/not (being )?saved/);
});

test('the limit of the docs lets ten messages through, and the chat keeps the next', async (world) => {
  const { limited } = await import(`data:text/javascript,${encodeURIComponent(blockOf('limited.js'))}`);
  let runs = 0;
  const answer = () =>
    `data: ${JSON.stringify({ type: 'text-delta', id: 't', delta: `Run ${++runs}` })}\n\ndata: [DONE]\n\n`;
  const route = limited(
    () => new Response(answer(), { headers: { 'content-type': 'text/event-stream' } }),
    (request) => request.headers.get('x-caller'),
  );
  world.site.mount('/api/', toNodeHandler(route));
  const post = (body, headers) => fetch(`${world.site.origin}/api/chat`, { method: 'POST', body, headers });
  assert.equal((await post('x'.repeat(500_001), { 'x-caller': 'other' })).status, 413);
  for (let count = 0; count < 9; count++) await post('{}');
  const tab = await world.open({ attributes: { protocol: 'ai-sdk', endpoint: '/api/chat' } });
  await tab.send('Tenth');
  await tab.untilAnswer('Run 10', 'done');
  await tab.send('Eleventh');
  await tab.untilShown(/busy/);
  assert.deepEqual([(await tab.transcript()).at(-1), runs], [['user', 'queued', 'Eleventh'], 10]);
});

import assert from 'node:assert/strict';
import { test, until } from '../../support/e2e.js';
import { allowCors, reply } from '../../support/server.js';
import { turn } from '../../support/steps.js';
import { converse, echo, errorCodes, onLoad, storedText } from './support.js';

/** Gives 'token-1' until the test sets `window.token`, and counts the asks. */
const giveTokens = (chat) => {
  Object.assign(window, { asks: 0, token: 'token-1' });
  chat.headers = async () => (window.asks++, { authorization: `Bearer ${window.token}`, 'x-key': window.token });
};

const asks = (tab) => tab.page.evaluate(() => window.asks);
const renew = (tab) => tab.page.evaluate(() => void (window.token = 'token-2'));
const statuses = (agent) => agent.requestsTo('resume').map(({ status }) => status);

async function midAnswerWithToken({ site, startAgent, open }, attributes) {
  const agent = Object.assign(await startAgent('cursor'), { token: 'token-1' });
  const url = site.page({ attributes: { ...agent.attributes, ...attributes?.(agent) }, body: onLoad(giveTokens) });
  const tab = await open(url);
  await tab.send('Question');
  const run = (await agent.run()).say('One, ');
  await tab.untilAnswer('One, ', 'streaming');
  return { agent, url, tab, run };
}

/** A server on another origin that allows every request, and keeps them all. */
async function startWitness({ listen }) {
  const requests = [];
  const { origin } = await listen((request, response) => {
    requests.push(request);
    if (!allowCors(request, response)) reply(response, { body: {} });
  });
  return { origin, requests };
}

test('after a 401 the host is asked once, the cursor is kept, and no token is stored', async (world) => {
  const { agent, tab, run } = await midAnswerWithToken(world);
  assert.doesNotMatch(await storedText(tab), /token-/);
  await renew(tab);
  agent.token = 'token-2';
  run.drop().finish('two.');

  await tab.untilTranscript(turn('Question', 'One, two.'));
  assert.deepEqual(statuses(agent), [401, 200]);
  assert.equal(agent.requestsTo('resume')[1].headers['last-event-id'], '2');
  assert.equal(await asks(tab), 2);
  assert.doesNotMatch(await storedText(tab), /token-/);
  assert.deepEqual(tab.details('error'), []);
});

test('a second 401 parks the answer, and Retry goes on from its cursor', async (world) => {
  const { agent, tab, run } = await midAnswerWithToken(world);
  agent.token = 'token-2';
  run.drop().finish('two.');
  await tab.untilAnswer('One, ', 'interrupted');
  await tab.untilShown(/Sign in again/);
  assert.deepEqual(statuses(agent), [401, 401]);
  assert.deepEqual(errorCodes(tab), ['unauthorized']);

  await renew(tab);
  await tab.click('Retry');
  await tab.untilTranscript(turn('Question', 'One, two.'));
  assert.equal(agent.count('send'), 1);
});

test('a 401 with no page to ask parks the answer until one comes', async (world) => {
  const { agent, tab, run } = await midAnswerWithToken(world);
  await tab.goto(world.site.page({ attributes: null, script: null }));
  agent.token = 'token-2';
  run.drop().finish('two.');
  await agent.request('resume');

  const body = onLoad((chat) => (chat.headers = { authorization: 'Bearer token-2' }));
  await tab.goto(world.site.page({ attributes: agent.attributes, body }));
  await tab.untilTranscript(turn('Question', 'One, two.'));
  assert.deepEqual(statuses(agent), [401, 200]);
});

test('a restarted worker has no token, and asks the page', async (world) => {
  const { agent, tab, run } = await midAnswerWithToken(world);
  await renew(tab);
  agent.token = 'token-2';
  await tab.killWorker();
  await agent.request('resume');
  run.finish('two.');
  await tab.untilTranscript(turn('Question', 'One, two.'));
  assert.deepEqual(statuses(agent), [200]);
});

test("headers go to a route's origin, and not to the site or with a probe", async (world) => {
  const witness = await startWitness(world);
  const routes = (agent) => ({ routes: { ...agent.attributes.routes, cancel: `${witness.origin}/stop` } });
  const { agent, tab } = await midAnswerWithToken(world, routes);
  await world.goOffline();
  await tab.untilStatus('offline');
  await tab.click('Stop');
  agent.comeBack();
  await tab.evaluate((chat) => chat.retry());

  const stop = await until(() => witness.requests.find(({ method }) => method === 'POST'), 'the Stop');
  assert.equal(stop.headers.authorization, 'Bearer token-1');
  assert.ok(agent.count('probe') > 0);
  assert.doesNotMatch(JSON.stringify([agent.requestsTo('probe'), world.site.requests]), /token-/);
});

test('a redirect does not take the headers to another origin', async (world) => {
  const witness = await startWitness(world);
  const agent = echo(await world.startAgent('none'));
  agent.answerNext('send', { status: 307, headers: { location: `${witness.origin}/chat` } });
  const tab = await world.open({ attributes: agent.attributes, body: onLoad(giveTokens) });
  await tab.send('Question');
  await tab.untilTold('Sign in again', /answered with a redirect/);

  await tab.click('Retry');
  await tab.untilTranscript(turn('Question', 'Re: Question'));
  assert.equal(witness.requests.length, 0);
});

test('clear() mid-answer erases transcript, drafts and queue in every tab, and the next user gets none', async (world) => {
  const agent = await world.startAgent('snapshot');
  const pageOf = (user) => world.site.page({ attributes: { ...agent.attributes, user } });
  const tabs = [await world.open(pageOf('first')), await world.open(pageOf('first'))];
  await tabs[0].send('Private question');
  const run = (await agent.run()).say('Private answer');
  for (const tab of tabs) await tab.untilAnswer('Private answer', 'streaming');
  await tabs[1].evaluate((chat) => chat.send('Private queue'));
  for (const tab of tabs) await tab.composer.fill('Private draft');
  assert.match(await storedText(tabs[0]), /Private draft/);

  await Promise.all([tabs[0].evaluate((chat) => chat.clear()), run.say(', private and late')]);
  run.say(', private and later');
  await until(() => run.openStreams.length === 0, 'the stream to close');
  for (const tab of tabs) {
    await tab.untilTranscript([]);
    await until(async () => (await tab.composer.inputValue()) === '', 'the draft to go');
  }

  echo(agent);
  await tabs[1].goto(pageOf('second'));
  await tabs[1].send('Hello');
  await tabs[1].untilTranscript(turn('Hello', 'Re: Hello'));
  assert.notEqual(agent.runs[1].conversationId, run.conversationId);
  assert.equal(agent.count('send'), 2);
  for (const tab of tabs) assert.doesNotMatch(await storedText(tab), /private/i);
  assert.deepEqual(await tabs[0].transcript(), []);
});

test("a message that one user queued does not go with the next user's cookie", async (world) => {
  const { site, context } = world;
  const agent = echo(await world.startAgent('none', { site }));
  const signIn = async (user) => {
    await context.addCookies([{ name: 'session', value: user, url: site.origin }]);
    return world.open({ attributes: { ...agent.attributes, user } });
  };
  const first = await signIn('first');
  await first.runsIn();
  await world.goOffline();
  await first.send('Private');
  await first.untilStatus('offline');
  const second = await signIn('second');
  await first.untilShown(/another user has opened the chat/);
  await first.button('Withdraw').waitFor();
  await world.goOnline();
  await converse(second, 'Hello');

  await (await signIn('first')).untilTranscript(turn('Private', 'Re: Private'));
  const sent = agent.requestsTo('send').map(({ body, headers }) => `${body.message} ${headers.cookie}`);
  assert.deepEqual(sent, ['Hello session=second', 'Private session=first']);
});

import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { test } from '../../support/e2e.js';
import { askNext, midAnswer, turn } from '../../support/steps.js';
import { Tab } from '../../support/tab.js';
import { converse, devTools, echo, errorCodes, inWorker, openBlank, UNSAVED, workerAfter } from './support.js';

const NEXT = turn('Next', 'Next answer.');

/** Lets a test close the worker's database connections, which fires no event, and spoil the next opens. */
function breakableDatabase() {
  const open = indexedDB.open.bind(indexedDB);
  const requests = [];
  let failures = 0;
  indexedDB.open = (name, ...rest) => {
    if (failures-- > 0) throw new DOMException('Connection to Indexed Database server lost', 'UnknownError');
    requests.push(open(name, ...rest));
    return requests.at(-1);
  };
  self.loseConnection = (failedOpens) => {
    failures = failedOpens;
    return requests.splice(0).map(({ result }) => result.close()).length;
  };
}

test('a database connection that is lost mid-answer is opened again, also after a failed open', async (world) => {
  const worker = workerAfter(world.site, breakableDatabase);
  const { tab, run } = await midAnswer(world, 'none', { attributes: { worker } });
  for (const failedOpens of [0, 1]) {
    assert.equal(await inWorker(world, (count) => self.loseConnection(count), failedOpens), 1);
    await tab.untilAnswer(run.say('more, ').text, 'streaming');
  }
  run.finish('end.');
  await tab.untilAnswer(run.text, 'done');
  await tab.killWorker();
  await tab.reload();
  await tab.untilTranscript(turn('Question', 'One, more, more, end.'));
  assert.deepEqual(tab.details('error'), []);
});

test('with the quota full the chat goes on and says so, and saves all once there is room', async (world) => {
  const session = await devTools(await openBlank(world));
  const { origin } = world.site;
  await session.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 1_500_000 });
  const { agent, tab, run } = await midAnswer(world, 'none');
  // Random, since the database compresses. A tool's arguments are stored but not drawn.
  const args = { data: randomBytes(2_000_000).toString('base64') };
  run.emit({ type: 'tool-invocation', toolInvocationId: 'call', toolName: 'upload', args, state: 'call' });
  await tab.untilShown(UNSAVED);
  run.finish('two.');
  await tab.untilTranscript(turn('Question', 'One, two.'));
  assert.deepEqual(errorCodes(tab), ['storage']);

  await session.send('Storage.overrideQuotaForOrigin', { origin });
  await askNext(tab, agent);
  await tab.chat.getByText(UNSAVED).waitFor({ state: 'hidden' });
  await tab.killWorker();
  await tab.reload();
  await tab.untilTranscript([...turn('Question', 'One, two.'), ...NEXT]);
});

test('where all storage is refused, the chat works in memory and says so', async (world) => {
  const agent = echo(await world.startAgent('snapshot'));
  const headers = { 'content-security-policy': 'sandbox allow-scripts' };
  const tab = await world.open({ attributes: agent.attributes, headers });
  await assert.rejects(
    tab.page.evaluate(() => void indexedDB.open('any')),
    /SecurityError/,
  );
  await converse(tab, 'First');
  await converse(tab, 'Second');

  await tab.untilShown(UNSAVED);
  assert.deepEqual(await tab.transcript(), [...turn('First', 'Re: First'), ...turn('Second', 'Re: Second')]);
  assert.equal(agent.runs[1].conversationId, agent.runs[0].conversationId);
  assert.deepEqual(errorCodes(tab), ['storage']);
  await tab.evaluate((chat) => chat.clear());
  await tab.untilTranscript([]);
});

test('on plain HTTP, with no worker and no locks, tabs share a stream and a reload resumes', async (world, t) => {
  const agent = await world.startAgent('snapshot', { site: world.site });
  // Loopback counts as secure, so the site serves as the proxy for a name that does not.
  const context = await world.context.browser().newContext({ proxy: { server: world.site.origin } });
  t.after(() => context.close());
  context.on('weberror', (event) => world.pageErrors.push(String(event.error())));
  const page = world.site.page({ attributes: { endpoint: new URL(agent.attributes.endpoint).pathname } });
  const [tab, other] = [await Tab.open(context), await Tab.open(context)];
  const url = page.replace(world.site.origin, 'http://site.test');
  await tab.goto(url);
  assert.deepEqual(await tab.page.evaluate(() => [isSecureContext, 'locks' in navigator]), [false, false]);

  await tab.send('Question');
  const run = (await agent.run()).say('One, ');
  // Without locks, a tab that is open beforehand can win the request from a busy sender, whose reload then cuts nothing.
  await other.goto(url);
  for (const each of [tab, other]) await each.untilAnswer('One, ', 'streaming');
  await tab.reload();
  await agent.request('resume');
  run.finish('two.');
  for (const each of [tab, other]) await each.untilTranscript(turn('Question', 'One, two.'));
  assert.equal(agent.runs.length, 1);
});

test('behind a deletion that another page blocks, the chat goes on in memory', async (world) => {
  const blocker = await openBlank(world);
  await blocker.page.evaluate(async () => {
    const request = indexedDB.open('agent-chat');
    await new Promise((resolve) => (request.onsuccess = resolve));
    window.database = request.result;
    await new Promise((resolve) => (indexedDB.deleteDatabase('agent-chat').onblocked = resolve));
  });
  const tab = await world.open({ attributes: echo(await world.startAgent('none')).attributes });
  await converse(tab, 'Question');
  await tab.untilShown(UNSAVED);
  assert.match((await tab.untilError()).message, /database does not answer/);
  assert.equal(await tab.runsIn(), 'service-worker');
});

test('the note that a message may have arrived is written with strict durability', async (world) => {
  const worker = workerAfter(world.site, () => {
    const { put } = IDBObjectStore.prototype;
    self.strict = [];
    IDBObjectStore.prototype.put = function (value, key) {
      if (this.transaction.durability === 'strict') self.strict.push(value);
      return put.call(this, value, key);
    };
  });
  await midAnswer(world, 'none', { attributes: { worker } });
  const written = JSON.stringify(await inWorker(world, () => self.strict));
  assert.match(written, /"step":"sent"/);
  assert.doesNotMatch(written, /One, /);
});

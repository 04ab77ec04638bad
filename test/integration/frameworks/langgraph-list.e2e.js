import './quiet.js';
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { test, untilEqual } from '../../support/e2e.js';
import { remove, rename, rowButton, rows, titles, untilTitles } from '../../support/lists.js';
import { turn } from '../../support/steps.js';
import { toNodeHandler } from './bridge.js';
import { ask, openFramework } from './scenarios.js';
import { createProxy, origin } from './servers/langgraph.js';

async function post(path, body) {
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
  const response = await fetch(origin + path, init);
  assert.ok(response.ok, `${path} answered ${response.status}`);
  return response.json();
}

const createThread = (metadata) => post('/threads', { metadata: { graph_id: 'agent', ...metadata } });
const threadsOf = (user) => post('/threads/search', { metadata: { user }, limit: 1000 });
const attributesOf = (user, more) => ({ protocol: 'langgraph', threads: true, user, ...more });

function openAs(world, t, user, more, createRoute = createProxy) {
  return openFramework(world, t, { attributes: attributesOf(user, more), createRoute });
}

/** A site on another origin shares no storage with the first, as another device does not. */
async function openOtherDevice(world, user) {
  const site = await world.startSite();
  site.mount('/api/', toNodeHandler(createProxy({})));
  return world.open(site.page({ attributes: attributesOf(user, { endpoint: '/api/chat' }) }));
}

test("LangGraph: another device lists, continues, renames and deletes a user's thread", async (world, t) => {
  const user = randomUUID();
  await createThread({ user: 'somebody else', title: 'Of another user' });
  await createThread({ user, graph_id: 'greeter', title: 'Of another graph' });
  const { tab } = await openAs(world, t, user);
  await ask(tab, 'Hello');

  const phone = await openOtherDevice(world, user);
  await phone.click('Conversations');
  await untilTitles(phone, ['Hello']);
  await rename(phone, 'Hello', 'Greetings');
  await rowButton(phone, 'Greetings').press('Enter');
  await phone.untilTranscript(turn('Hello', 'You said: Hello'));
  await ask(phone, 'One more');

  await tab.click('Conversations');
  await rowButton(tab, 'Greetings').press('Enter');
  await tab.untilTranscript([...turn('Hello', 'You said: Hello'), ...turn('One more', 'You said: One more')]);
  await tab.click('Conversations');
  await rowButton(tab, 'Greetings', 'Delete').press('Enter');
  assert.equal(await tab.chat.getByText('this browser only').count(), 0);
  await tab.click('Delete');
  await tab.untilShown('No conversations yet');
  await untilEqual(async () => (await threadsOf(user)).map(({ metadata }) => metadata.title), ['Of another graph']);
  assert.deepEqual([tab.details('error'), phone.details('error')], [[], []]);
});

test('LangGraph: threads come page by page, and a deletion makes the next page skip none', async (world, t) => {
  const user = randomUUID();
  for (let count = 1; count <= 60; count++) await createThread({ user, title: `Thread ${count}` });
  const { tab } = await openAs(world, t, user);
  await tab.click('Conversations');
  await untilEqual(() => rows(tab).count(), 50, 'the number of rows');
  await remove(tab, 'Thread 55');
  await untilEqual(() => rows(tab).count(), 49, 'the number of rows');
  await tab.click('Show more conversations');
  await untilEqual(async () => new Set(await titles(tab)).size, 59, 'the number of titles');
});

test('LangGraph: an assistant that is named by its id has its threads listed too', async (world, t) => {
  const user = randomUUID();
  const { assistant_id } = await post('/assistants', { graph_id: 'agent' });
  await createThread({ user, title: 'Of another assistant' });
  await createThread({ user, assistant_id, title: 'Earlier' });
  const { tab } = await openAs(world, t, user, { body: { assistant_id } });
  await ask(tab, 'Hello');
  await tab.evaluate((chat) => chat.clear());
  await tab.click('Conversations');
  await untilTitles(tab, ['Hello', 'Earlier']);
});

test('LangGraph: without a user, no thread is searched for or deleted', async (world, t) => {
  await createThread({ title: 'Of anybody' });
  const { tab } = await openAs(world, t, undefined);
  await ask(tab, 'Hello');
  await tab.click('Conversations');
  await untilTitles(tab, ['Hello']);
  await rowButton(tab, 'Hello', 'Delete').press('Enter');
  await tab.untilShown('This applies to this browser only.');
  await tab.click('Delete');
  await tab.untilShown('No conversations yet');
  assert.ok(!world.site.requests.some(({ method, path }) => method === 'DELETE' || path.endsWith('/search')));
});

test('LangGraph: a change that the server refuses is told, and the thread stays listed', async (world, t) => {
  const user = randomUUID();
  await createThread({ user, title: 'Kept' });
  const createRoute = (options) => async (request) =>
    ['PATCH', 'DELETE'].includes(request.method) ? new Response('', { status: 403 }) : createProxy(options)(request);
  const { tab } = await openAs(world, t, user, {}, createRoute);
  await tab.click('Conversations');
  await rename(tab, 'Kept', 'Mine');
  await tab.untilTold('This applies to this browser only.', /renamed in this browser, but not on the server.*403/);
  await remove(tab, 'Mine');
  await tab.untilTold('This applies to this browser only.', /deleted in this browser, but not on the server.*403/);
  await rowButton(tab, 'Kept', 'Rename').waitFor();
});

import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { until, untilEqual } from '../../../support/e2e.js';
import { rename, rowButton, untilTitles } from '../../../support/lists.js';
import { turn } from '../../../support/steps.js';
import { toNodeHandler } from '../../frameworks/bridge.js';
import { ask, DECISIONS, lastAnswer, partsOf } from '../../frameworks/scenarios.js';
import { forwardTo, useServer } from '../harness.js';

const server = useServer(import.meta.dirname);
const attributes = { protocol: 'chatkit', threads: true, feedback: true };

/** Each test has a user of its own. The server also needs the site's address, to say where an upload goes. */
let user;
const route = (request) => {
  const added = { 'x-user': user, 'x-public-url': new URL('/api/chat', request.url).href };
  return forwardTo(`${server.origin}/chatkit`, added)(request);
};

const threads = async () => (await (await fetch(`${server.origin}/held?user=${user}`)).json()).threads;
const questionsIn = ({ items }) =>
  items.flatMap(({ type, content }) => (type === 'user_message' ? content[0].text : []));

/** A site on another origin shares no storage with the first, as another device does not. */
async function openOtherDevice(world) {
  const site = await world.startSite();
  site.mount('/api/', toNodeHandler(route));
  return world.open(site.page({ attributes: { ...attributes, endpoint: '/api/chat' } }));
}

const scenarios = {
  // ChatKit sends nothing of a server's tool but the progress that it reports.
  async 'a tool'({ tab, model }) {
    model.script = async ({ last, hold }) => void (last.role === 'tool' && (await hold()));
    await tab.send('Look it up');
    await tab.untilShown('Looking for A-17');
    await until(() => model.release, 'the request with the result');
    model.release();
    await tab.untilAnswer('The tool said: shipped', 'done');
    assert.deepEqual(await partsOf(tab, 'note'), []);
  },

  async 'words before and after a tool'({ tab, model }) {
    model.script = ({ prompt, say }) => void (prompt === 'Look it up' && say({ content: 'One moment.' }));
    await tab.send('Look it up');
    await until(async () => (await lastAnswer(tab))?.status === 'done', 'the answer');
    const texts = (await partsOf(tab, 'text')).map(({ text }) => text);
    assert.deepEqual(texts, ['One moment.', 'The tool said: shipped']);
  },

  async 'Retry after an error'({ tab, model }) {
    await tab.send('Fail');
    await tab.untilError();
    tab.events.length = 0;
    model.script = ({ prompt, say }) => prompt === 'Fail' && (say({ content: 'Mended' }), 'stop');
    await tab.click('Retry');
    await tab.untilAnswer('Mended', 'done');
    assert.deepEqual((await threads()).map(questionsIn), [['Fail']]);
  },

  async 'Retry after the worker has died'({ tab, model }) {
    await tab.send('Count slowly');
    await tab.untilAnswer('One, ', 'streaming');
    await tab.killWorker();
    await tab.untilAnswer('One, ', 'interrupted');
    await untilEqual(() => model.aborted, 1, "the model's aborted answers");
    tab.events.length = 0;
    await tab.click('Retry');
    await untilEqual(() => model.requests.length, 2, "the model's requests");
    model.release();
    await tab.untilAnswer('One, two.', 'done');
    assert.deepEqual((await threads()).map(questionsIn), [['Count slowly']]);
  },

  async "the page's context"({ tab, model }) {
    await tab.evaluate((chat) => void (chat.context = { page: '/orders' }));
    await ask(tab, 'Hello');
    assert.equal(model.requests[0].messages[0].content, 'The page says: {"page": "/orders"}');
  },

  async 'a citation'({ tab }) {
    await tab.send('Cite it');
    await tab.untilAnswer('📦 It takes 30 days. Ask us.', 'done');
    const [{ url, citedAt }] = await partsOf(tab, 'source');
    assert.deepEqual([url, citedAt], ['https://shop.example/returns', ['📦 It takes 30 days.'.length]]);
  },

  async 'a widget'({ tab }) {
    await tab.send('Draw it');
    await tab.untilShown('On its way');
    assert.equal(await tab.chat.locator('.card strong').textContent(), 'Order A-17');
    await tab.evaluate((chat) => void (chat.renderers = { widget: ({ data }) => `Drawn: ${data.children[0].value}` }));
    await tab.untilShown('Drawn: Order A-17');
    assert.equal(await tab.chat.getByText('On its way').count(), 0);
    await tab.untilStatus('idle');
  },

  async 'a question'({ tab, model }) {
    await tab.send('Ask me');
    await tab.click('XL');
    await until(async () => (await lastAnswer(tab)).status === 'done', 'the answer');
    assert.match(JSON.stringify(model.requests[0].messages), /Which size\?: XL/);
  },

  async feedback({ tab }) {
    await tab.send('Cite it');
    await tab.click('Bad answer');
    const [{ items }] = await threads();
    const ratings = async () => (await threads())[0].ratings;
    await untilEqual(ratings, [{ items: [items[1].id], kind: 'negative' }], 'the ratings');
  },

  async 'another device lists, continues, renames and deletes a thread'({ tab, world }) {
    await ask(tab, 'Hello');
    await tab.click('Conversations');
    await untilTitles(tab, ['Hello']);
    await rename(tab, 'Hello', 'Greetings');
    await untilEqual(async () => (await threads()).map(({ title }) => title), ['Greetings'], 'the titles');

    const phone = await openOtherDevice(world);
    await phone.click('Conversations');
    await rowButton(phone, 'Greetings').press('Enter');
    await phone.untilTranscript(turn('Hello', 'You said: Hello'));
    await ask(phone, 'Again');
    assert.deepEqual((await threads()).map(questionsIn), [['Hello', 'Again']]);

    await rowButton(tab, 'Greetings').press('Enter');
    await tab.untilTranscript([...turn('Hello', 'You said: Hello'), ...turn('Again', 'You said: Again')]);
    assert.deepEqual(phone.details('error'), []);
    const [{ id, serverId }, ...others] = await tab.evaluate((chat) => chat.listConversations());
    assert.deepEqual([serverId, others], [(await threads())[0].id, []]);
    await tab.evaluate((chat, id) => chat.deleteConversation(id), id);
    assert.deepEqual(await threads(), []);
  },
};

server.testLifeCycle('ChatKit', {
  attributes,
  createRoute: () => ((user = randomUUID()), route),
  // ChatKit has no approvals, and passes on no finish reason.
  lacks: [...DECISIONS, 'the token limit'],
  scenarios,
});

// n8n's own widget and ours, in front of the same webhook. The widget's bundle is self-contained, and the design system
// that its package names is not published in that version, so package.json overrides that dependency.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { mountPlayer } from '../../support/players.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { readBody, reply } from '../../support/server.js';

const WIDGET = path.join(import.meta.dirname, 'node_modules/@n8n/chat/dist');
const SESSION = 'a2f1c1de-5b7e-4c55-9d3a-0c1f6f6f2b11';

async function openTheirs({ site, open }, options) {
  for (const file of readdirSync(WIDGET).filter((name) => /\.m?js$/.test(name))) {
    site.file(`/n8n/${file}`, readFileSync(path.join(WIDGET, file)), { 'content-type': 'text/javascript' });
  }
  const settings = { mode: 'fullscreen', initialMessages: [], sessionId: SESSION, ...options };
  const start = `import { createChat } from '/n8n/chat.bundle.es.js'; createChat(${JSON.stringify(settings)});`;
  const { page } = await open({ attributes: null, script: site.file('/start.js', start), module: true });
  const texts = () => page.locator('.chat-message').allInnerTexts();
  async function send(text) {
    await page.getByRole('textbox').fill(text);
    await page.getByRole('textbox').press('Enter');
  }
  return { send, texts: async () => (await texts()).map((text) => text.trim()) };
}

const openOurs = ({ open }, endpoint, user) =>
  open({ attributes: { protocol: 'n8n', endpoint, user, 'conversation-id': SESSION } });

const textsIn = async (tab) => (await tab.chat.locator('.bubble, .md').allInnerTexts()).map((text) => text.trim());

test('a streamed answer, and its history, read the same in both widgets', async (world) => {
  const { endpoint } = mountPlayer(world.site, 'n8n').attributes;
  const ours = await openOurs(world, endpoint);
  await ours.send('Go');
  await until(() => ours.details('message').length, 'the answer');
  await ours.untilShown(/nine and twelve/);
  const turn = await textsIn(ours);
  assert.equal(turn.length, 3);

  const theirs = await openTheirs(world, { webhookUrl: endpoint, enableStreaming: true });
  await untilEqual(theirs.texts, turn, 'their history');
  await theirs.send('Go');
  await untilEqual(theirs.texts, [...turn, ...turn], 'their answer');

  const elsewhere = await openOurs(world, endpoint, 'other');
  await untilEqual(() => textsIn(elsewhere), [...turn, ...turn], 'our history');
});

for (const field of ['output', 'text', 'message']) {
  test(`both widgets make the same requests, and show a plain reply’s ${field}`, async (world) => {
    const bodies = [];
    world.site.mount('/webhook/chat', async (request, response) => {
      bodies.push(await readBody(request));
      reply(response, { body: bodies.at(-1).action === 'sendMessage' ? { [field]: 'Fine.' } : { data: [] } });
    });
    const ours = await openOurs(world, '/webhook/chat');
    await ours.send('Go');
    await untilEqual(() => textsIn(ours), ['Go', 'Fine.']);
    const ourBodies = bodies.splice(0);

    const theirs = await openTheirs(world, { webhookUrl: '/webhook/chat' });
    await until(() => bodies.length, 'their request for the history');
    await theirs.send('Go');
    await untilEqual(theirs.texts, ['Go', 'Fine.']);
    // Ours looks at the history once more, before a page's first message.
    assert.deepEqual(ourBodies, [bodies[0], ...bodies]);
  });
}

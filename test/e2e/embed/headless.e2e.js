// A custom interface: the guide's React chat as it stands, and what it relies on.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { echo } from '../faults/support.js';
import { bundle } from '../../support/bundle.js';
import { test, until, untilEqual } from '../../support/e2e.js';

const guide = readFileSync(new URL('../../../docs/headless.md', import.meta.url), 'utf8');
const [, REACT_CHAT] = /^```jsx\n([^]*?)^```/m.exec(guide);

/** Opens a page that runs this module, in front of an AI SDK agent at `/api/chat`. */
async function openApp({ site, startAgent, open }, contents) {
  const agent = await startAgent('replay', { site });
  const script = await bundle(contents.replaceAll("'/api/chat'", JSON.stringify(agent.attributes.endpoint)));
  site.file('/agent-chat-sw.js', "importScripts('/agent-chat/agent-chat-sw.js')");
  const body = `<main id="app"></main><script src="${site.file('/app.js', script)}"></script>`;
  return { agent, tab: await open({ attributes: null, script: null, body }) };
}

test("the guide's React chat is under 60 lines, and streams across a reload, edits, switches and retries", async (world) => {
  assert.ok(REACT_CHAT.split('\n').length < 60);
  const mount = `import { StrictMode } from 'react'; import { createRoot } from 'react-dom/client';
    createRoot(app).render(<StrictMode><Support /></StrictMode>);`;
  const { agent, tab } = await openApp(world, REACT_CHAT + mount);
  const { page } = tab;
  const press = (name) => page.getByRole('button', { name }).click();
  await page.getByRole('textbox').fill('Question');
  await press('Send');
  const run = await agent.run();
  run.say('It is **bo');
  await page.locator('strong', { hasText: 'bo' }).waitFor();
  await page.reload();
  run.finish('ld**.');
  await page.locator('strong', { hasText: 'bold' }).waitFor();

  page.once('dialog', (dialog) => dialog.accept('Another'));
  await press('Edit');
  (await agent.run(1)).fail('The model is down');
  await page.getByRole('alert').waitFor();
  await press('Retry');
  (await agent.run(2)).finish('Second');
  await page.getByText('Second').waitFor();
  await page.getByRole('button', { name: 'Stop' }).waitFor({ state: 'detached' });
  await press('Version 2 of 2');
  await page.locator('strong', { hasText: 'bold' }).waitFor();
  assert.equal(agent.count('send'), 3);
  assert.deepEqual(
    tab.console.filter((line) => !/DevTools/.test(line.text ?? line)),
    [],
  );
});

const PLAIN = `import { Chat } from 'agent-chat/client'; import * as store from 'svelte/store'; import 'agent-chat/markdown';
  Object.assign(window, { store, chat: new Chat({ endpoint: '/api/chat', protocol: 'ai-sdk' }) });`;

const texts = ({ page }) => page.evaluate(() => window.chat.messages.map(({ parts }) => parts[0]?.text));

test("a chat is a store of Svelte's, whose snapshot stays the same until something changes", async (world) => {
  const { agent, tab } = await openApp(world, PLAIN);
  // An answer that came at once could share a change with the question.
  const startRun = echo(agent).hold('send');
  const counts = () => tab.page.evaluate(() => window.counts);
  await tab.page.evaluate(async () => {
    const { store, chat } = window;
    window.counts = [];
    store.derived(chat, ({ messages }) => messages.length).subscribe((count) => window.counts.push(count));
    await chat.send('Hello');
  });
  await untilEqual(counts, [0, 1], 'the counts with the question');
  await startRun();
  await untilEqual(counts, [0, 1, 2], 'the counts with the answer');
  await until(() => tab.page.evaluate(() => window.store.get(window.chat).status === 'idle'), 'the end');
  assert.ok(await tab.page.evaluate(({ chat, store } = window) => store.get(chat) === chat.getSnapshot()));
});

test('options change while a chat lives, and one that is not usable changes nothing', async (world) => {
  const { agent, tab } = await openApp(world, PLAIN);
  echo(agent);
  await tab.page.evaluate(() => window.chat.send('One'));
  await untilEqual(() => texts(tab), ['One', 'Re: One']);
  const refusal = await tab.page.evaluate(async ({ chat } = window) => {
    chat.draft = 'Unsent';
    chat.configure({ body: { plan: 'pro' } });
    try {
      chat.configure({ user: 'other', limits: 'many' });
    } catch ({ code }) {
      await chat.send('Two');
      return code;
    }
  });
  assert.equal(refusal, 'config');
  assert.equal((await agent.request('send', 1)).body.plan, 'pro');
  await untilEqual(() => texts(tab), ['One', 'Re: One', 'Two', 'Re: Two']);

  await tab.page.reload();
  const drafts = await tab.page.evaluate(async ({ chat } = window) => {
    await chat.ready();
    const own = chat.draft;
    chat.configure({ user: 'other' });
    await chat.ready();
    return [own, chat.draft, chat.messages.length];
  });
  assert.deepEqual(drafts, ['Unsent', '', 0]);
});

test('the Markdown element keeps finished nodes, draws no HTML, and loads only allowed images', async (world) => {
  const { tab } = await openApp(world, PLAIN);
  const picture = new URL(world.site.file('/dot.svg', '<svg xmlns="http://www.w3.org/2000/svg"/>'), tab.page.url());
  const seen = await tab.page.evaluate(async (picture) => {
    const element = Object.assign(document.createElement('agent-chat-markdown'), { streaming: true });
    document.body.append(element);
    const draw = async (values) => (await Object.assign(element, values).updateComplete, element.shadowRoot);
    const first = (await draw({ text: 'One\n\nTw' })).querySelector('p');
    const text = `One\n\nTwo <b>bold</b> ![dot](${picture})`;
    const root = await draw({ text, streaming: false });
    const before = [root.querySelector('p') === first, root.querySelectorAll('b, img').length];
    return [...before, (await draw({ imageOrigins: location.origin })).querySelectorAll('img').length];
  }, picture.href);
  assert.deepEqual(seen, [true, 0, 1]);
});

// The steps of docs/nextjs.md and the page of docs/use-chat.md, taken word for word in an App Router project.
// install.e2e.js runs them.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { saveFiles, snippetsOf } from '../../support/snippets.js';
import { until, untilEqual } from '../../support/e2e.js';
import { turn } from '../../support/steps.js';
import { emptyFolder, PLACEHOLDER, run, serve } from './consumer.js';

const SNIPPETS = snippetsOf('docs/nextjs.md');
const [INSTALL, DEVELOP, PRODUCE] = SNIPPETS.filter(({ language }) => language === 'sh').map(({ code }) => code);
const [BUILD, START] = PRODUCE.trim().split('\n');

const TOKEN = 'visitor-token';

function fillIn(folder, file, placeholder, value) {
  const text = readFileSync(path.join(folder, file), 'utf8');
  assert.ok(text.includes(placeholder), `${file} has no ${placeholder}`);
  writeFileSync(path.join(folder, file), text.replace(placeholder, value));
}

export async function makeNextApp(tarball) {
  const folder = emptyFolder();
  cpSync(new URL('next-app', import.meta.url), folder, { recursive: true });
  await run(folder, INSTALL.replace(PLACEHOLDER, `"${tarball}"`));
  saveFiles([...SNIPPETS, ...snippetsOf('docs/use-chat.md')], folder);
  // As the page says for signed-in visitors.
  fillIn(folder, 'app/layout.tsx', '<Chat />', `<Chat token="${TOKEN}" />`);
  return folder;
}

/** Serves the app until the test ends, with this model behind its route, and gives its URL. */
export async function serveNextApp(t, folder, model, { isBuilt }) {
  const settings = SNIPPETS.filter(({ file }) => file === '.env.local');
  saveFiles(settings, folder);
  fillIn(folder, '.env.local', 'https://models.example.com', model.origin);
  fillIn(folder, '.env.local', 'your-key', model.key);
  // Next.js asks the registry for its latest version. The mock answers 404, and no request leaves the machine.
  const offline = { npm_config_registry: model.origin };
  if (isBuilt) await run(folder, BUILD, offline);
  const url = await serve(t, folder, isBuilt ? START : DEVELOP, offline);
  // In development, a route is compiled on its first request, which can take longer than a browser test waits.
  for (const route of ['/', '/about', '/support', '/api/chat']) await (await fetch(new URL(route, url))).arrayBuffer();
  return url;
}

/**
 * The route cannot resume, so only a stream that stays open through the link and the reload gives the whole answer.
 * Gives the console's errors and warnings.
 */
export async function askAcrossPages({ context, open }, url, model) {
  const tokens = [];
  context.on('request', (request) => {
    if (request.method() === 'POST' && request.url().endsWith('/api/chat'))
      tokens.push(request.headers().authorization);
  });
  const tab = await open(url);
  await tab.click('Open chat');
  await tab.send('Question');
  const completion = (await model.completion()).say('One, ');
  await tab.untilAnswer('One, ', 'streaming');
  assert.equal(await tab.runsIn(), 'service-worker');

  await tab.page.getByRole('link', { name: 'About' }).click();
  await tab.page.getByRole('heading', { name: 'About us' }).waitFor();
  completion.say('two, ');
  await tab.untilShown('One, two,');
  await tab.reload();
  completion.finish('three.');

  await tab.untilTranscript(turn('Question', 'One, two, three.'));
  await tab.untilShown('One, two, three.');
  await untilEqual(() => tokens, [`Bearer ${TOKEN}`]);
  assert.equal(model.completions.length, 1);
  return complaintsOf(tab);
}

/** As `askAcrossPages`, on the page that has useChat and the durable transport. */
export async function askUnderUseChat({ open }, url, model) {
  const tab = await open(new URL('/support', url).href);
  const { page } = tab;
  const untilShown = (...texts) => untilEqual(() => page.locator('form p').allTextContents(), texts, 'the messages');
  const workers = () =>
    page.evaluate(async () => (await navigator.serviceWorker.getRegistrations()).map(({ scope }) => scope).join());
  // The worker is registered once the page has been hydrated and has connected.
  await until(async () => /agent-chat-sw-relay/.test(await workers()), 'the worker of the transport');
  const asked = model.completions.length;
  await page.locator('input[name=text]').fill('Question');
  await page.keyboard.press('Enter');
  const completion = (await model.completion(asked)).say('One, ');
  await untilShown('Question', 'One, ');
  await tab.reload();
  await untilShown('Question', 'One, ');
  completion.finish('two.');
  await untilShown('Question', 'One, two.');
  assert.equal(model.completions.length, asked + 1);
  return complaintsOf(tab);
}

function complaintsOf(tab) {
  return tab.console.filter(({ type }) => type === 'error' || type === 'warning').map(({ text }) => text);
}

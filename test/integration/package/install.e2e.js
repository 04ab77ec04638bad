// `npm run test:package`: the package as users get it. It needs git, a POSIX shell and the package registry.
// The tools that only this needs are pinned in app/package.json and next-app/package.json.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { test as nodeTest } from 'node:test';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { saveFiles, snippetsOf } from '../../support/snippets.js';
import { acrossNavigation, footprintOf, NO_FOOTPRINT, untilAtRest, warnings } from '../../e2e/embed/support.js';
import { chatHtml, test, until } from '../../support/e2e.js';
import { startModel } from '../../support/model-server.js';
import { emptyFolder, lazily, PLACEHOLDER, ROOT, run, serve } from './consumer.js';
import { askAcrossPages, askUnderUseChat, makeNextApp, serveNextApp } from './next-app.js';

/** Installs and builds are part of these tests. */
const SLOW = { timeout: 900_000 };

/** In bytes of gzip. It catches accidents, such as a static import of the panel, and is not a budget. */
const CLOSED_LAUNCHER_ALARM = 19_000;

const tarball = lazily(async () => {
  const folder = emptyFolder();
  return path.join(folder, (await run(ROOT, `npm pack --silent --pack-destination "${folder}"`)).trim());
});

/** A repository of the files as they are now, committed or not. */
async function gitUrl() {
  const folder = emptyFolder();
  const author = '-c user.name=test -c user.email=test@example.com -c commit.gpgsign=false';
  await run(folder, `git init -q; git --work-tree="${ROOT}" add -A; git ${author} commit -qm Snapshot`);
  return `git+${pathToFileURL(folder)}`;
}

const app = lazily(async () => {
  const folder = emptyFolder();
  cpSync(new URL('app', import.meta.url), folder, { recursive: true });
  await run(folder, `npm install --no-audit --no-fund --prefer-offline "${await tarball()}"`);
  return folder;
});

/** The code blocks of a page of the docs in one language, which these tests run as they stand. */
function codeIn(page, language) {
  return snippetsOf(`docs/${page}`).flatMap((snippet) => (snippet.language === language ? snippet.code : []));
}

/** Goes on as docs/page-tools.md does, in the folder that getting started has left. */
function addFirstTool(folder) {
  const page = path.join(folder, 'public/index.html');
  const [script] = codeIn('page-tools.md', 'html');
  writeFileSync(
    page,
    readFileSync(page, 'utf8').replace('</agent-chat>', () => `</agent-chat>\n${script}`),
  );
  writeFileSync(path.join(folder, 'agent.mjs'), codeIn('page-tools.md', 'js')[0]);
}

/** Goes on as docs/site-tools.md does. */
function addSiteTools(folder) {
  const [, form] = codeIn('site-tools.md', 'html');
  const [page] = codeIn('getting-started.md', 'html');
  writeFileSync(path.join(folder, 'public/index.html'), page.replace(/<agent-chat .*/, form));
  saveFiles(snippetsOf('docs/site-tools.md'), folder);
}

for (const [source, locate] of [
  ['a tarball', tarball],
  ['a git URL', gitUrl],
]) {
  test(`getting started and both kinds of tools work word for word, from ${source}`, SLOW, async ({ open }, t) => {
    const [install, start] = codeIn('getting-started.md', 'sh');
    assert.ok(install.includes(PLACEHOLDER));
    const folder = emptyFolder();
    await run(folder, install.replace(PLACEHOLDER, `"${await locate()}"`));
    writeFileSync(path.join(folder, 'public/index.html'), codeIn('getting-started.md', 'html')[0]);
    saveFiles(snippetsOf('docs/getting-started.md'), folder);

    const tab = await open(await serve(t, folder, start));
    await tab.send('Hello');
    await tab.untilShown('1 2');
    await tab.page.getByRole('link', { name: 'another page' }).click();
    await tab.page.waitForURL(/\?/);
    await tab.untilAnswer(Array.from({ length: 40 }, (_, index) => `${index + 1} `).join(''), 'done');
    assert.equal(await tab.runsIn(), 'service-worker');

    addFirstTool(folder);
    await tab.goto(await serve(t, folder, start));
    await tab.send('gold');
    await tab.untilAnswer('The page is now gold.', 'done');
    assert.equal(await tab.page.evaluate(() => document.body.style.backgroundColor), 'gold');
    await tab.send('Hello');
    await tab.untilAnswer('That is not a colour.', 'done');

    addSiteTools(folder);
    await tab.goto(await serve(t, folder, start));
    await tab.click('Open chat');
    await tab.send('A-17');
    const sent = tab.page.waitForRequest((request) => request.isNavigationRequest());
    await tab.click('Approve');
    assert.equal((await sent).postData(), 'order=A-17');
    await tab.untilAnswer('I have sent A-17.', 'done');
    assert.deepEqual(tab.console, []);

    await run(folder, `node --input-type=module -e "import 'agent-chat'; import 'agent-chat/client'"`);
  });
}

const nextApp = lazily(async () => makeNextApp(await tarball()));

for (const [mode, isBuilt] of [
  ['development', false],
  ['its build', true],
]) {
  test(
    `the Next.js recipes, with the element and with useChat, work word for word in ${mode}`,
    SLOW,
    async (world, t) => {
      const model = await startModel();
      t.after(() => model.close());
      const url = await serveNextApp(t, await nextApp(), model, { isBuilt });
      const complaints = [...(await askAcrossPages(world, url, model)), ...(await askUnderUseChat(world, url, model))];
      assert.deepEqual(isBuilt ? complaints : complaints.filter((text) => !text.startsWith('Lit is in dev mode')), []);
    },
  );
}

async function serveVite(t, command, main, attributes) {
  const folder = await app();
  const head = '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/main.js"></script>';
  writeFileSync(path.join(folder, 'index.html'), head + chatHtml(attributes));
  writeFileSync(path.join(folder, 'main.js'), main);
  if (command === 'preview') await run(folder, 'npx --no vite build --base /shop/');
  return serve(t, folder, `node_modules/.bin/vite ${command} --base /shop/ --host 127.0.0.1 --port 0`);
}

const [BARE_IMPORT, WITH_WORKER] = codeIn('embedding.md', 'js').filter((block) =>
  block.startsWith("import 'agent-chat';"),
);

for (const [mode, command] of [
  ['development', 'dev'],
  ['its build', 'preview'],
]) {
  for (const [worker, main, file] of [
    ["its protocol's worker", BARE_IMPORT, /agent-chat-sw-flowai/],
    ['the worker that it names', WITH_WORKER, /agent-chat-sw(-[\w-]{8})?\.js/],
  ]) {
    test(`a Vite app under a sub-path serves ${worker} in ${mode}`, SLOW, async ({ startAgent, open }, t) => {
      const agent = await startAgent('none');
      const tab = await open(await serveVite(t, command, main, agent.attributes));
      await acrossNavigation(tab, agent, 'service-worker', () => tab.reload());
      const { workers } = await footprintOf(tab);
      assert.equal(workers.length, 1);
      assert.match(workers[0], file);

      await tab.send('Code, please');
      (await agent.run(1)).finish('```js\nconst one = 1;\n```');
      await until(() => tab.chat.locator('pre code span span').count(), 'the lazy highlighter');
      assert.deepEqual(warnings(tab), []);
    });
  }
}

test("a closed launcher in Vite's build stays small, and stores nothing", SLOW, async ({ open }, t) => {
  const url = await serveVite(t, 'preview', BARE_IMPORT, { endpoint: '/api/chat', launcher: true });
  const tab = await open();
  const bodies = [];
  tab.page.on('response', (response) => /\.js$/.test(response.url()) && bodies.push(response.body()));
  await tab.goto(url);
  await untilAtRest(tab);
  const total = (await Promise.all(bodies)).reduce((sum, body) => sum + gzipSync(body, { level: 9 }).length, 0);
  t.diagnostic(`${total} bytes in ${bodies.length} files`);
  assert.ok(total <= CLOSED_LAUNCHER_ALARM, `It is ${total} bytes of gzip`);
  assert.deepEqual(await footprintOf(tab), NO_FOOTPRINT);
});

for (const [what, command] of [
  ['the types compile for the DOM and for React', 'tsc'],
  ['the types compile for a worker', 'tsc -p tsconfig.worker.json'],
  ["the types check Vue's templates", 'vue-tsc -p tsconfig.vue.json'],
]) {
  nodeTest(what, SLOW, async () => assert.equal(await run(await app(), `node_modules/.bin/${command}`), ''));
}

nodeTest('publint has no complaint', SLOW, async () => {
  assert.match(await run(await app(), `node_modules/.bin/publint --strict "${await tarball()}"`), /All good/);
});

nodeTest('the types resolve for Node and for bundlers', SLOW, async () => {
  // The package has modules only. Its built worker and its sandbox are files to serve, not to import.
  const options = '--profile esm-only --exclude-entrypoints agent-chat-sw.js agent-chat-sandbox.html';
  const report = await run(await app(), `node_modules/.bin/attw "${await tarball()}" ${options}`);
  // It fails on any problem, but passes a package that has no types at all.
  assert.match(report, /"agent-chat\/client"/);
});

nodeTest('the manifest follows the custom-elements schema', SLOW, async () => {
  const require = createRequire(path.join(await app(), 'package.json'));
  const validator = new (require('ajv'))({ strict: false });
  const manifest = require('agent-chat/custom-elements.json');
  assert.ok(validator.validate(require('custom-elements-manifest'), manifest), validator.errorsText());
  assert.equal(manifest.modules[0].declarations[0].tagName, 'agent-chat');
});

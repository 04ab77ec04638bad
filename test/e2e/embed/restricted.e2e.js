// Places where the platform withholds workers, storage or an origin.
import assert from 'node:assert/strict';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { chromeArgs, findChrome } from '../../support/chrome.js';
import { test, until } from '../../support/e2e.js';
import { askNext } from '../../support/steps.js';
import { acrossNavigation, begin, finish, SCRIPT, warnings } from './support.js';

/** A name other than localhost makes a page insecure. The mapping keeps its requests on loopback. */
const ON_PLAIN_HTTP = {
  onDisk: true,
  context: { args: [...chromeArgs, '--host-resolver-rules=MAP *.test 127.0.0.1', '--no-proxy-server'] },
};

const renamed = (url, name) => url.replace('127.0.0.1', name);

async function openInsecure({ site, startAgent, open }, kind, page) {
  const agent = await startAgent(kind, { site });
  const attributes = { ...agent.attributes, endpoint: new URL(agent.attributes.endpoint).pathname };
  const nextPage = () => renamed(site.page({ ...page, attributes }), 'shop.test');
  const tab = await open(nextPage());
  assert.equal(await tab.page.evaluate(() => isSecureContext), false);
  return { agent, tab, nextPage };
}

/** Opens a page with the chat in a frame, and points the tab's helpers into the frame. */
async function openFramed({ site, open }, frameAttributes) {
  const host = () =>
    site.page({ script: null, attributes: null, body: `<iframe ${frameAttributes} height="500"></iframe>` });
  const tab = await open(host());
  tab.chat = tab.page.frameLocator('iframe').locator('agent-chat');
  return { tab, leave: () => tab.goto(host()) };
}

async function chatsInMemory(tab, agent) {
  await finish(tab, agent, await begin(tab, agent));
  assert.equal(await tab.runsIn(), 'page');
  await tab.untilShown('History is not saved');
  await askNext(tab, agent);
}

test('on plain HTTP, the next page rejoins the answer', ON_PLAIN_HTTP, async (world) => {
  const { agent, tab, nextPage } = await openInsecure(world, 'snapshot');
  await acrossNavigation(tab, agent, 'page', () => tab.goto(nextPage()));
  assert.match(await until(() => warnings(tab)[0]), /HTTPS/);

  const second = await world.open(nextPage());
  await askNext(second, agent);
  await tab.untilAnswer('Next answer.', 'done');
  assert.equal(agent.count('send'), 2);
});

test('on plain HTTP, a script from another origin gets a shared worker', ON_PLAIN_HTTP, async (world) => {
  const script = renamed((await world.startSite()).origin, 'cdn.test') + SCRIPT;
  const { agent, tab, nextPage } = await openInsecure(world, 'none', { script });
  await acrossNavigation(tab, agent, 'shared-worker', () => tab.goto(nextPage()));
});

test("a third-party frame keeps its answer across the host's navigation", async (world) => {
  const agent = await world.startAgent('none');
  const frame = renamed((await world.startSite()).page({ attributes: agent.attributes }), 'localhost');
  const { tab, leave } = await openFramed(world, `src="${frame}"`);
  await acrossNavigation(tab, agent, 'service-worker', leave);
});

test("a frame written with srcdoc keeps its answer across the host's navigation", async (world) => {
  const agent = await world.startAgent('snapshot');
  const { origin } = await world.startSite();
  const html = `<script src='${origin}${SCRIPT}'></script><agent-chat endpoint='${agent.attributes.endpoint}'></agent-chat>`;
  const { tab, leave } = await openFramed(world, `srcdoc="${html}"`);
  await acrossNavigation(tab, agent, 'shared-worker', leave);
});

for (const place of ['the site', 'another origin']) {
  test(`a sandboxed frame chats in memory and says so, with the script on ${place}`, async (world) => {
    const agent = await world.startAgent();
    const { origin } = place === 'the site' ? world.site : await world.startSite();
    const frame = world.site.page({ script: origin + SCRIPT, attributes: agent.attributes });
    const { tab } = await openFramed(world, `sandbox="allow-scripts" src="${frame}"`);
    await chatsInMemory(tab, agent);
  });
}

test(
  'a browser that blocks site data chats in memory and says so',
  { needsFullChrome: 'site settings' },
  async (world, t) => {
    const profile = await mkdtemp(path.join(os.tmpdir(), 'agent-chat-profile-'));
    t.after(() => rm(profile, { recursive: true, force: true, maxRetries: 5 }));
    await mkdir(path.join(profile, 'Default'));
    const blocked = { profile: { default_content_setting_values: { cookies: 2 } } };
    await writeFile(path.join(profile, 'Default/Preferences'), JSON.stringify(blocked));
    await world.context.close();
    world.context = await chromium.launchPersistentContext(profile, {
      executablePath: await findChrome(),
      args: chromeArgs,
    });
    world.context.on('weberror', (event) => world.pageErrors.push(String(event.error())));

    for (const { origin } of [world.site, await world.startSite()]) {
      const agent = await world.startAgent();
      const tab = await world.open({ script: origin + SCRIPT, attributes: agent.attributes });
      await assert.rejects(
        tab.page.evaluate(() => localStorage.length),
        /SecurityError/,
      );
      await chatsInMemory(tab, agent);
    }
  },
);

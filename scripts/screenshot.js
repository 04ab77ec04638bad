// Takes the pictures of the README and the docs, from the built element and the demo's scripted agents.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { chromeArgs, findChrome } from '../test/support/chrome.js';
import { demoApp } from '../test/support/demo.js';
import { chatHtml, startSite } from '../test/support/site.js';
import { Tab } from '../test/support/tab.js';
import { mountPlayers } from '../test/e2e/ui/support.js';

const inDocs = (name) => fileURLToPath(new URL(`../docs/${name}`, import.meta.url));
const STYLE = `<style>
  body { display: flex; gap: 20px; margin: 0 }
  agent-chat { flex: 1; height: 100vh }
</style>`;

async function takeThemes(browser, site) {
  const players = mountPlayers(site);
  const [left, right] = ['inkeep', 'openai'].map((name) => players.find((one) => one.attributes.protocol === name));
  const tab = await Tab.open(await browser.newContext({ viewport: { width: 900, height: 690 } }));
  await tab.goto(
    site.page({
      head: STYLE,
      attributes: { ...left.attributes, theme: 'light', heading: 'Billing', threads: true, attachments: true },
      body: chatHtml({ ...right.attributes, theme: 'dark', heading: 'Analytics', feedback: true }),
    }),
  );
  await tab.element(1).send(right.prompt);
  await tab.element(1).button('Good answer').waitFor();
  await tab.send(left.prompt);
  await tab.button('Approve').waitFor();
  await tab.composer.blur();
  await tab.page.screenshot({ path: inDocs('screenshot.png'), omitBackground: true, animations: 'disabled' });
}

async function takeShop(browser, shop) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  await page.goto(`http://127.0.0.1:${shop.address().port}/`);
  await page.getByRole('button', { name: /Find me a lamp/ }).click();
  await page.waitForURL('**/products/linen');
  await page.getByRole('button', { name: 'Approve' }).waitFor();
  await page.mouse.move(0, 0);
  await page.screenshot({ path: inDocs('shop.png'), animations: 'disabled' });
}

const site = await startSite();
const shop = createServer(demoApp()).listen(0, '127.0.0.1');
await once(shop, 'listening');
const browser = await chromium.launch({ executablePath: await findChrome(), args: chromeArgs });
try {
  await takeThemes(browser, site);
  await takeShop(browser, shop);
} finally {
  await browser.close();
  await site.close();
  shop.close();
}

// Takes the README's picture: the built element in front of two of the demo's scripted agents.
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { chromeArgs, findChrome } from '../test/support/chrome.js';
import { chatHtml, startSite } from '../test/support/site.js';
import { Tab } from '../test/support/tab.js';
import { mountPlayers } from '../test/ui/support.js';

const PICTURE = fileURLToPath(new URL('../docs/screenshot.png', import.meta.url));
const STYLE = `<style>
  body { display: flex; gap: 20px; margin: 0 }
  agent-chat { flex: 1; height: 100vh }
</style>`;

const site = await startSite();
const browser = await chromium.launch({ executablePath: await findChrome(), args: chromeArgs });
try {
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
  await tab.page.screenshot({ path: PICTURE, omitBackground: true, animations: 'disabled' });
} finally {
  await browser.close();
  await site.close();
}

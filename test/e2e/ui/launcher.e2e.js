import assert from 'node:assert/strict';
import { test, untilEqual } from '../../support/e2e.js';
import { focused, frames, openChat, paragraphs } from './support.js';

test('the launcher opens to the composer, stays open across navigation, and closes on Escape', async (world) => {
  const { tab } = await openChat(world, { launcher: true, heading: 'Support' });
  const dialog = tab.chat.getByRole('dialog', { name: 'Support' });
  assert.equal(await dialog.count(), 0);
  await tab.click('Open chat');
  await untilEqual(() => focused(tab), 'Message', 'the focus');
  await tab.reload();
  await dialog.waitFor();
  assert.ok(await tab.page.evaluate(() => document.activeElement === document.body), 'it takes no focus');
  await tab.composer.press('Escape');
  await untilEqual(() => focused(tab), 'Open chat', 'the focus');
  await tab.reload();
  await tab.button('Open chat').waitFor();
  assert.equal(await dialog.count(), 0);
});

test('an answer that arrives while closed is marked, on later pages too, until it is seen', async (world) => {
  const { agent, tab } = await openChat(world, { launcher: true, open: true });
  await tab.send('Question');
  const run = await agent.run();
  await tab.click('Close chat');
  await tab.button('Open chat').waitFor();
  run.finish('Here it is.');
  await tab.button('Open chat, new answer').waitFor();
  await tab.goto(world.site.page({ attributes: { ...agent.attributes, launcher: true } }));
  await tab.click('Open chat, new answer');
  await tab.untilShown('Here it is.');
  await tab.click('Close chat');
  await tab.button('Open chat').waitFor();
});

const phone = { context: { viewport: { width: 320, height: 640 }, hasTouch: true, isMobile: true } };

test('on a phone the panel fills the screen, holds the focus and keeps above the keyboard', phone, async (world) => {
  const { agent, tab } = await openChat(world, { launcher: true }, { body: '<a href="/">A link behind it</a>' });
  await tab.click('Open chat');
  await tab.send('Question');
  (await agent.run()).finish(paragraphs(30), 'Last words');
  await tab.button('Regenerate').waitFor();
  const dialog = tab.chat.getByRole('dialog');
  await untilEqual(() => dialog.boundingBox(), { x: 0, y: 0, width: 320, height: 640 }, 'the panel');
  await tab.button('Send').press('Tab');
  assert.equal(await focused(tab), 'New conversation');

  // A keyboard shrinks the visual viewport alone, which a headless browser cannot be made to do.
  await tab.page.evaluate(() => {
    Object.defineProperty(visualViewport, 'height', { value: 340 }).dispatchEvent(new Event('resize'));
  });
  await frames(tab);
  for (const locator of [tab.composer, tab.chat.getByRole('log').getByText('Last words')]) {
    const { y, height } = await locator.boundingBox();
    assert.ok(y > 0 && y + height <= 340);
  }
});

// What a visitor reads and can take back, and the finish that a brand adds.
import assert from 'node:assert/strict';
import { converse, echo } from '../faults/support.js';
import { test, until } from '../../support/e2e.js';
import { turn } from '../../support/steps.js';
import { assertAccessible, openChat, openRun } from './support.js';

const cause = (tab) => tab.chat.locator('.cause').last().innerText();

test('without the list of conversations, New conversation can be undone, also on the next page', async (world) => {
  const { agent, tab } = await openChat(world);
  echo(agent);
  assert.equal(await tab.button('Back to the last conversation').count(), 0);
  await converse(tab, 'Keep me');
  for (let slip = 0; slip < 2; slip++) {
    await tab.click('New conversation');
    await tab.button('Back to the last conversation').waitFor();
  }
  await assertAccessible(tab, 'the way back');
  await tab.reload();
  await tab.click('Back to the last conversation');
  await tab.untilTranscript(turn('Keep me', 'Re: Keep me'));
});

for (const [status, body, shown] of [
  [404, '', 'The assistant is not available right now. Try again later.'],
  [403, '{"detail":"Your plan has ended"}', 'Your plan has ended\nThis was not allowed. Reloading the page may help.'],
  [413, '', 'That is more than the chat can take. Try again with less.'],
]) {
  test(`after a ${status}, the visitor reads what to do, and the developer the URL`, async (world) => {
    const { agent, tab } = await openChat(world);
    agent.answerNext('send', { status, headers: { 'content-type': 'application/json' }, body });
    await tab.send('Hello');
    assert.equal(await cause(tab), shown);
    assert.ok((await tab.chat.locator('.spoken').textContent()).includes(shown));
    const { message } = await tab.untilError();
    assert.match(message, new RegExp(`^http.* answered ${status}`));
    await until(() => JSON.stringify(tab.console).includes(`agent-chat: ${message}`), 'the console');

    await tab.evaluate((element) => void (element.operations = true));
    await until(async () => (await cause(tab)) === message, 'the whole message');
  });
}

test("an error is in the host's labels, and a set-up error shows a visitor no advice for developers", async ({
  open,
}) => {
  const tab = await open({ attributes: { endpoint: '/api/chat', protocol: 'unheard-of' } });
  assert.match((await tab.untilError()).message, /unheard-of/);
  await tab.evaluate((element) => void (element.labels = { unavailable: 'Gerade nicht erreichbar.' }));
  await until(
    async () => (await tab.chat.locator('.dock .notice').innerText()).trim() === 'Gerade nicht erreichbar.',
    'the notice',
  );
});

for (const kind of ['none', 'snapshot-missing']) {
  test(`"Reconnecting" does not flash before "interrupted" (${kind})`, async ({ startAgent, open }) => {
    const agent = await startAgent(kind);
    const tab = await open({ attributes: agent.attributes });
    await tab.send('Question');
    const run = await agent.run();
    run.say('Half');
    await tab.untilShown('Half');
    await tab.evaluate(({ shadowRoot }) => {
      // The page's timers stand still, so that a slow machine cannot make the reconnection last.
      window.setTimeout = () => 0;
      window.shown = '';
      const note = () => (window.shown += shadowRoot.textContent);
      new MutationObserver(note).observe(shadowRoot, { subtree: true, childList: true, characterData: true });
    });
    run.drop();
    await tab.untilShown('The connection was lost. Try again.');
    assert.doesNotMatch(await tab.page.evaluate(() => window.shown), /Reconnecting/);
  });
}

test('Stop takes the place of Send while the composer is empty, and a double click on Send does not stop', async (world) => {
  const { agent, tab } = await openChat(world);
  await tab.composer.fill('Question');
  const place = await tab.button('Send').boundingBox();
  await tab.button('Send').click();
  const run = await agent.run();
  assert.deepEqual(await tab.button('Stop').boundingBox(), place);
  assert.equal(await tab.button('Send').count(), 0);
  await tab.page.mouse.down({ clickCount: 2 });
  await tab.page.mouse.up({ clickCount: 2 });
  await tab.composer.fill('Next');
  await tab.button('Send').waitFor();
  await tab.button('Stop').waitFor();
  run.finish('Whole');
  await tab.untilAnswer('Whole', 'done');
});

test('each message has its time, which shows under the pointer', async (world) => {
  const { tab, run } = await openRun(world, { lang: 'en-GB' });
  run.finish('Answer');
  await tab.untilStatus('idle');
  const times = tab.chat.locator('time');
  await times.nth(1).waitFor();
  const read = () =>
    times.evaluateAll((all) => all.map((time) => [Date.parse(time.dateTime), getComputedStyle(time).opacity]));
  const [asked, answered] = (await tab.messages()).map(({ createdAt }) => createdAt);
  assert.deepEqual(await read(), [
    [asked, '0'],
    [answered, '0'],
  ]);
  await tab.chat.locator('.answer').hover();
  assert.deepEqual(await read(), [
    [asked, '1'],
    [answered, '1'],
  ]);
  assert.match(await times.first().innerText(), /\d\d?:\d\d$/);
});

test('a brand adds a subheading, an avatar, buttons of its own and an icon for the launcher', async (world) => {
  const { tab } = await openChat(world, { launcher: true, subheading: 'Answers in seconds' });
  await tab.evaluate((element) => {
    element.innerHTML = `<img slot="avatar" alt="Our fox" src="data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>">
      <a slot="header-actions" href="/help">Help</a><span slot="launcher-icon">?</span>`;
  });
  await tab.page.locator('[slot=launcher-icon]').click();
  await tab.untilShown('Answers in seconds');
  const header = await tab.chat.locator('.header').boundingBox();
  for (const slot of ['avatar', 'header-actions']) {
    const { y, height } = await tab.page.locator(`[slot=${slot}]`).boundingBox();
    assert.ok(y >= header.y && y + height <= header.y + header.height, slot);
  }
  assert.equal(await tab.page.locator('[slot=launcher-icon]').isVisible(), false);
  await assertAccessible(tab, 'a branded panel');
});

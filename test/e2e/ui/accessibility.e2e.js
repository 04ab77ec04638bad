import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { askApproval, assertAccessible, focused, frames, mountPlayers, openChat, openRun, PIXEL } from './support.js';

const MARKDOWN = `## Title\n\nA [link](https://a.test), \`code\` and ![a picture](https://a.test/p.png)\n\n> Quote\n
- [x] Done\n- [ ] Open\n\n|a|b|\n|-|-|\n|1|2|\n\n\`\`\`js\nconst a = 'b'; // ${'wide '.repeat(60)}\n\`\`\``;

/** Notes each text that a live region takes. */
const RECORD = `<script>
  spoken = [];
  const chat = document.querySelector('agent-chat');
  new MutationObserver((records) => {
    const regions = records.map(({ target }) => (target.closest ? target : target.parentElement)
      ?.closest('[aria-live], [role=log], [role=status], [role=alert]'));
    for (const region of new Set(regions)) {
      if (region && region.ariaLive !== 'off' && region.textContent) spoken.push(region.textContent);
    }
  }).observe(chat.shadowRoot, { subtree: true, childList: true, characterData: true });
</script>`;

const spoken = (tab) => frames(tab).then(() => tab.page.evaluate(() => window.spoken));

test('a screen reader hears the start and the finished answer once each, and nothing of history', async (world) => {
  const { tab, run } = await openRun(world, {}, { body: RECORD });
  await untilEqual(() => spoken(tab), ['Answering…'], 'what was spoken');
  for (let count = 1; count <= 200; count++) {
    run.say('word ');
    if (count % 20 === 0) await frames(tab, 1);
  }
  run.finish('**end**');
  await tab.button('Regenerate').waitFor();
  assert.deepEqual(await spoken(tab), ['Answering…', `${'word '.repeat(200)}end`]);
  assert.equal(await focused(tab), 'Message');

  await tab.reload();
  await tab.button('Regenerate').waitFor();
  assert.deepEqual(await spoken(tab), []);
  assert.ok(await tab.page.evaluate(() => document.activeElement === document.body));
});

const UNAVAILABLE = 'The assistant is not available right now. Try again later.';

for (const { ending, prepare, shown, said } of [
  {
    ending: 'answer',
    prepare: (agent) => (agent.onRun = (run) => run.finish('At once')),
    shown: 'At once',
    said: 'At once',
  },
  {
    ending: 'refusal',
    prepare: (agent) => agent.answerNext('send', { status: 404 }),
    shown: UNAVAILABLE,
    said: `Something went wrong\n${UNAVAILABLE}`,
  },
]) {
  test(`a first ${ending} that comes before the page has seen the run is spoken, once`, async (world) => {
    const { agent, url, tab } = await openChat(world, {}, { body: RECORD });
    prepare(agent);
    await tab.chat.locator('.welcome').waitFor();
    await tab.page.evaluate(() => {
      const { postMessage } = ServiceWorker.prototype;
      const released = new Promise((resolve) => (window.release = resolve));
      ServiceWorker.prototype.postMessage = function (...message) {
        released.then(() => postMessage.apply(this, message));
      };
    });
    const other = await world.open(url);
    await other.send('Question');
    await other.untilShown(shown);
    await other.untilStatus('idle');
    await tab.page.evaluate(() => window.release());
    await untilEqual(() => spoken(tab), [said], 'what was spoken');

    await tab.click('New conversation');
    await tab.click('Back to the last conversation');
    await tab.untilShown(shown);
    assert.deepEqual(await spoken(tab), [said]);
  });
}

test('an approval is announced once, and can be given with a reason by keyboard alone', async (world) => {
  const { agent, tab, run } = await openRun(world, {}, { body: RECORD });
  const { keyboard } = tab.page;
  await untilEqual(() => spoken(tab), ['Answering…'], 'what was spoken');
  askApproval(run);
  await tab.untilShown('A-17');
  assert.deepEqual(await spoken(tab), ['Answering…', 'Your decision is needed: Refund order']);
  assert.equal(await tab.chat.getByRole('textbox').count(), 1);
  await keyboard.press('Shift+Tab');
  assert.equal(await focused(tab), 'Add a reason');
  await keyboard.press('Enter');
  await keyboard.type('Within policy');
  await keyboard.press('Tab');
  assert.equal(await focused(tab), 'Approve');
  await keyboard.press('Enter');
  const { body } = await agent.request('send', 1);
  assert.match(JSON.stringify(body), /"approved":true,"reason":"Within policy"/);
  await untilEqual(() => focused(tab), 'Message', 'the focus');
});

test('the empty, answering, offline, failed, thread and launcher views pass axe', async (world) => {
  const attributes = { threads: true, attachments: true, feedback: true, suggestions: ['Hello'] };
  const { agent, tab } = await openChat(world, attributes);
  const picture = { name: 'a.png', mimeType: 'image/png', buffer: Buffer.from(PIXEL, 'base64') };
  await tab.chat.locator('[type=file]').setInputFiles(picture);
  await tab.untilShown('a.png');
  await assertAccessible(tab, 'empty');
  await tab.send('Question');
  (await agent.run()).finish(MARKDOWN);
  await tab.click('Good answer');
  await assertAccessible(tab, 'an answer');
  await tab.send('Again');
  (await agent.run(1)).say('Half').fail('The model is busy.');
  await tab.button('Retry').waitFor();
  await world.goOffline();
  await tab.send('Later');
  await tab.untilShown('Queued');
  await assertAccessible(tab, 'failed and offline');
  await world.goOnline();
  await tab.click('Conversations');
  await tab.click('Rename');
  await assertAccessible(tab, 'renaming');
  await tab.click('Cancel');
  await tab.click('Delete');
  await assertAccessible(tab, 'deleting');
  await tab.click('Conversations');
  await tab.evaluate((chat) => (chat.launcher = true));
  await tab.button('Open chat').waitFor();
  await assertAccessible(tab, 'closed');
  await tab.click('Open chat');
  for (const accent of ['gold', '#111', '#e60073', '#19a974']) {
    await tab.evaluate((chat, accent) => chat.style.setProperty('--agent-chat-accent', accent), accent);
    await assertAccessible(tab, `open, in ${accent}`);
  }
});

for (const operations of [false, true]) {
  const name = `every protocol's cards pass axe and fit 320 px, ${operations ? 'with' : 'without'} operations`;
  test(name, { context: { viewport: { width: 320, height: 4000 } }, timeout: 240_000 }, async ({ site, open }) => {
    const tab = await open();
    for (const { attributes, prompt } of mountPlayers(site)) {
      await tab.goto(site.page({ attributes: { ...attributes, operations, style: 'height: 3900px' } }));
      await tab.send(prompt);
      const choice = tab.chat.locator('.request').first();
      const isOver = async () => (await tab.messages())[1]?.status === 'done';
      while ((await until(async () => ((await choice.count()) ? 'asked' : isOver()), 'the scene')) === 'asked') {
        const card = await choice.elementHandle();
        // AgentFlow asks for an approval and an answer, and the others use the same two cards.
        if (attributes.protocol === 'agentflow') await assertAccessible(tab, 'a request');
        await choice.locator('[aria-label="Your answer"]').evaluateAll((all) => all.map((one) => (one.value = 'Yes')));
        await choice.getByRole('button').first().click();
        await card.waitForElementState('hidden');
      }
      const hasCards = (await tab.messages())[1].parts.some(({ type }) => type !== 'text');
      if (hasCards) await tab.chat.locator('summary').first().waitFor();
      await frames(tab);
      await tab.chat.locator('details').evaluateAll((all) => all.map((one) => (one.open = true)));
      await frames(tab);
      await assertAccessible(tab, attributes.protocol);
      const overflow = await tab.chat.getByRole('log').evaluate((log) => log.scrollWidth - log.clientWidth);
      assert.equal(overflow, 0, attributes.protocol);
    }
  });
}

test('reduced motion stops every animation', { context: { reducedMotion: 'reduce' } }, async (world) => {
  const { tab } = await openRun(world);
  await tab.chat.getByRole('img', { name: 'Answering…' }).waitFor();
  const animations = () => tab.evaluate((chat) => chat.shadowRoot.getAnimations().length);
  assert.equal(await animations(), 0);
  await tab.page.emulateMedia({ reducedMotion: 'no-preference' });
  assert.ok((await animations()) > 0);
});

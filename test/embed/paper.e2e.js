// What the chat puts on paper.
import assert from 'node:assert/strict';
import { echo } from '../faults/support.js';
import { test } from '../support/e2e.js';
import { frames, openChat, openRun, paragraphs, toolCall } from '../ui/support.js';

const questions = (count, prefix = 'Q') => Array.from({ length: count }, (_, index) => `${prefix}${index}`);
const exchanges = (texts) => texts.flatMap((text) => [text, `Re: ${text}`]);

/** Has the conversation, and then reloads, so that the screen has only its end. */
async function storeLong(tab, texts) {
  await tab.evaluate(async (chat, texts) => {
    for (const text of texts) await chat.send(text);
  }, texts);
  await tab.untilAnswer(`Re: ${texts.at(-1)}`, 'done');
  await tab.reload();
  await tab.button('Show earlier messages').waitFor();
}

const untilReadAhead = (tab) => tab.chat.locator('.earlier').waitFor({ state: 'attached' });

/** It really prints: with the medium only emulated, the chat would have time to load what it lacks. */
async function print(tab) {
  await tab.chat.locator('.content').evaluate((content) => {
    window.paper = matchMedia('print');
    window.paper.onchange = ({ matches }) => {
      if (!matches) return;
      const shown = [...content.querySelectorAll('.bubble, .answer')].filter((box) => box.checkVisibility());
      window.printed = {
        mark: getComputedStyle(content, '::before').content,
        messages: shown.map((box) => box.textContent.trim()),
      };
    };
  });
  await tab.page.pdf();
  return tab.page.evaluate(() => window.printed);
}

test('paper shows messages at full length, with no controls and no closed launcher', async (world) => {
  const head = '<style>agent-chat { height: 300px }</style>';
  const { agent, tab, run } = await openRun(world, { theme: 'dark' }, { head });
  run.finish(`${paragraphs(60)}\n\n\`\`\`\n${'word '.repeat(80)}\n\`\`\``);
  await tab.untilStatus('idle');
  await tab.page.emulateMedia({ media: 'print' });
  await frames(tab);
  assert.equal(await tab.chat.locator('button:visible, textarea:visible').count(), 0);
  const cut = await tab.chat
    .locator('.panel, .log, pre')
    .evaluateAll(
      (boxes) =>
        boxes.filter((box) => box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1).length,
    );
  assert.equal(cut, 0);
  assert.ok((await tab.chat.boundingBox()).height > 1000);
  assert.equal(
    await tab.chat.locator('.answer').evaluate((answer) => getComputedStyle(answer).color),
    'rgb(27, 27, 32)',
  );

  await tab.goto(world.site.page({ attributes: { ...agent.attributes, launcher: true } }));
  await tab.runsIn();
  assert.equal(await tab.chat.locator('.launcher').isVisible(), false);
});

test('paper shows the earlier messages that the screen has not loaded, each once', async (world) => {
  const { agent, tab } = await openChat(world);
  echo(agent);
  const texts = questions(75);
  const whole = { mark: 'none', messages: exchanges(texts) };
  await storeLong(tab, texts);
  await untilReadAhead(tab);
  assert.deepEqual(await print(tab), whole);
  assert.equal(await tab.chat.locator('.turn').count(), 20);

  await tab.button('Show earlier messages').evaluate((button) => button.click());
  await tab.chat.locator('.turn').nth(39).waitFor({ state: 'attached' });
  assert.deepEqual(await print(tab), whole);
});

test('paper shows a tool that only an earlier answer used', async (world) => {
  const { agent, tab, run } = await openRun(world);
  run.emit(...toolCall('a', 'search_orders', {}, 'One order')).finish('Found it.');
  await tab.untilAnswer('Found it.', 'done');
  echo(agent);
  await storeLong(tab, questions(22));
  await untilReadAhead(tab);
  // Chromium would wait for a script that is asked for as it prints.
  await tab.page.route('**/agent-chat-*.js', (route) => route.abort());
  const { messages } = await print(tab);
  assert.match(messages[1], /Search orders.*Found it/s);
});

test('paper shows the words of earlier messages whose cards could not be loaded', async (world) => {
  const { agent, tab, run } = await openRun(world);
  run.emit(...toolCall('a', 'search_orders', {}, 'One order')).finish('Found it.');
  await tab.untilAnswer('Found it.', 'done');
  echo(agent);
  await tab.page.route('**/agent-chat-cards-*', (route) => route.abort());
  const texts = questions(22);
  await storeLong(tab, texts);
  await untilReadAhead(tab);
  const { messages } = await print(tab);
  assert.deepEqual(messages.slice(1), ['Found it.', ...exchanges(texts)]);
});

test('paper shows nothing of the long conversation that was open before', async (world) => {
  const { agent, tab } = await openChat(world);
  echo(agent);
  await storeLong(tab, questions(22, 'First'));
  const [{ id: first }] = await tab.evaluate((chat) => chat.listConversations());
  await tab.evaluate((chat) => chat.newConversation());
  await storeLong(tab, questions(22, 'Second'));
  await untilReadAhead(tab);

  await tab.evaluate((chat, id) => chat.openConversation(id), first);
  await tab.untilAnswer('Re: First21', 'done');
  await frames(tab);
  await untilReadAhead(tab);
  assert.deepEqual(await print(tab), { mark: 'none', messages: exchanges(questions(22, 'First')) });
});

test('paper marks the place of earlier messages that could not be read', async (world) => {
  const { agent, tab } = await openChat(world);
  echo(agent);
  await tab.page.route('**/agent-chat-paper-*', (route) => route.abort());
  const texts = questions(22);
  await storeLong(tab, texts);
  await tab.chat.locator('.turn').nth(19).waitFor({ state: 'attached' });
  assert.deepEqual(await print(tab), { mark: '"[…]"', messages: exchanges(texts.slice(-20)) });
});

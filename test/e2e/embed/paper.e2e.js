// What the chat puts on paper.
import assert from 'node:assert/strict';
import { converse, echo } from '../faults/support.js';
import { test } from '../../support/e2e.js';
import { frames, mountPlayers, openChat, openRun, paragraphs, toolCall } from '../ui/support.js';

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
        saysLeftOut: content.innerText.startsWith('Earlier messages are left out.'),
        messages: shown.map((box) => box.textContent.trim()),
      };
      window.printedWords = content.closest('.panel').innerText.replaceAll('\u2060', '');
    };
  });
  await tab.page.pdf();
  return tab.page.evaluate(() => window.printed);
}

async function printedWords(tab) {
  await print(tab);
  return tab.page.evaluate(() => window.printedWords);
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
  const whole = { saysLeftOut: false, messages: exchanges(texts) };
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
  assert.deepEqual(await print(tab), { saysLeftOut: false, messages: exchanges(questions(22, 'First')) });
});

test('paper says that earlier messages are left out if they could not be read', async (world) => {
  const { agent, tab } = await openChat(world);
  echo(agent);
  // The worker never hears that the page asks for them.
  await tab.page.addInitScript(() => {
    const { postMessage } = ServiceWorker.prototype;
    ServiceWorker.prototype.postMessage = function (command, ...rest) {
      if (command.type !== 'older') postMessage.call(this, command, ...rest);
    };
  });
  const texts = questions(22);
  await storeLong(tab, texts);
  await tab.chat.locator('.turn').nth(19).waitFor({ state: 'attached' });
  assert.deepEqual(await print(tab), { saysLeftOut: true, messages: exchanges(texts.slice(-20)) });
});

test('paper shows the conversation, and not the list that covers it', async (world) => {
  const { agent, tab } = await openChat(world, { threads: true });
  echo(agent);
  await converse(tab, 'Hello');
  await tab.click('Conversations');
  await tab.button('Rename').waitFor();
  assert.match(await printedWords(tab), /^Hello\s+Re: Hello$/);
  await tab.button('Back to the conversation').waitFor();
});

test('paper shows a message as it was sent, and not the box in which it is being edited', async (world) => {
  const { agent, tab } = await openChat(world);
  echo(agent);
  await converse(tab, 'Hello');
  await tab.click('Edit');
  await tab.chat.locator('.editor textarea').fill('Half a thought');
  assert.equal(await tab.chat.locator('.bubble:visible').count(), 0);
  assert.deepEqual((await print(tab)).messages, ['Hello', 'Re: Hello']);
  await tab.page.emulateMedia({ media: 'print' });
  assert.equal(await tab.chat.locator('textarea:visible').count(), 0);
});

test("paper keeps a footnote's mark, and the description of a picture that was not loaded", async (world) => {
  const { tab, run } = await openRun(world);
  run.finish('Tents leak.[^rain]\n\n![A wet tent](https://pictures.example/tent.png)\n\n[^rain]: In a storm.');
  await tab.button('rain').waitFor();
  await tab.chat.getByRole('button', { name: /A wet tent/ }).waitFor();
  assert.match(await printedWords(tab), /Tents leak\.rain\s.*A wet tent/s);
});

test("paper shows a question's choices, and no field for the answer", async ({ site, open }) => {
  const { attributes, prompt } = mountPlayers(site).find((player) => player.attributes.protocol === 'agentflow');
  const tab = await open({ attributes });
  await tab.send(prompt);
  const question = tab.chat.locator('.request:has(.reply)');
  await question.waitFor();
  const choices = await question.locator('.choices button').allInnerTexts();
  assert.ok(choices.length > 1);
  const words = await printedWords(tab);
  for (const choice of choices) assert.ok(words.includes(choice), choice);
  await tab.page.emulateMedia({ media: 'print' });
  assert.equal(await tab.chat.locator('input:visible').count(), 0);
});

for (const later of [0, 22]) {
  test(`paper shows all that waits behind Show more, ${later} exchanges before the end`, async (world) => {
    const { agent, tab, run } = await openRun(world);
    const data = questions(300, 'Order ').map((name) => ({ name, total: 1 }));
    const sources = questions(30, 'Source ').map((title, index) => {
      return { type: 'source-url', sourceId: title, title, url: `https://sources.example/${index}` };
    });
    run.emit({ type: 'data-orders', data }, ...sources).finish('Here.');
    await tab.button('Show more').nth(1).waitFor();
    if (later) {
      echo(agent);
      await storeLong(tab, questions(later));
      await untilReadAhead(tab);
    }
    const rows = tab.chat.locator('tbody tr');
    const rowsOnScreen = await rows.count();
    assert.match(await printedWords(tab), /Order 299.*Source 29/s);
    assert.equal(await rows.count(), rowsOnScreen);
  });
}

const AS_WIDE_AS_PAPER = { context: { viewport: { width: 720, height: 1000 } } };

test('a table of many columns fits the paper, and one of few breaks no number', AS_WIDE_AS_PAPER, async (world) => {
  const { tab, run } = await openRun(world);
  const row = (cells) => `| ${cells.join(' | ')} |\n`;
  const table = (cells) => row(cells) + row(cells.map(() => '---')) + row(cells);
  run.finish(`${table(questions(14, '1234567.'))}\n${table(['1234567.89', 'Many words. '.repeat(60)])}`);
  await tab.untilStatus('idle');
  const tables = tab.chat.locator('table');
  await tables.nth(1).waitFor();
  await tab.page.emulateMedia({ media: 'print' });
  await frames(tab);
  const { x, width } = await tables.first().boundingBox();
  assert.ok(x + width <= 720, `The table ends at ${x + width}`);
  const number = tables.last().locator('td').first();
  const lines = await number.evaluate((cell) => {
    const range = new Range();
    range.selectNodeContents(cell);
    return new Set([...range.getClientRects()].map(({ top }) => top)).size;
  });
  assert.equal(lines, 1);
});

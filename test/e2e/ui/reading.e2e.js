import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { frames, openChat, openRun, paragraphs, toolCall } from './support.js';

const logOf = (tab) => tab.chat.getByRole('log');
const gapOf = (tab) => logOf(tab).evaluate((log) => Math.round(log.scrollHeight - log.scrollTop - log.clientHeight));
const topOf = async (tab, text) => Math.round((await tab.chat.getByText(text, { exact: true }).boundingBox()).y);

async function say(tab, run, word) {
  run.say(paragraphs(6, word));
  await tab.untilShown(`${word} 5`);
  await frames(tab);
}

/** Waits for a smooth scroll to end, and says where. */
async function restingTop(tab) {
  for (let last; ; await frames(tab, 6)) {
    const top = await logOf(tab).evaluate((log) => log.scrollTop);
    if (top === last) return top;
    last = top;
  }
}

test('the view follows an answer until the reader scrolls up, and never scrolls the page', async (world) => {
  const { tab, run } = await openRun(world, {}, { body: '<p style="height: 3000px">More of the page</p>' });
  const { mouse } = tab.page;
  const touch = await world.context.newCDPSession(tab.page);
  // With nothing to scroll yet, this must not count as leaving the end.
  await logOf(tab).press('ArrowUp');
  run.say(paragraphs(40));
  const ways = {
    Wheel: () => mouse.move(300, 300).then(() => mouse.wheel(0, -20)),
    Key: () => logOf(tab).press('ArrowUp'),
    Scrollbar: () => logOf(tab).evaluate((log) => (log.scrollTop -= 20)),
    async Touch() {
      const at = (type, y) => touch.send('Input.dispatchTouchEvent', { type, touchPoints: y ? [{ x: 300, y }] : [] });
      await at('touchStart', 300);
      for (let y = 305; y <= 340; y += 5) await at('touchMove', y);
      await at('touchCancel');
    },
  };
  const returns = [
    () => mouse.wheel(0, 400),
    () => tab.click('Jump to latest'),
    () => logOf(tab).evaluate((log) => (log.scrollTop = log.scrollHeight)),
    () => tab.send('Another'),
  ];
  for (const [name, scrollUp] of Object.entries(ways)) {
    await say(tab, run, `Before${name}`);
    assert.equal(await gapOf(tab), 0, `following before ${name}`);
    await scrollUp();
    await until(async () => (await gapOf(tab)) > 5, `${name} to scroll`);
    const top = await restingTop(tab);
    await say(tab, run, `After${name}`);
    assert.equal(await restingTop(tab), top, `held after ${name}`);
    await returns.shift()();
    await untilEqual(() => gapOf(tab), 0, 'the gap');
    await restingTop(tab);
  }
  await say(tab, run, 'Last');
  assert.equal(await gapOf(tab), 0);
  assert.equal(await tab.page.evaluate(() => scrollY), 0);
});

test('older turns load on scrolling up, and the position survives that, navigation and a move', async (world) => {
  const { agent, tab } = await openChat(world);
  agent.onRun = (run) => run.finish(`Answer to ${run.prompt}`);
  await tab.evaluate(async (chat) => {
    for (let count = 0; count < 45; count++) await chat.send(`Q${count}`);
  });
  await tab.untilAnswer('Answer to Q44', 'done');
  await tab.reload();
  await tab.untilShown('Answer to Q44');
  await untilEqual(() => gapOf(tab), 0, 'the gap');
  const [[, , first], ...rest] = await tab.transcript();
  assert.ok(rest.length < 60, 'only the tail is loaded');

  const before = await logOf(tab).evaluate((log) => {
    log.scrollTop = 0;
    return Math.round(log.querySelector('[part=user-message]').getBoundingClientRect().top);
  });
  await tab.untilShown('Answer to Q10');
  await frames(tab);
  assert.equal(await topOf(tab, first), before);

  await logOf(tab).evaluate((log) => (log.scrollTop -= 700));
  await frames(tab);
  const place = await topOf(tab, 'Q20');
  await tab.reload();
  await untilEqual(() => topOf(tab, 'Q20'), place, 'the place after a reload');
  await tab.evaluate((chat) => document.body.append(chat));
  await frames(tab);
  assert.equal(await topOf(tab, 'Q20'), place);
});

test('after a reload, the turns that fill the view are painted before the others', async (world) => {
  const { agent, tab } = await openChat(world);
  for (let turn = 0; turn < 4; turn++) {
    await tab.send(`Q${turn}`);
    (await agent.run(turn)).finish(paragraphs(16, `Answer ${turn}`));
    await tab.untilShown(`Answer ${turn} 15`);
    await tab.untilStatus('idle');
  }
  await tab.page.addInitScript(() => {
    const { attachShadow } = Element.prototype;
    Element.prototype.attachShadow = function (options) {
      const root = attachShadow.call(this, options);
      new MutationObserver(() => {
        const [log, turns] = [root.querySelector('.log'), root.querySelectorAll('.turn').length];
        if (turns) window.firstDrawn ??= { turns, isFull: log.scrollHeight > log.clientHeight };
      }).observe(root, { childList: true, subtree: true });
      return root;
    };
  });
  await tab.reload();
  await tab.untilShown('Answer 0 15');
  assert.deepEqual(await tab.page.evaluate(() => window.firstDrawn), { turns: 2, isFull: true });
  await untilEqual(() => gapOf(tab), 0, 'the gap');
});

test('a selection survives more text, the closing fence and the end of the answer', async (world) => {
  const { tab, run } = await openRun(world);
  const selected = () => tab.page.evaluate(() => getSelection().toString());
  async function select(word) {
    await tab.untilShown(word);
    await logOf(tab).evaluate((log, word) => {
      const walker = document.createTreeWalker(log, NodeFilter.SHOW_TEXT);
      while (!walker.nextNode().data.includes(word));
      const start = walker.currentNode.data.indexOf(word);
      getSelection().setBaseAndExtent(walker.currentNode, start, walker.currentNode, start + word.length);
    }, word);
  }
  async function survives(word, text, shown) {
    run.say(text);
    await tab.untilShown(shown);
    assert.equal(await selected(), word);
  }
  run.say('A finished paragraph.\n\nA growing one');
  await select('finished');
  await survives('finished', ' gets longer', 'gets longer');
  await select('growing');
  await survives('growing', ' and **bolder**.\n\n```js\nconst chosen = 1;\n', 'chosen');
  await select('chosen');
  await survives('chosen', 'const other = 2;\n', 'other');
  await survives('chosen', '```\n\nAfterwards', 'Afterwards');
  run.finish();
  await tab.button('Regenerate').waitFor();
  assert.equal(await selected(), 'chosen');
});

test('a long answer renders at most once a frame, and leaves finished blocks and the typing alone', async (world) => {
  const { agent, tab, run: first } = await openRun(world);
  first.finish('An earlier answer.');
  await tab.untilAnswer('An earlier answer.', 'done');
  await tab.send('Again');
  const run = (await agent.run(1)).say('A finished block.\n\nThe next one.\n\nThe open one');
  await tab.untilShown('The open one');
  await tab.evaluate((chat) => {
    const seen = (window.seen = { mostRenders: 0, mutations: 0 });
    let renders = 0;
    // Frames are told apart by their callbacks, since the timeline's clock can give one value twice.
    (function nextFrame() {
      renders = 0;
      requestAnimationFrame(nextFrame);
    })();
    chat.addController({ hostUpdated: () => (seen.mostRenders = Math.max(seen.mostRenders, ++renders)) });
    const observer = new MutationObserver((records) => (seen.mutations += records.length));
    window.block = [...chat.shadowRoot.querySelectorAll('p')].find((p) => p.textContent === 'A finished block.');
    for (const node of [chat.shadowRoot.querySelector('.turn'), window.block]) {
      observer.observe(node, { subtree: true, childList: true, characterData: true, attributes: true });
    }
  });
  const typing = tab.composer.pressSequentially('typed meanwhile');
  for (let count = 1; count <= 10_000; count++) {
    run.say(count % 40 ? 'ten chars ' : 'the end.\n\n');
    if (count % 200 === 0) await frames(tab, 1);
  }
  run.finish('Last words.');
  await typing;
  await tab.untilShown('Last words.');
  assert.deepEqual(await tab.page.evaluate(() => window.seen), { mostRenders: 1, mutations: 0 });
  assert.ok(await tab.page.evaluate(() => window.block.isConnected));
  assert.equal(await tab.composer.inputValue(), 'typed meanwhile');
});

test('an open card and the focus survive streaming, and nothing moves once the answer is done', async (world) => {
  const { tab, run } = await openRun(world, { operations: true });
  run.emit(...toolCall('a', 'look_up', { city: 'Lisbon' }));
  const summary = tab.chat.locator('summary', { hasText: 'look_up' });
  await summary.waitFor();
  assert.equal(await tab.chat.getByText('Lisbon').count(), 0, 'a closed card has no content');
  await summary.press('Enter');
  await tab.untilShown('Lisbon');
  run.emit({ type: 'tool-output-available', toolCallId: 'a', output: 'Sunny' }).finish('It is warm.');
  await tab.button('Regenerate').waitFor();
  await tab.untilShown('Sunny');
  assert.ok(await summary.evaluate((summary) => summary.matches(':focus')));
  assert.equal(await tab.evaluate((chat) => chat.shadowRoot.getAnimations().length), 0);
});

import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { midAnswer } from '../../support/steps.js';
import { frames, openChat, openRun } from './support.js';

test('status and message events fire in a tab that gets no frames', async (world) => {
  const { agent, tab } = await openChat(world, {}, { head: '<script>requestAnimationFrame = () => 0</script>' });
  const startRun = agent.hold('send');
  await tab.evaluate((chat) => chat.send('Question'));
  await tab.untilStatus('sending');
  await startRun();
  const run = await agent.run();
  await tab.untilStatus('streaming');
  run.finish('Answer.');
  const message = await until(() => tab.details('message')[0], 'the message event');
  assert.deepEqual(message.parts, [{ type: 'text', text: 'Answer.' }]);
  const statuses = () => tab.details('status').map(({ status }) => status);
  await untilEqual(statuses, ['sending', 'streaming', 'idle'], 'the statuses');
});

test('run events reach an ancestor that reads them, and stop while nobody does', async (world) => {
  const { agent, tab } = await openChat(world);
  await tab.page.evaluate(() => {
    window.heard = [];
    addEventListener('agent-chat-event', (event) => window.heard.push(window.reads ? event.detail.delta : 'unread'));
  });
  async function play(index) {
    await tab.send('Question');
    const run = await agent.run(index);
    for (const letter of 'abcdefgh') await tab.untilAnswer(run.say(letter).text, 'streaming');
    const heard = await tab.page.evaluate(() => window.heard.splice(0));
    await tab.untilAnswer(run.finish().text, 'done');
    await tab.page.evaluate(() => ((window.heard = []), (window.reads = true)));
    return heard;
  }
  assert.ok((await play(0)).length < 6);
  assert.equal((await play(1)).join(''), 'abcdefgh');
});

test('properties count when set before the upgrade, after insertion, or just before send()', async (world) => {
  const agent = await world.startAgent('replay');
  const body = `<script>Object.assign(document.querySelector('agent-chat'), ${JSON.stringify(agent.attributes)},
    { heading: 'Early', labels: { send: 'Senden' } })</script><script src="/agent-chat/agent-chat.js"></script>`;
  const tab = await world.open({ script: null, body });
  await tab.untilShown('Early');
  await tab.composer.fill('One');
  await tab.click('Senden');
  (await agent.run()).finish('Answer.');
  await tab.page.evaluate(async (attributes) => {
    const chat = document.body.appendChild(document.createElement('agent-chat'));
    await new Promise((resolve) => setTimeout(resolve));
    await Object.assign(chat, attributes, { user: 'other', body: { model: 'late' } }).send('Two');
  }, agent.attributes);
  assert.equal((await agent.request('send', 1)).body.model, 'late');
  assert.deepEqual(tab.details('error'), []);
});

test('a missing endpoint is shown, fired and logged once, and the typed text outlasts a reload and the repair', async (world) => {
  const agent = await world.startAgent('replay');
  const tab = await world.open({ attributes: {} });
  await tab.untilTold('The assistant is not available', /No endpoint is set/);
  assert.equal((await tab.untilError()).code, 'config');
  await tab.send('Kept');
  await untilEqual(() => tab.composer.inputValue(), 'Kept', 'the draft');
  assert.equal(tab.console.filter(({ text }) => text.includes('No endpoint')).length, 1);
  await tab.reload();
  await untilEqual(() => tab.composer.inputValue(), 'Kept', 'the draft after a reload');
  await tab.send('Kept');
  await tab.evaluate((chat, attributes) => void Object.assign(chat, attributes), agent.attributes);
  await tab.untilShown('How can I help?');
  assert.equal(await tab.chat.getByText('No endpoint').count(), 0);
  await tab.click('Send');
  assert.equal((await agent.run()).prompt, 'Kept');
  assert.deepEqual(await tab.page.evaluate(() => Object.keys(sessionStorage).filter((key) => /draft/.test(key))), []);
});

test('a stored conversation appears with no flash of the greeting', async (world) => {
  const body = `<script>
    const { shadowRoot } = document.querySelector('agent-chat');
    new MutationObserver(() => (window.greeted ||= shadowRoot.textContent.includes('How can I help?')))
      .observe(shadowRoot, { subtree: true, childList: true });
  </script>`;
  const { tab, run } = await openRun(world, {}, { body });
  await tab.untilAnswer(run.finish('Answer.').text, 'done');
  await tab.reload();
  await tab.untilShown('Answer.');
  assert.equal(await tab.page.evaluate(() => window.greeted), false);
});

test('reconnecting offers Retry, and detached work shows that it is alive', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'snapshot');
  agent.goUnreachable();
  await tab.button('Retry').waitFor();
  await tab.untilShown(/Reconnecting|cannot be reached/);
  agent.comeBack();
  await tab.untilShown(/Still working at \d/);
  assert.equal(await tab.button('Retry').count(), 0);
  run.finish('two.');
  await tab.chat.getByText('Still working').waitFor({ state: 'detached' });
});

test('a silent stream shows as stalled, with Stop', async (world) => {
  const { tab } = await midAnswer(world, 'none', { attributes: { limits: { stall: 300 } } });
  await tab.untilShown('taking longer than usual');
  await tab.click('Stop');
  await tab.untilAnswer('One, ', 'stopped');
  await tab.chat.locator('.notice').waitFor({ state: 'detached' });
});

test('a removed element can be collected', async (world) => {
  const { agent, tab, run } = await openRun(world, { attachments: true, threads: true });
  await tab.untilAnswer(run.emit({ type: 'data-card', data: 'A card' }).finish('Answer.').text, 'done');
  await tab.page.evaluate(async (attributes) => {
    const chat = Object.assign(document.createElement('agent-chat'), attributes);
    document.body.append(chat);
    while (!chat.shadowRoot.textContent.includes('A card')) await new Promise(requestAnimationFrame);
    chat.remove();
    window.removed = new WeakRef(chat);
  }, agent.attributes);
  await until(async () => {
    await frames(tab);
    await tab.page.requestGC();
    return tab.page.evaluate(() => !window.removed.deref());
  }, 'the element to be collected');
});

test('it fills the size that a layout gives it, and has one of its own where there is none', async (world) => {
  const { tab } = await openChat(world);
  const sizeIn = (parent, own) =>
    tab.evaluate(
      (chat, styles) => {
        [document.body.style.cssText, chat.style.cssText] = styles;
        const { offsetWidth, offsetHeight } = chat.shadowRoot.querySelector('[part=panel]');
        return [offsetWidth, offsetHeight];
      },
      [parent, own],
    );
  await tab.composer.fill('A long draft. '.repeat(50));
  await frames(tab);
  assert.deepEqual(await sizeIn('width: 500px', ''), [500, 640]);
  assert.deepEqual(await sizeIn('width: 300px; height: 350px', 'height: 100%'), [300, 350]);
  assert.deepEqual(
    await sizeIn('width: 300px; display: flex; flex-flow: column; min-height: 900px', 'flex: 1'),
    [300, 900],
  );
  assert.deepEqual(await sizeIn('width: 300px; display: grid; grid-template: 400px / 1fr', 'height: auto'), [300, 400]);
  const [width, height] = await sizeIn('display: flex', 'height: auto');
  assert.ok(width === 482 && height > 480, `${width} by ${height}`);
});

import assert from 'node:assert/strict';
import { converse, echo } from '../faults/support.js';
import { test, untilEqual } from '../../support/e2e.js';
import { askNext, prompts } from '../../support/steps.js';
import { frames, openChat, openRun } from './support.js';

/** The second click comes once the first has had its effect, as a person's does. */
async function clickTwice(tab, button, untilDone) {
  await button.hover();
  const { mouse } = tab.page;
  await mouse.down();
  await mouse.up();
  await untilDone();
  await frames(tab);
  await mouse.down({ clickCount: 2 });
  await mouse.up({ clickCount: 2 });
}

/** Both presses come before the first has had any effect. */
const pressTwice = (_, button) => button.evaluate((button) => [button.click(), button.click()]);

for (const [how, press] of [
  ['a double click', clickTwice],
  ['two quick presses', pressTwice],
]) {
  test(`${how} on Withdraw: one message is taken back, once`, async (world) => {
    const { agent, tab, run } = await openRun(world);
    for (const text of ['Two', 'Three']) await tab.send(text);
    await untilEqual(() => tab.button('Withdraw').count(), 2);
    await press(tab, tab.button('Withdraw').first(), () => untilEqual(() => tab.composer.inputValue(), 'Two'));
    echo(agent);
    run.finish('Done.');
    await tab.untilAnswer('Re: Three', 'done');
    assert.equal(await tab.composer.inputValue(), 'Two');
    agent.onRun = undefined;
    await askNext(tab, agent);
    assert.deepEqual(prompts(agent), ['Question', 'Three', 'Next']);
    assert.deepEqual(tab.details('error'), []);
  });

  test(`${how} on Previous version: one step, and no error`, async (world) => {
    const { agent, tab } = await openChat(world);
    echo(agent);
    await converse(tab, 'One');
    for (const text of ['Two', 'Six']) {
      await tab.evaluate((chat, text) => chat.edit(chat.messages[0].id, text), text);
      await tab.untilAnswer(`Re: ${text}`, 'done');
      await tab.untilStatus('idle');
    }
    await tab.untilShown('3 of 3');
    await frames(tab);
    await press(tab, tab.button('Previous version'), () => tab.untilShown('2 of 3'));
    // Commands keep their order, so this one ends after whatever the presses began.
    await tab.evaluate((chat) => chat.stop());
    await tab.untilAnswer('Re: Two', 'done');
    assert.deepEqual(tab.details('error'), []);
  });
}

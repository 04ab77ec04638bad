// A closed launcher has a mark for whatever is new, until any tab has shown it.
import { test } from '../../support/e2e.js';
import { askApproval, frames, openRun, toolCall } from './support.js';

const LAUNCHER = { launcher: true, open: true };
const untilMarked = (tab) => tab.button('Open chat, new answer').waitFor();
const untilUnmarked = (tab) => tab.button('Open chat').waitFor();

async function close(tab) {
  await tab.click('Close chat');
  await untilUnmarked(tab);
}

/** A headless browser shows every tab. */
function setVisibility(tab, value) {
  return tab.page.evaluate((value) => {
    Object.defineProperty(document, 'visibilityState', { value, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
  }, value);
}

test('a second approval in one answer is marked', async (world) => {
  const { agent, tab, run } = await openRun(world, LAUNCHER);
  askApproval(run);
  await tab.click('Approve');
  const next = await agent.run(1);
  await close(tab);
  next.emit(...toolCall('mail', 'send_mail', {}));
  next.emit({ type: 'tool-approval-request', approvalId: 'may-mail', toolCallId: 'mail' }).finish();
  await untilMarked(tab);
});

test('a regenerated answer is marked, once it has ended', async (world) => {
  const { agent, tab, run } = await openRun(world, LAUNCHER);
  run.finish('First');
  await tab.button('Regenerate').waitFor();
  await close(tab);
  await tab.evaluate((chat) => chat.regenerate());
  (await agent.run(1)).finish('Second');
  await tab.untilAnswer('Second', 'done');
  await frames(tab);
  await untilMarked(tab);
});

test('a message that fails behind the launcher is marked', async (world) => {
  const { agent, tab, run } = await openRun(world, LAUNCHER);
  run.finish('First');
  await tab.button('Regenerate').waitFor();
  await close(tab);
  agent.answerNext('send', { status: 500 });
  await tab.evaluate((chat) => chat.send('Second'));
  await untilMarked(tab);
});

test('the mark goes when another tab shows the answer, which a hidden tab does not', async (world) => {
  const { url, tab, run } = await openRun(world, LAUNCHER);
  const other = await world.open(url);
  await other.untilShown('Question');
  await setVisibility(other, 'hidden');
  await close(tab);
  run.finish('Here it is.');
  await other.untilShown('Here it is.');
  await untilMarked(tab);
  await tab.reload();
  await untilMarked(tab);
  await setVisibility(other, 'visible');
  await untilUnmarked(tab);
});

test('an answer that ends behind the list of conversations is marked', async (world) => {
  const { tab, run } = await openRun(world, { ...LAUNCHER, threads: true });
  await tab.click('Conversations');
  await tab.button('Back to the conversation').waitFor();
  run.finish('Here it is.');
  await tab.untilAnswer('Here it is.', 'done');
  await frames(tab);
  await tab.click('Close chat');
  await untilMarked(tab);
});

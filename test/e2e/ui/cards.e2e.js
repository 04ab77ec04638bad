import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { askApproval, downloaded, openRun } from './support.js';

const clipboard = { context: { permissions: ['clipboard-read', 'clipboard-write'] } };
const untilCopied = (tab, text) =>
  untilEqual(() => tab.page.evaluate(() => (window.board ?? navigator.clipboard).readText()), text, 'the clipboard');

test('a table is copied and saved with cells that start like formulas kept as text', clipboard, async (world) => {
  const { tab, run } = await openRun(world);
  const data = [
    { name: '=1+1', change: -5 },
    { name: 'Zoë "Z", Ltd', change: '@SUM(A1)' },
  ];
  run.emit({ type: 'data-accounts', data }).finish();
  await tab.chat.getByRole('cell', { name: '=1+1' }).waitFor();
  const { name, bytes } = await downloaded(tab, tab.button('Download CSV'));
  assert.equal(name, 'accounts.csv');
  assert.equal(String(bytes), `\ufeffname,change\r\n'=1+1,-5\r\n"Zoë ""Z"", Ltd",'@SUM(A1)\r\n`);
  await tab.click('Copy');
  await untilCopied(tab, `name\tchange\r\n'=1+1\t-5\r\n"Zoë ""Z"", Ltd"\t'@SUM(A1)`);
});

test('an answer can be copied without the clipboard API, rated and regenerated', clipboard, async (world) => {
  const { agent, tab, run } = await openRun(world, { feedback: true });
  await tab.page.evaluate(() => {
    window.board = navigator.clipboard;
    Object.defineProperty(navigator, 'clipboard', { value: undefined });
    window.ratings = [];
    addEventListener('agent-chat-feedback', ({ detail }) => window.ratings.push(detail));
  });
  run.finish('A **first** try.');
  await tab.click('Copy');
  await untilCopied(tab, 'A **first** try.');
  for (const name of ['Good answer', 'Good answer', 'Bad answer']) await tab.click(name);
  const messageId = (await tab.messages())[1].id;
  const expected = ['up', null, 'down'].map((value) => ({ messageId, value, serverId: 'answer-call-0' }));
  assert.deepEqual(await tab.page.evaluate(() => window.ratings), expected);

  await tab.reload();
  const pressed = tab.chat.getByRole('button', { pressed: true });
  assert.equal(await pressed.getAttribute('aria-label'), 'Bad answer');
  await tab.click('Regenerate');
  (await agent.run(1)).finish('A second try.');
  await tab.untilAnswer('A second try.', 'done');
  await tab.button('Bad answer').waitFor();
  assert.equal(await pressed.count(), 0);
});

test('when the cards cannot be loaded, a pending approval says so and appears on another try', async (world) => {
  const { agent, tab, run } = await openRun(world);
  const chunks = /\/agent-chat\/.*\.js/;
  await tab.page.route(chunks, (route) => route.abort());
  askApproval(run.say('First this.'));
  await tab.chat.getByRole('log').getByText('Your decision is needed: Refund order').waitFor();
  await tab.untilShown('could not be loaded');
  assert.match((await tab.untilError()).message, /did not load.*Reload the page.*serve every file/);
  await tab.page.unroute(chunks);
  await tab.page.evaluate(() => dispatchEvent(new Event('online')));
  await tab.click('Deny');
  await until(() => agent.count('send') === 2, 'the decision');
  await tab.untilShown('Denied');
});

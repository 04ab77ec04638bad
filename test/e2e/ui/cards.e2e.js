import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { askApproval, downloaded, openRun, toolCall } from './support.js';

const clipboard = { context: { permissions: ['clipboard-read', 'clipboard-write'] } };
const untilCopied = (tab, text) =>
  untilEqual(() => tab.page.evaluate(() => (window.board ?? navigator.clipboard).readText()), text, 'the clipboard');

test('a visitor sees one line for a tool, and operations shows its workings', async (world) => {
  const { tab, run } = await openRun(world);
  run.emit(...toolCall('a', 'search_orders', { customer: 'C-9' }, 'x'.repeat(2_000_000)), { type: 'novelty' });
  run.finish('Found it.');
  await tab.untilShown('Search orders');
  await tab.untilStatus('idle');
  assert.doesNotMatch(await tab.chat.getByRole('log').textContent(), /C-9|xxx|novelty/);
  await tab.evaluate((chat) => (chat.operations = true));
  await tab.untilShown('novelty');
  await tab.chat.getByText('search_orders').click();
  await tab.untilShown('C-9');
  const length = async () => (await tab.chat.getByRole('log').textContent()).length;
  const first = await length();
  assert.ok(first < 5000, 'a huge result is shown in pieces');
  await tab.click('Show more');
  assert.ok((await length()) > first);
});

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

test('renderers draw parts by own name, outlast equal ones, and fall back when they throw', async (world) => {
  const { tab, run } = await openRun(world);
  const assign = () =>
    tab.evaluate((chat) => {
      chat.renderers = {
        weather: ({ output }) => Object.assign(document.createElement('mark'), { textContent: output ?? 'Looking' }),
        note: ({ data }) => data,
        passed_over: () => undefined,
        broken_tool() {
          throw new Error('No luck');
        },
      };
    });
  await assign();
  run.emit(...toolCall('w', 'weather', {}));
  await tab.untilShown('Looking');
  run.emit({ type: 'tool-output-available', toolCallId: 'w', output: 'Sunny' }, { type: 'data-note', data: '<i>' });
  for (const name of ['passed_over', 'broken_tool', 'constructor']) run.emit(...toolCall(name, name, {}, 1));
  for (const text of ['Sunny', '<i>', 'Passed over', 'Broken tool', 'Constructor']) await tab.untilShown(text);
  assert.match((await tab.untilError()).message, /"broken_tool".*No luck/);

  const drawn = await tab.chat.locator('mark').elementHandle();
  await assign();
  run.finish('Done.');
  await tab.button('Regenerate').waitFor();
  assert.ok(await drawn.evaluate((node) => node.isConnected));
});

test('when the cards cannot be loaded, a pending approval says so and appears on another try', async (world) => {
  const { agent, tab, run } = await openRun(world);
  const chunks = /\/agent-chat\/.*\.js/;
  await tab.page.route(chunks, (route) => route.abort());
  askApproval(run.say('First this.'));
  await tab.chat.getByRole('log').getByText('Your decision is needed: refund_order').waitFor();
  await tab.untilShown('could not be loaded');
  assert.match((await tab.untilError()).message, /did not load.*Reload the page.*serve every file/);
  await tab.page.unroute(chunks);
  await tab.page.evaluate(() => dispatchEvent(new Event('online')));
  await tab.click('Deny');
  await until(() => agent.count('send') === 2, 'the decision');
  await tab.untilShown('Denied');
});

test('an answer with nothing in it says so', async (world) => {
  const { tab, run } = await openRun(world);
  run.finish();
  await tab.untilShown('The answer was empty.');
});

test("a running tool's partial result shows without operations, and without its envelope", async ({ site, open }) => {
  const piece = { type: 'tool_result_delta', result_type: 'call_transcript', transcript: 'Hello, this is the desk.' };
  const event = {
    type: 'delta',
    seq: 0,
    call_id: 'call',
    parent_call_id: 'root',
    root_call_id: 'root',
    content: piece,
  };
  site.mount('/api/', (request, response) => {
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write(`data: ${JSON.stringify(event)}\n\n`);
  });
  const tab = await open({ attributes: { endpoint: '/api/agent/a/chat' } });
  await tab.send('Call them');
  await tab.untilShown('Hello, this is the desk.');
  assert.doesNotMatch(await tab.chat.getByRole('log').innerText(), /delta|transcript/i);
});

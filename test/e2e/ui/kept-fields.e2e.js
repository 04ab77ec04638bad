// The edit box, a reason, a typed answer and the rename box, and where the focus is after the agent opens a page.
import assert from 'node:assert/strict';
import { converse, echo, storedText } from '../faults/support.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { mountPlayer } from '../../support/players.js';
import { askApproval, focused, openChat, openRun, toolCall } from './support.js';

const LAUNCHER = { launcher: true, open: true, user: 'first' };
const TYPED = 'Half a thought';

const box = (tab, name) => tab.chat.getByRole('textbox', { name, exact: true });
const isKept = (tab) => tab.page.evaluate((text) => JSON.stringify({ ...localStorage }).includes(text), TYPED);

/** Each opens its field, and gives the tab, the field, and a wait for what Enter in it does. */
const FIELDS = {
  async 'an edit'(world) {
    const { agent, tab } = await openChat(world, LAUNCHER);
    echo(agent);
    await converse(tab, 'One');
    await tab.click('Edit');
    return { tab, field: box(tab, 'Edit message'), untilSent: () => tab.untilAnswer(`Re: ${TYPED}`, 'done') };
  },
  async 'a reason'(world) {
    const { agent, tab, run } = await openRun(world, LAUNCHER);
    askApproval(run);
    await tab.click('Add a reason');
    const untilSent = async () =>
      assert.match(JSON.stringify((await agent.request('send', 1)).body), /"approved":false,"reason":"Half a thought"/);
    return { tab, field: tab.chat.locator('.request input'), untilSent };
  },
  async 'a typed answer'({ site, open }) {
    const tab = await open({ attributes: { ...mountPlayer(site, 'ag-ui').attributes, ...LAUNCHER } });
    await tab.send('Go');
    const untilSent = () => until(async () => JSON.stringify(await tab.messages()).includes(`"answer":"${TYPED}"`));
    return { tab, field: tab.chat.locator('.reply input'), untilSent };
  },
};

for (const [name, start] of Object.entries(FIELDS)) {
  test(`${name} outlasts a closed panel, a reload, another conversation and another user, and Enter sends it`, async (world) => {
    const { tab, field, untilSent } = await start(world);
    await field.fill(TYPED);
    await tab.click('Close chat');
    await field.waitFor({ state: 'detached' });
    await tab.click('Open chat');
    assert.equal(await field.inputValue(), TYPED);

    await tab.reload();
    assert.equal(await field.inputValue(), TYPED);
    assert.ok(await tab.page.evaluate(() => document.activeElement === document.body), 'it takes no focus');

    await tab.click('New conversation');
    await tab.click('Back to the last conversation');
    assert.equal(await field.inputValue(), TYPED);

    await tab.evaluate((chat) => (chat.user = 'second'));
    await field.waitFor({ state: 'detached' });
    await tab.evaluate((chat) => (chat.user = 'first'));
    assert.equal(await field.inputValue(), TYPED);

    await field.press('Enter');
    await untilSent();
    await untilEqual(() => isKept(tab), false, 'the kept text to go');
  });
}

test('Cancel discards an edit, and deleting the conversation erases one', async (world) => {
  const { tab, field } = await FIELDS['an edit'](world);
  await field.fill(TYPED);
  assert.ok(await isKept(tab));
  await tab.click('Cancel');
  assert.equal(await isKept(tab), false);
  await tab.click('Edit');
  assert.equal(await field.inputValue(), 'One');
  await field.fill(TYPED);
  await tab.evaluate(async (chat) => chat.deleteConversation((await chat.listConversations())[0].id));
  assert.doesNotMatch(await storedText(tab), /Half a thought/);
});

test('a new title outlasts a closed panel and a reload', async (world) => {
  const { agent, tab } = await openChat(world, { ...LAUNCHER, threads: true });
  echo(agent);
  await converse(tab, 'One');
  await tab.click('Conversations');
  await tab.click('Rename');
  const field = tab.chat.locator('.rename input');
  await field.fill(TYPED);
  await tab.click('Close chat');
  await field.waitFor({ state: 'detached' });
  await tab.click('Open chat');
  assert.equal(await field.inputValue(), TYPED);
  await tab.reload();
  await tab.click('Conversations');
  assert.equal(await field.inputValue(), TYPED);
  await field.press('Enter');
  await tab.chat.locator('.thread', { hasText: TYPED }).waitFor();
  assert.equal(await isKept(tab), false);
});

function offerNavigation(isRouted) {
  if (isRouted) navigation.addEventListener('navigate', (event) => event.intercept({ handler: async () => {} }));
  document.querySelector('agent-chat').tools = {
    open_page: { description: 'Opens a page', execute: ({ url }, call) => call.navigate(url) },
  };
}

for (const [how, attributes, isRouted] of [
  ['in a launcher', LAUNCHER, false],
  ['in the page', {}, false],
  ['under a router that uses the Navigation API', {}, true],
]) {
  test(`the focus and the caret return after the agent opens a page, ${how}`, async (world) => {
    const page = { body: `<script>(${offerNavigation})(${isRouted})</script>` };
    const { agent, tab, run } = await openRun(world, attributes, page);
    const url = world.site.page({ attributes: { ...agent.attributes, ...attributes }, ...page });
    const { keyboard } = tab.page;
    await keyboard.type('Half thought');
    for (let count = 0; count < 'thought'.length; count++) await keyboard.press('ArrowLeft');
    run.emit(...toolCall('open', 'open_page', { url })).finish();
    await tab.page.waitForURL(url);
    await agent.request('send', 1);
    await untilEqual(() => focused(tab), 'Message', 'the focus');
    await keyboard.type('a ');
    assert.equal(await tab.composer.inputValue(), TYPED);
  });
}

// Cards and forms across pages, tabs and lost networks.
import assert from 'node:assert/strict';
import { a2ui, button, field, sentData, surface } from '../../support/a2ui.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { openRun } from './support.js';

const FORM = surface(
  [field('Name'), field('PIN', { variant: 'obscured' }), button('Save', { name: { path: '/Name' } })],
  {},
  { sendDataModel: true },
);

const RENDERER = `document.querySelector('agent-chat').renderers = {
  card(part, view) {
    const button = document.createElement('button');
    button.textContent = view.state ?? 'Add';
    button.onclick = () => view.setState((button.textContent = 'Added'));
    return button;
  },
};`;

const nameIn = (tab) => tab.chat.getByLabel('Name', { exact: true });
const untilName = (tab, name) => untilEqual(() => nameIn(tab).inputValue(), name, 'the name');
const isStored = async (tab, words) => JSON.stringify(await tab.dumpStorage()).includes(words);

test(
  'a card’s state reaches another tab, outlasts a replay, and is there after a restart',
  { onDisk: true },
  async (world) => {
    const { tab, run, url, agent } = await openRun(world, {}, { body: `<script>${RENDERER}</script>` });
    run.emit({ type: 'data-card', data: 'Oak' });
    const other = await world.open(url);
    await other.button('Add').waitFor();
    await tab.click('Add');
    await other.button('Added').waitFor();
    run.drop();
    await agent.request('resume');
    run.finish('Done.');
    await tab.untilAnswer('Done.', 'done');
    await world.restartBrowser();
    await (await world.open(url)).button('Added').waitFor();
  },
);

test('a form is kept as typed but for its secret, holds nothing up, and its action goes once from offline', async (world) => {
  const { tab, run, url, agent } = await openRun(world);
  run.emit(a2ui(FORM)).finish();
  await tab.chat.getByLabel('PIN').fill('hunter2');
  await nameIn(tab).pressSequentially('Ana');
  const other = await world.open(url);
  await untilName(other, 'Ana');
  assert.equal(await other.chat.getByLabel('PIN').inputValue(), '');

  await tab.send('One question first');
  (await agent.run(1)).finish('Ask away.');
  await tab.untilAnswer('Ask away.', 'done');

  await world.goOffline();
  await tab.button('Save').dblclick();
  await tab.untilStatus('offline');
  await tab.reload();
  await world.goOnline();
  const action = await agent.run(2);
  action.finish('Saved.');
  await other.untilAnswer('Saved.', 'done');
  const { said, data } = sentData(action.prompt);
  assert.deepEqual([said, data.action.context, data.dataModel], ['Save', { name: 'Ana' }, { Name: 'Ana' }]);
  assert.deepEqual([agent.count('send'), await tab.status()], [3, 'idle']);
  assert.equal(await isStored(tab, 'hunter2'), false);
  assert.doesNotMatch(await tab.page.evaluate(() => JSON.stringify([localStorage, sessionStorage])), /hunter2/);
});

test('what is typed just as the page goes is stored by the next', async (world) => {
  const { tab, run } = await openRun(world, { worker: 'off' });
  run.emit(a2ui(FORM)).finish();
  await tab.untilStatus('idle');
  await nameIn(tab).waitFor();
  const loaded = tab.page.waitForEvent('load');
  await nameIn(tab).evaluate((input) => {
    const type = () => {
      input.value = 'Last word';
      input.dispatchEvent(new Event('input'));
    };
    addEventListener('pagehide', type);
    location.reload();
  });
  await loaded;
  await untilName(tab, 'Last word');
  await until(() => isStored(tab, 'Last word'), 'the database to have it');
  await untilEqual(
    () => tab.page.evaluate(() => JSON.stringify(sessionStorage).includes('Last word')),
    false,
    'the spare',
  );
});

const SENDER = `document.querySelector('agent-chat').renderers = {
  card(part, view) {
    const button = document.createElement('button');
    button.textContent = 'Save';
    button.onclick = () => view.send('Save');
    return button;
  },
};`;

for (const [name, part] of Object.entries({ form: a2ui(FORM), card: { type: 'data-card', data: 'Oak' } })) {
  test(`Enter that is held on the button of a ${name} sends once, and sends again when pressed anew`, async (world) => {
    const { tab, run, agent } = await openRun(world, {}, { body: `<script>${SENDER}</script>` });
    const { keyboard } = tab.page;
    run.emit(part).finish('Ready.');
    await tab.untilAnswer('Ready.', 'done');
    await tab.button('Save').focus();
    await keyboard.down('Enter');
    (await agent.run(1)).finish('Saved.');
    await tab.untilAnswer('Saved.', 'done');
    await keyboard.down('Enter');
    await keyboard.up('Enter');
    await tab.send('Thanks');
    const next = await agent.run(2);
    assert.equal(next.prompt, 'Thanks');
    next.finish();
    await tab.button('Save').press('Enter');
    assert.match((await agent.run(3)).prompt, /^Save/);
  });
}

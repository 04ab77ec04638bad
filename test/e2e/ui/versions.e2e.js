import assert from 'node:assert/strict';
import { converse, echo, records, storedText } from '../faults/support.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { turn } from '../../support/steps.js';
import { assertAccessible, downloaded, focused, openChat, openRun, PIXEL } from './support.js';

const echoed = (...prompts) => prompts.flatMap((prompt) => turn(prompt, `Re: ${prompt}`));
const editor = (tab) => tab.page.getByRole('textbox', { name: 'Edit message' });
const places = (tab) => tab.page.locator('.switcher').allInnerTexts();
const untilPlaces = (tab, expected) =>
  untilEqual(async () => (await places(tab)).map((text) => text.trim()), expected, 'the switchers');
const lastSent = (agent) =>
  agent
    .requestsTo('send')
    .at(-1)
    .body.messages.map(({ parts }) => parts.find(({ text }) => text).text);

async function edit(tab, index, text) {
  await tab.button('Edit').nth(index).click();
  await editor(tab).fill(text);
  await editor(tab).press('Enter');
}

/** The conversation One, Two, Three, whose second message is then edited to Zwei. */
async function openEdited(world, attributes) {
  const chat = await openChat(world, attributes);
  echo(chat.agent);
  for (const text of ['One', 'Two', 'Three']) await converse(chat.tab, text);
  await edit(chat.tab, 1, 'Zwei');
  await chat.tab.untilTranscript(echoed('One', 'Zwei'));
  await chat.tab.untilStatus('idle');
  return chat;
}

test('Edit starts a version, the old one keeps all that followed it, and only the shown one is sent', async (world) => {
  const { agent, tab } = await openEdited(world);
  assert.deepEqual(lastSent(agent), ['One', 'Re: One', 'Zwei']);
  await untilPlaces(tab, ['2 of 2']);
  assert.deepEqual((await tab.messages())[2].version, { index: 1, count: 2 });

  await tab.click('Previous version');
  await tab.untilTranscript(echoed('One', 'Two', 'Three'));
  await converse(tab, 'Four');
  assert.deepEqual(lastSent(agent), ['One', 'Re: One', 'Two', 'Re: Two', 'Three', 'Re: Three', 'Four']);
  await tab.click('Next version');
  await tab.untilTranscript(echoed('One', 'Zwei'));
  assert.equal(agent.count('send'), 5);
  assert.equal(tab.details('message').length, 5, 'A switch is no new answer');
});

test('Regenerate keeps the earlier answer, also for an answer that is not the last', async (world) => {
  const { agent, tab, run } = await openRun(world);
  run.finish('First');
  await tab.click('Regenerate');
  (await agent.run(1)).finish('Second');
  await untilPlaces(tab, ['2 of 2']);
  await tab.send('More');
  (await agent.run(2)).finish('Rest');
  await tab.untilAnswer('Rest', 'done');

  await tab.evaluate((element) => element.regenerate(element.messages[1].id));
  (await agent.run(3)).finish('Third');
  await tab.untilTranscript(turn('Question', 'Third'));
  assert.deepEqual(lastSent(agent), ['Question']);
  await tab.untilStatus('idle');
  await tab.click('Previous version');
  await tab.untilTranscript([...turn('Question', 'Second'), ...turn('More', 'Rest')]);
  await tab.evaluate((element) => element.selectVersion(element.messages[1].id, 0));
  await tab.untilShown('First');
  await untilPlaces(tab, ['1 of 3']);
});

test('a switch shows in every tab, after a reload, and without a network', async (world) => {
  const { agent, url, tab } = await openEdited(world);
  const other = await world.open(url);
  await untilPlaces(other, ['2 of 2']);
  await tab.reload();
  await untilPlaces(tab, ['2 of 2']);
  const { length } = agent.requests;
  await world.context.setOffline(true);
  await tab.click('Previous version');
  for (const one of [tab, other]) await one.untilTranscript(echoed('One', 'Two', 'Three'));
  await world.context.setOffline(false);
  await tab.killWorker();
  await tab.reload();
  await untilPlaces(tab, ['1 of 2']);
  assert.equal(agent.requests.length, length);
});

test('an edit during the answer stops it on the server, and keeps what it had said', async (world) => {
  const { agent, tab, run } = await openRun(world, { routes: { cancel: '/cancel' } });
  let cancels = 0;
  world.site.mount('/cancel', (request, response) => response.end(`${++cancels}`));
  run.say('Half');
  await tab.untilAnswer('Half', 'streaming');
  await edit(tab, 0, 'Better');
  const second = await agent.run(1);
  assert.equal(cancels, 1);
  await untilPlaces(tab, ['2 of 2']);
  assert.equal(await tab.button('Previous version').getAttribute('aria-disabled'), 'true');
  const refusal = await tab.evaluate((element) =>
    element.selectVersion(element.messages[0].id, 0).catch(({ message }) => message),
  );
  assert.match(refusal, /still under way/);
  second.finish('Whole');
  await tab.untilStatus('idle');
  await tab.click('Previous version');
  await tab.untilAnswer('Half', 'stopped');
});

test('the keyboard reaches Edit and the switch, keeps its place, and a screen reader hears the version', async (world) => {
  const { agent, tab } = await openChat(world, { launcher: true, open: true });
  echo(agent);
  await converse(tab, 'Tpyo');
  await tab.composer.fill('A draft');
  const { keyboard } = tab.page;
  await tab.button('Edit').focus();
  await keyboard.press('Enter');
  await untilEqual(() => focused(tab), 'Edit message', 'the focus');
  assert.equal(await editor(tab).inputValue(), 'Tpyo');
  await assertAccessible(tab, 'the edit box');
  await keyboard.press('Escape');
  await untilEqual(() => focused(tab), 'Edit', 'the focus');
  assert.equal(await tab.evaluate((element) => element.open), true);

  await keyboard.press('Enter');
  await editor(tab).fill('Typo');
  await keyboard.press('Shift+Enter');
  await keyboard.type('mended');
  await keyboard.press('Enter');
  await tab.untilTranscript(echoed('Typo\nmended'));
  await untilEqual(() => focused(tab), 'Message', 'the focus');
  assert.equal(await tab.composer.inputValue(), 'A draft');
  await tab.untilStatus('idle');

  await tab.button('Previous version').focus();
  await keyboard.press('Enter');
  await untilEqual(() => tab.page.locator('.spoken').textContent(), '1 of 2', 'what is spoken');
  assert.equal(await focused(tab), 'Previous version');
  await tab.page.getByRole('group', { name: '1 of 2' }).waitFor();
  await assertAccessible(tab, 'the switch');
});

test('an edit keeps the files of its message, and one that is too long stays in its box', async (world) => {
  const { agent, tab } = await openChat(world, { attachments: true, limits: { message: 20 } });
  echo(agent);
  await tab.page
    .locator('input[type=file]')
    .setInputFiles({ name: 'dot.png', mimeType: 'image/png', buffer: Buffer.from(PIXEL, 'base64') });
  await tab.page.getByRole('button', { name: /dot\.png/ }).waitFor();
  await converse(tab, 'What?');
  await edit(tab, 0, 'x'.repeat(21));
  await tab.untilTold('more than the chat can take', /limits.message/);
  assert.equal(await editor(tab).inputValue(), 'x'.repeat(21));
  await editor(tab).fill('Who?');
  await editor(tab).press('Enter');
  const { parts } = (await agent.request('send', 1)).body.messages.at(-1);
  assert.deepEqual(parts.map((part) => part.text ?? part.filename).sort(), ['Who?', 'dot.png']);
});

for (const [name, kind, attributes] of [
  ['keeps the conversation', 'snapshot', {}],
  ['is told to keep it', 'replay', { protocol: 'openai-responses', body: { conversation: 'c' } }],
]) {
  test(`there is no Edit where the server ${name}`, async ({ startAgent, open }) => {
    const agent = await startAgent(kind);
    const tab = await open({ attributes: { ...agent.attributes, ...attributes } });
    if (kind === 'snapshot') echo(agent);
    else agent.answerNext('send', { status: 400 });
    await tab.send('Hello');
    await until(async () => /done|failed/.test((await tab.messages()).at(-1)?.status), 'the ending');
    await tab.untilStatus('idle');
    const refusal = await tab.evaluate((element) =>
      element.edit(element.messages[0].id, 'Hi').catch(({ code }) => code),
    );
    assert.equal(refusal, 'unsupported');
    assert.equal(await tab.button('Edit').count(), 0);
  });
}

test('the export has every version, and Delete leaves none', async (world) => {
  const { tab } = await openEdited(world, { threads: true });
  await tab.click('Conversations');
  const { messages } = JSON.parse((await downloaded(tab, tab.button('Export'))).bytes);
  const texts = (list) => list.map(({ parts }) => parts[0].text);
  assert.deepEqual(texts(messages), ['One', 'Re: One', 'Zwei', 'Re: Zwei']);
  assert.deepEqual(messages[2].otherVersions.map(texts), [['Two', 'Re: Two', 'Three', 'Re: Three']]);
  await tab.click('Delete');
  await tab.button('Delete').last().click();
  await untilEqual(() => records(tab), [], 'the records');
});

test('clear() and expiry erase the hidden versions', async (world) => {
  const { tab } = await openEdited(world);
  assert.match(await storedText(tab), /Three/);
  await tab.evaluate((element) => element.clear());
  assert.doesNotMatch(await storedText(tab), /Three/);

  const second = await openEdited(world, { user: 'second' });
  assert.match(await storedText(second.tab), /Three/);
  await second.tab.goto(
    world.site.page({ attributes: { ...second.agent.attributes, user: 'second', 'keep-days': 1e-9 } }),
  );
  await until(async () => !(await storedText(second.tab)).includes('Three'), 'the expiry');
});

test('a half-typed edit outlasts closing the launcher', async (world) => {
  const { agent, tab } = await openChat(world, { launcher: true, open: true });
  echo(agent);
  await converse(tab, 'One');
  await tab.click('Edit');
  await editor(tab).fill('Half');
  await tab.click('Close chat');
  await tab.click('Open chat');
  assert.equal(await editor(tab).inputValue(), 'Half');
});

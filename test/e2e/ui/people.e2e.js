// A person in the conversation, as the visitor meets them.
import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { CLERK, handoff, lines, notice, openListening, said } from './live-support.js';
import { assertAccessible, downloaded, frames, PIXEL } from './support.js';

/** What stands between two messages of the visitor's, for models that refuse them in a row. */
const RECEIVED = '[The message was received.]';
const OPENING = ['user: Hello', 'assistant: Hi.'];

const texts = (tab, selector) => tab.chat.locator(selector).allInnerTexts();
const names = (tab) =>
  tab.chat.locator('.byline').evaluateAll((all) => all.map((one) => (one.querySelector('bdi') ?? one).textContent));
const count = (tab, name) => tab.button(name).count();
const lastSent = (agent) =>
  agent
    .requestsTo('send')
    .at(-1)
    .body.messages.map(({ parts }) => parts.at(-1).text);

/** Collects all that the live region says from now on. */
async function recordSpeech(tab) {
  await tab.evaluate(({ shadowRoot }) => {
    const region = shadowRoot.querySelector('[role=status], [aria-live=polite]');
    window.speech = [];
    const note = () => window.speech.push(...region.textContent.trim().split('\n'));
    new MutationObserver(note).observe(region, { subtree: true, childList: true, characterData: true });
  });
  return () => tab.page.evaluate(() => window.speech);
}

test('a person takes over, writes, and hands back to an agent that gets the whole exchange', async (world) => {
  const { site } = world;
  const elsewhere = await world.startSite();
  const pixel = [Buffer.from(PIXEL, 'base64'), { 'content-type': 'image/png' }];
  const clerk = { ...CLERK, avatar: site.file('/clerk.png', ...pixel) };
  const stranger = { name: 'Stranger', avatar: elsewhere.file('/stranger.png', ...pixel) };
  const { agent, live, tab } = await openListening(world, { 'image-origins': site.origin, feedback: true });
  const speech = await recordSpeech(tab);

  live.post(notice('n', 'You are next.'), handoff(clerk), { type: 'typing', author: clerk });
  await tab.untilShown('Clerk is typing…');
  assert.match(await tab.chat.locator('.header').innerText(), /You are talking to Clerk/);
  assert.equal(await tab.composer.getAttribute('placeholder'), 'Message');
  await assertAccessible(tab, 'typing');

  const files = [{ url: '/label.pdf', name: 'label.pdf', mediaType: 'application/pdf' }];
  live.post(said('a', 'One **moment**.', { author: clerk }), said('b', 'Here.', { author: clerk, files }));
  live.post(said('c', 'Shall we?', { author: stranger, suggestions: ['Yes', 'No'] }));
  await tab.button('Yes').waitFor();
  assert.deepEqual(await names(tab), ['Assistant', 'Clerk', 'Stranger']);
  assert.deepEqual(await texts(tab, '.typing'), []);
  assert.equal(
    await tab.chat.getByRole('link', { name: 'label.pdf' }).getAttribute('href'),
    `${site.origin}/label.pdf`,
  );
  await tab.chat.locator('.byline img.loaded').waitFor();
  assert.deepEqual(elsewhere.requests, []);
  assert.deepEqual(
    [await count(tab, 'Edit'), await count(tab, 'Regenerate'), await count(tab, 'Good answer')],
    [0, 0, 1],
  );
  await assertAccessible(tab, 'messages of people');
  const spoken = ['Clerk: One moment.', 'Clerk: Here.', 'Stranger: Shall we?'];
  assert.deepEqual(await speech(), ['You are next.', 'Clerk has taken over the conversation', ...spoken]);

  agent.answerNext('send', { status: 202 });
  await tab.click('Yes');
  await tab.untilShown(/^Sent$/);
  assert.equal(await count(tab, 'No'), 0);
  live.post(said('a', 'One minute.', { author: clerk }), handoff(null));
  await tab.untilShown('You are talking to the assistant again');
  assert.doesNotMatch(await tab.chat.locator('.header').innerText(), /Clerk/);
  await tab.send('And now?');
  (await agent.run(1)).finish('Done.');
  await tab.button('Regenerate').waitFor();
  assert.equal(await count(tab, 'Edit'), 1);
  const [hello, hi, first, second, ...rest] = lastSent(agent);
  assert.deepEqual(
    [hello, hi, first, ...rest],
    ['Hello', 'Hi.', 'Clerk: One minute.', 'Stranger: Shall we?', 'Yes', RECEIVED, 'And now?'],
  );
  assert.match(second, /^Clerk: Here\./);
  assert.deepEqual(tab.finishedAnswers(), ['Hi.', 'One **moment**.', 'Here.', 'Shall we?', 'Done.']);
  assert.deepEqual(tab.details('error'), []);
});

test('a Regenerate that failed has no Retry once a person has written', async (world) => {
  const { agent, live, tab } = await openListening(world);
  agent.answerNext('send', { status: 500 });
  await tab.click('Regenerate');
  await tab.button('Retry').waitFor();
  live.post(said('a', 'One moment.'));
  await tab.untilShown('One moment.');
  assert.equal(await count(tab, 'Retry'), 0);
});

test('messages to a person go in a row and offline, and none looks as if it were being answered', async (world) => {
  const { agent, live, tab } = await openListening(world);
  const assertNoAnswer = async () => {
    assert.deepEqual([await count(tab, 'Stop'), await tab.chat.locator('.dots').count()], [0, 0]);
    assert.doesNotMatch(await tab.chat.locator('.log').innerText(), /previous answer|empty/);
  };
  live.post(handoff(CLERK));
  await tab.untilShown('You are talking to Clerk');
  await world.goOffline();
  await tab.send('One');
  await tab.send('Two');
  await untilEqual(() => tab.chat.getByText('Waiting for a connection Withdraw').count(), 2);
  await assertNoAnswer();
  agent.answerNext('send', { status: 202 }, 2);
  await world.goOnline();
  await tab.untilStatus('idle');
  await untilEqual(() => texts(tab, '.delivery'), ['Sent']);

  agent.hold('send');
  await tab.send('Three');
  await tab.send('Four');
  await tab.untilShown('Queued');
  await untilEqual(() => texts(tab, '.delivery'), ['Sent', 'Sending…']);
  await assertNoAnswer();
  await agent.request('send', 3);
  assert.deepEqual(
    agent.requestsTo('send').map(({ body }) => body.messages.at(-1).parts[0].text),
    ['Hello', 'One', 'Two', 'Three'],
  );
});

test('a message in the middle of an answer leaves it running, and an open edit can go as a new message', async (world) => {
  const { agent, live, tab } = await openListening(world);
  await tab.send('Question');
  const run = (await agent.run(1)).say('One, ');
  await tab.untilAnswer('One, ', 'streaming');
  await tab.button('Edit').first().click();
  const box = tab.chat.getByRole('textbox', { name: 'Edit message' });
  await box.fill('Hello again');
  live.post(handoff(CLERK), said('a', 'I am here.'));
  await tab.untilShown('This message can no longer be changed.');
  await tab.untilShown('I am here.');
  await tab.page.keyboard.type('!');
  assert.equal(await count(tab, 'Stop'), 1);
  const refusal = await tab.evaluate((chat) => chat.edit(chat.messages[0].id, 'Other').catch(({ code }) => code));
  assert.equal(refusal, 'unsupported');

  agent.answerNext('send', { status: 202 });
  await tab.click('Send as a new message');
  await box.waitFor({ state: 'detached' });
  run.finish('two.');
  await tab.untilShown(/^Sent$/);
  const rest = ['user: Question', 'assistant: One, two.', 'Clerk: to Clerk', 'Clerk: I am here.', 'user: Hello again!'];
  assert.deepEqual(await lines(tab), [...OPENING, ...rest]);
  assert.equal(agent.count('cancel'), 0);
});

test('a closed launcher listens, and is marked by a message but not by a notice', async (world) => {
  const { live, url, tab } = await openListening(world, { launcher: true });
  const launcher = tab.chat.locator('[part=launcher]');
  const unread = await until(
    async () => (await launcher.getAttribute('aria-label')).match(/.*new.*/i)?.[0],
    'the mark',
  );
  await launcher.click();
  await tab.untilShown('Hi.');
  await launcher.click();
  await tab.goto(url);
  await untilEqual(() => lines(tab), OPENING);
  live.post(notice('first', 'You are ninth.'));
  await untilEqual(async () => (await lines(tab)).length, 3);
  await frames(tab);
  assert.notEqual(await launcher.getAttribute('aria-label'), unread);

  const speech = await recordSpeech(tab);
  live.post(said('a', 'Are you there?'), ...[1, 2, 3, 4, 5].map((id) => notice(id, `Notice ${id}`)));
  await until(async () => (await speech()).includes('Notice 5'), 'the last notice');
  assert.equal((await speech())[0], 'Clerk: Are you there?');
  assert.equal(await launcher.getAttribute('aria-label'), unread);
  await tab.reload();
  await untilEqual(() => launcher.getAttribute('aria-label'), unread);
  assert.deepEqual(tab.finishedAnswers(), ['Hi.', 'Are you there?']);
});

test("the visitor is told when a person's messages cannot reach them, and Retry brings what they missed", async (world) => {
  const { live, tab } = await openListening(world);
  live.post(handoff(CLERK));
  await tab.untilShown('You are talking to Clerk');
  live.refusal = 403;
  live.drop();
  await tab.untilTold('New messages cannot reach you right now.', /403/);
  live.refusal = undefined;
  live.post(said('a', 'Missed'));
  await tab.click('Retry');
  await tab.untilShown('Missed');
  await untilEqual(() => texts(tab, '.notices .notice'), []);
  assert.equal(live.visits.at(-1)['last-event-id'], '1');
});

test('addMessage shows once in two tabs with no request, and its author is on paper and in an export', async (world) => {
  const agent = await world.startAgent('replay');
  const url = world.site.page({ attributes: { ...agent.attributes, threads: true } });
  const tabs = [await world.open(url), await world.open(url)];
  const [tab] = tabs;
  const add = (chat, message) => chat.addMessage(message);
  const welcome = { id: 'a', text: 'Welcome', author: CLERK };
  assert.deepEqual(await Promise.all(tabs.map((one) => one.evaluate(add, welcome))), ['a', 'a']);
  for (const one of tabs) {
    await untilEqual(() => lines(one), ['Clerk: Welcome']);
    await untilEqual(() => one.finishedAnswers(), ['Welcome']);
  }
  await assert.rejects(tab.evaluate(add, { author: CLERK }), /neither text nor files/);
  assert.deepEqual(agent.requests, []);
  await tabs.pop().close();

  await tab.evaluate(async (chat) => {
    for (let number = 1; number <= 22; number++) await chat.addMessage({ text: `Report ${number}` });
  });
  await tab.reload();
  await tab.untilShown('Report 22');
  await tab.page.emulateMedia({ media: 'print' });
  await untilEqual(async () => (await names(tab))[0], 'Clerk');
  await tab.page.emulateMedia({ media: 'screen' });
  await tab.click('Conversations');
  const exported = await downloaded(tab, tab.chat.getByRole('button', { name: /^Export/ }));
  assert.match(exported.bytes.toString(), /"name": ?"Clerk"/);
});

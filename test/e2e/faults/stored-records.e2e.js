import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { test, untilEqual } from '../../support/e2e.js';
import { midAnswer, turn } from '../../support/steps.js';
import { lines } from '../ui/live-support.js';
import { downloaded } from '../ui/support.js';
import { FORMAT_3, storeFormat3 } from './format-3.js';
import { converse, echo, errorCodes, openBlank, putRecords, records, UNSAVED } from './support.js';

const DAY = 86_400_000;

const echoed = (...texts) => texts.flatMap((text) => turn(text, `Re: ${text}`));
const ofKind = (kind, entries) => entries.filter(([key]) => key.startsWith(`${kind} `));

/** Holds a conversation, has `edit` give the records to overwrite while no engine runs, and opens the chat again. */
async function reopenAfter(world, texts, edit) {
  const agent = echo(await world.startAgent('none'));
  const url = world.site.page({ attributes: agent.attributes });
  const tab = await world.open(url);
  for (const text of texts) await converse(tab, text);
  await tab.goto(world.site.page({ attributes: null, script: null }));
  await tab.killWorker();
  await putRecords(tab, edit(await records(tab)));
  const before = await records(tab);
  await tab.goto(url);
  return { tab, before };
}

/** Opens a chat on the dump of storage format 1, as if that had been written `age` milliseconds ago. */
async function openDump(world, age) {
  const agent = echo(await world.startAgent('cursor'));
  // Browsers out there hold such records, so this file never changes.
  const dump = await readFile(new URL('format-1.json', import.meta.url), 'utf8');
  const aged = (key, value) => (key === 'createdAt' || key === 'updatedAt' ? Date.now() - age : value);
  const entries = JSON.parse(dump.replaceAll('https://agent.example', agent.origin), aged);
  const [, { turn: running }] = ofKind('turn', entries)[1];
  agent.seed({ conversationId: 'unused', messageId: running.id }).finish('One, ', 'two.');
  const tab = await openBlank(world);
  await putRecords(tab, entries);
  await tab.goto(world.site.page({ attributes: agent.attributes }));
  return { agent, tab };
}

/** Browsers out there hold such records, so this dump never changes either. */
async function openFormat2(world) {
  const agent = echo(await world.startAgent('replay'));
  const dump = await readFile(new URL('format-2.json', import.meta.url), 'utf8');
  const entries = JSON.parse(dump.replaceAll('https://agent.example', agent.origin));
  const tab = await openBlank(world);
  await putRecords(tab, entries);
  await tab.goto(world.site.page({ attributes: agent.attributes }));
  return tab;
}

test("a dump of storage format 3 opens with a person's messages and a shared file, and listens on", async (world) => {
  const { agent, live, url } = await storeFormat3(world);
  const tab = await world.open(url);
  await untilEqual(() => lines(tab), FORMAT_3);
  await tab.chat.getByRole('link', { name: 'label.pdf' }).waitFor();
  await live.untilHeard();
  assert.equal(live.visits[0]['last-event-id'], '4');
  await tab.click('Previous version');
  await tab.untilAnswer('Re: Read this', 'done');
  assert.equal((await downloaded(tab, tab.button('Download').last())).bytes.toString(), 'A note');
  assert.deepEqual([agent.requests, tab.details('error'), tab.details('message')], [[], [], []]);
});

test('a dump of storage format 3 opens with a form as it was typed, a reading and an outcome', async (world) => {
  const agent = echo(await world.startAgent('replay'));
  // Browsers out there hold such records, so this file never changes.
  const dump = await readFile(new URL('format-3-parts.json', import.meta.url), 'utf8');
  const tab = await openBlank(world);
  await putRecords(tab, JSON.parse(dump.replaceAll('https://agent.example', agent.origin)));
  const head = `<script>addEventListener('agent-chat-outcome', ({ detail }) => (window.outcome = detail))</script>`;
  await tab.goto(world.site.page({ attributes: { ...agent.attributes, 'site-tools': true }, head }));
  await untilEqual(() => tab.chat.getByLabel('Name', { exact: true }).inputValue(), 'Ana');
  await untilEqual(() => tab.page.evaluate(() => [window.outcome?.status, window.outcome?.durationMs]), ['done', 216]);
  await converse(tab, 'Again');
  assert.match(JSON.stringify((await agent.run()).body), /\[ref=e1\] to=\/orders/);
  assert.deepEqual(tab.details('error'), []);
});

test('a dump of storage format 2 opens with every version', async (world) => {
  const tab = await openFormat2(world);
  await tab.untilTranscript(echoed('Eins'));
  await tab.click('Previous version');
  await tab.untilTranscript([...echoed('One'), ...turn('Two', 'Second answer')]);
  await tab.evaluate((element) => element.selectVersion(element.messages[3].id, 0));
  await tab.untilTranscript([...echoed('One'), ...turn('Two', 'First answer')]);
  assert.deepEqual(tab.details('error'), []);
});

test('a dump of storage format 1 opens, resumes its answer and sends its queued message', async (world) => {
  const { agent, tab } = await openDump(world, 60_000);
  await tab.untilTranscript([...turn('First', 'It is cold.'), ...turn('Second', 'One, two.'), ...echoed('Third')]);
  const [tool] = (await tab.messages())[1].parts;
  assert.deepEqual([tool.name, tool.output], ['weather', { degrees: 4 }]);
  assert.equal(agent.requestsTo('resume')[0].headers['last-event-id'], '2');
  assert.equal(agent.count('send'), 1);
  assert.deepEqual(tab.details('error'), []);
});

test('a month later, the same dump opens whole, and its queued message waits for Retry', async (world) => {
  const { agent, tab } = await openDump(world, 30 * DAY);
  const earlier = [...turn('First', 'It is cold.'), ...turn('Second', 'One, two.')];
  await tab.untilTranscript([...earlier, ['user', 'failed', 'Third']]);
  assert.equal(agent.count('send'), 0);
  await tab.click('Retry');
  await tab.untilTranscript([...earlier, ...echoed('Third')]);
});

test('a damaged turn costs that turn, and the host is told', async (world) => {
  const damage = (entries) => [[ofKind('turn', entries)[1][0], { v: 1, turn: 'garbage' }]];
  const { tab } = await reopenAfter(world, ['First', 'Second', 'Third'], damage);
  await tab.untilTranscript(echoed('First', 'Third'));
  await converse(tab, 'Fourth');
  await tab.reload();
  await tab.untilTranscript(echoed('First', 'Third', 'Fourth'));
  assert.match((await tab.untilError()).message, /1 stored record.* damaged/);
});

test('a damaged head costs no message', async (world) => {
  const { tab } = await reopenAfter(world, ['First'], (entries) => [[ofKind('head', entries)[0][0], null]]);
  await tab.untilTranscript(echoed('First'));
  await converse(tab, 'Second');
  await tab.killWorker();
  await tab.reload();
  await tab.untilTranscript(echoed('First', 'Second'));
});

test('a damaged piece of a running answer costs that piece', async (world) => {
  const { url, tab, run } = await midAnswer(world, 'cursor');
  for (const word of ['two, ', 'three, ']) await tab.untilAnswer(run.say(word).text, 'streaming');
  await tab.goto(world.site.page({ attributes: null, script: null }));
  await tab.killWorker();
  const [key] = ofKind('journal', await records(tab)).find((entry) => JSON.stringify(entry).includes('two, '));
  await putRecords(tab, [[key, 7]]);
  run.drop().finish('four.');
  await tab.goto(url);
  await tab.untilTranscript(turn('Question', 'One, three, four.'));
});

test('records of a newer format are left untouched, and the chat works in memory', async (world) => {
  const upgrade = (entries) => entries.map(([key, record]) => [key, { ...record, v: 2 }]);
  const { tab, before } = await reopenAfter(world, ['First'], upgrade);
  await converse(tab, 'Second');
  assert.deepEqual(await tab.transcript(), echoed('Second'));
  const newer = (await records(tab)).filter(([, { v }]) => v === 2);
  assert.deepEqual(newer, before);
});

test('a conversation of a newer format is not written to, and the chat says that it is not saved', async (world) => {
  const upgrade = (entries) => ofKind('head', entries).map(([key, record]) => [key, { ...record, v: 2 }]);
  const { tab, before } = await reopenAfter(world, ['First'], upgrade);
  await tab.untilShown(UNSAVED);
  await converse(tab, 'Second');
  assert.deepEqual(await records(tab), before);
  assert.deepEqual(errorCodes(tab), ['storage']);
});

test('only keep-days expires a conversation, also one with a refused message', async (world) => {
  const agent = echo(await world.startAgent('none'));
  const pageOf = (id, more) => world.site.page({ attributes: { ...agent.attributes, 'conversation-id': id, ...more } });
  const tab = await world.open();
  for (const id of ['old', 'recent']) {
    await tab.goto(pageOf(id));
    await converse(tab, `Words of ${id}`);
  }
  await tab.goto(pageOf('refused'));
  agent.answerNext('send', { status: 400 });
  await tab.send('Words of refused');
  await tab.button('Retry').waitFor();
  const ages = { old: 31, recent: 29, refused: 31 };
  const heads = ofKind('head', await records(tab));
  for (const [, { head }] of heads) head.updatedAt -= ages[head.id] * DAY;
  await putRecords(tab, heads);
  const stored = async () => ofKind('head', await records(tab)).map(([, { head }]) => head.id);

  await tab.goto(pageOf('old'));
  await tab.untilTranscript(echoed('Words of old'));
  assert.deepEqual(await stored(), ['old', 'recent', 'refused']);

  await tab.goto(pageOf('recent', { 'keep-days': 30 }));
  await tab.untilTranscript(echoed('Words of recent'));
  await untilEqual(stored, ['recent']);
  assert.doesNotMatch(JSON.stringify(await records(tab)), /Words of (old|refused)/);
});

// One bad turn does not spoil the next, on the protocols that send the history.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, page as htmlPage, reply, sse } from './fakes.js';
import { delta, FINISH, scene, transcript } from './scene.js';

const AI_SDK = { protocol: 'ai-sdk' };
const PICTURE = `data:image/png;base64,${'QUJD'.repeat(2000)}`;
const FILE = { id: 'file:0', type: 'file', url: PICTURE, mediaType: 'image/png', name: 'a.png' };
const ERROR = { type: 'error', errorText: 'Unsupported' };

const answer = (words) => () => sse([delta(words), FINISH]);
const carries = ({ body }, what) => JSON.stringify(body).includes(what);

async function ask({ world, page }, words, ...files) {
  const parts = [{ id: 'text', type: 'text', text: words }, ...files];
  await page.command({ type: 'send', turnId: words, parts });
  await world.settle(5000);
}

for (const [protocol, refusal] of Object.entries({
  'ai-sdk': [{ type: 'start' }, ERROR],
  openai: [{ error: { message: 'Unsupported' } }],
  'ag-ui': [{ type: 'RUN_STARTED' }, { type: 'RUN_ERROR', message: 'Unsupported' }],
})) {
  test(`a message that ${protocol} refuses inside its stream is left out of the next`, async () => {
    const played = await scene([sse(refusal), sse(refusal)], { protocol });
    await ask(played, 'Bad', FILE);
    await ask(played, 'Good');
    assert.deepEqual(
      played.asked.map((request) => [carries(request, 'QUJD'), carries(request, 'Bad')]),
      [
        [true, true],
        [false, false],
      ],
    );
  });
}

for (const [where, chunks] of Object.entries({
  'a file': [{ type: 'file', url: PICTURE, mediaType: 'image/png' }],
  "a tool's output": [
    { type: 'tool-input-available', toolCallId: 'call', toolName: 'draw', input: {} },
    { type: 'tool-output-available', toolCallId: 'call', output: { image: PICTURE } },
  ],
})) {
  test(`after a 413, a picture that came as ${where} stays out of every later request`, async () => {
    const limited = (request) => (carries(request, 'QUJD') ? htmlPage(413) : answer('Fine')());
    const played = await scene([sse([delta('Here'), ...chunks, FINISH]), limited, limited, limited], AI_SDK);
    await ask(played, 'Draw');
    await ask(played, 'Thanks');
    played.world.kill();
    await ask(played, 'More');
    const { asked, page } = played;
    assert.deepEqual(transcript(page).slice(2), ['done: Thanks', 'done: Fine', 'done: More', 'done: Fine']);
    assert.deepEqual([asked.length, page.problems], [4, []]);
    assert.ok(carries(asked[3], 'Here') && JSON.stringify(page.messages[1]).includes('QUJD'));
  });
}

test('a history whose text alone gets 413 calls for a new conversation', async () => {
  const played = await scene([answer('long '.repeat(1000)), htmlPage(413)], AI_SDK);
  await ask(played, 'First');
  await ask(played, 'Second');
  assert.match(played.page.messages.at(-1).error.message, /413.*Start a new conversation/);
});

test('a message that is itself too large costs the history no file', async () => {
  const played = await scene([answer('Nice'), htmlPage(413), htmlPage(413), answer('Fine')], AI_SDK);
  await ask(played, 'First', FILE);
  await ask(played, 'Second', { ...FILE, url: 'data:image/png;base64,' + 'WFla'.repeat(9000) });
  assert.match(played.page.messages.at(-1).error.message, /413\. Send less/);
  await ask(played, 'Third');
  assert.deepEqual([carries(played.asked[3], 'QUJD'), carries(played.asked[3], 'WFla')], [true, false]);
});

test('a file that the server never took is left out once a request with it gets 400', async () => {
  const played = await scene([new FakeStream(), reply(400), answer('Fine')], AI_SDK);
  const { world, page, asked } = played;
  await ask(played, 'Stopped', FILE);
  await world.during(page.chat.stop());
  await ask(played, 'Next');
  await world.during(page.chat.retry());
  await world.settle();
  assert.deepEqual(
    asked.map((request) => carries(request, 'QUJD')),
    [true, true, false],
  );
});

test("an agent's file stays through one error, and is left out after a second", async () => {
  const drawn = sse([{ type: 'start' }, { type: 'file', url: PICTURE, mediaType: 'image/png' }, FINISH]);
  const played = await scene([drawn, sse([ERROR]), sse([ERROR]), answer('Fine')], AI_SDK);
  for (const words of ['Draw', 'One', 'Two', 'Three']) await ask(played, words);
  assert.deepEqual(
    played.asked.map((request) => carries(request, 'QUJD')),
    [false, true, true, false],
  );
});

for (const [how, failing] of Object.entries({
  'at once': () => sse([{ type: 'start' }, ERROR]),
  halfway: () => sse([delta('Sec'), ERROR]),
  'by a cut': () => new FakeStream().send(delta('Sec')).drop(),
})) {
  test(`the earlier answer stays when Regenerate fails ${how}, and when its Retry does`, async () => {
    const gone = () => reply(204);
    const attempt = how === 'by a cut' ? [failing, gone] : [failing];
    const played = await scene([answer('First'), ...attempt, ...attempt, answer('Third')], AI_SDK);
    const { world, page, asked } = played;
    await ask(played, 'Question');
    for (const again of [() => page.chat.regenerate('Question'), () => page.chat.retry()]) {
      await world.during(again());
      await world.settle();
      assert.match(transcript(page)[1], /^(failed|interrupted): First$/);
    }
    await world.during(page.chat.retry());
    await world.settle();
    assert.deepEqual([transcript(page)[1], asked.at(-1).body.trigger], ['done: Third', 'regenerate-message']);
  });
}

test('the earlier answer stays when Regenerate is stopped before its first word', async () => {
  const played = await scene([answer('First'), new FakeStream().send({ type: 'start' })], AI_SDK);
  const { world, page } = played;
  await ask(played, 'Question');
  await world.during(page.chat.regenerate('Question'));
  await world.clock.advance(100);
  await world.during(page.chat.stop());
  assert.equal(transcript(page)[1], 'stopped: First');
});

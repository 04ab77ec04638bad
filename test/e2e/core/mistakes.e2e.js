import assert from 'node:assert/strict';
import { test, until } from '../../support/e2e.js';
import { turn } from '../../support/steps.js';

const TYPED = 'A question that took long to write';

/** The host is told the cause and the visitor what to do, and the text is in the composer or in the transcript. */
async function assertExplained(tab, { code, cause, remedy }) {
  const error = await tab.untilError();
  assert.equal(error.code, code, error.message);
  assert.match(error.message, cause);
  assert.match(error.message, remedy);
  await tab.untilShown('The assistant is not available right now. Try again later.');
  await until(
    () => tab.console.some((line) => JSON.stringify(line).includes(JSON.stringify(error.message).slice(1, -1))),
    'the console',
  );
  await until(() => holdsTypedText(tab), 'the typed text to be kept');
  await tab.reload();
  await until(() => holdsTypedText(tab), 'the typed text to be kept after a reload');
}

async function holdsTypedText(tab) {
  return (await tab.composer.inputValue()) === TYPED || (await tab.transcript())[0]?.[2] === TYPED;
}

const BAD_ATTRIBUTES = {
  'a missing endpoint': { attributes: { endpoint: undefined }, cause: /no endpoint/i, remedy: /set endpoint/i },
  'an unknown protocol': { attributes: { protocol: 'agentflo' }, cause: /"agentflo"/, remedy: /agentflow.*ai-sdk/ },
  'bad JSON in routes': { attributes: { routes: '{cancel: /stop}' }, cause: /routes.*JSON/, remedy: /routes='/ },
  'bad JSON in body': { attributes: { body: "{'model':1}" }, cause: /body.*JSON/, remedy: /body='/ },
};

for (const [mistake, { attributes, ...expected }] of Object.entries(BAD_ATTRIBUTES)) {
  test(`${mistake} is named with its remedy, and the typed text is kept`, async ({ startAgent, open }) => {
    const agent = await startAgent('snapshot');
    const tab = await open({ attributes: { ...agent.attributes, ...attributes } });
    await tab.send(TYPED);
    await assertExplained(tab, { code: 'config', ...expected });
    assert.equal(agent.count('send'), 0);
  });
}

const BAD_SERVERS = {
  'a 404': {
    spoil: (agent) => agent.answerNext('send', { status: 404, body: 'Not found' }),
    code: 'http',
    cause: /404/,
    remedy: /endpoint/,
  },
  'a CORS refusal': {
    spoil: (agent) => (agent.cors = false),
    code: 'cors',
    cause: /CORS/,
    remedy: /Access-Control-Allow-Origin/,
  },
  'an HTML page in place of a stream': {
    spoil: (agent) =>
      agent.answerNext('send', { headers: { 'content-type': 'text/html' }, body: '<!doctype html><h1>Sign in</h1>' }),
    code: 'not-a-stream',
    cause: /HTML/i,
    remedy: /endpoint/,
  },
};

for (const [mistake, { spoil, ...expected }] of Object.entries(BAD_SERVERS)) {
  for (const kind of ['snapshot', 'replay']) {
    test(`${mistake} is named with its remedy, and Retry sends the text once it is fixed (${kind})`, async (world) => {
      const agent = await world.startAgent(kind);
      agent.onRun = (run) => run.finish('Fixed.');
      spoil(agent);
      const tab = await world.open({ attributes: agent.attributes });
      await tab.send(TYPED);
      await assertExplained(tab, expected);
      assert.equal(agent.runs.length, 0);

      agent.cors = true;
      await tab.click('Retry');
      await tab.untilTranscript(turn(TYPED, 'Fixed.'));
      assert.equal(agent.runs.length, 1);
    });
  }
}

test('a message that met a missing endpoint goes out once the host sets one', async ({ startAgent, open }) => {
  const agent = await startAgent('snapshot');
  agent.onRun = (run) => run.finish('Fixed.');
  const tab = await open({});
  await tab.send(TYPED);
  await tab.untilError();

  await tab.evaluate((chat, endpoint) => chat.setAttribute('endpoint', endpoint), agent.attributes.endpoint);
  await tab.runsIn();
  await tab.click('Send');
  await tab.untilTranscript(turn(TYPED, 'Fixed.'));
});

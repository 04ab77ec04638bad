import assert from 'node:assert/strict';
import { test } from '../../support/e2e.js';
import { turn } from '../../support/steps.js';
import { Tab } from '../../support/tab.js';
import { converse, echo } from '../faults/support.js';

const echoed = (...texts) => texts.flatMap((text) => turn(text, `Re: ${text}`));

test('two browsers take turns in one conversation, and neither overwrites the other', async (world, t) => {
  const agent = echo(await world.startAgent('replay', { history: true }));
  const url = world.site.page({ attributes: { ...agent.attributes, 'conversation-id': 'shared' } });
  const laptop = await world.open(url);
  await converse(laptop, 'One');
  const profile = await world.context.browser().newContext();
  t.after(() => profile.close());
  const phone = await Tab.open(profile);
  await phone.goto(url);
  await phone.untilTranscript(echoed('One'));
  await converse(phone, 'Two');

  await laptop.page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
  await laptop.untilTranscript(echoed('One', 'Two'));
  await converse(phone, 'Three');
  await converse(laptop, 'Four');
  const sent = agent.requestsTo('send').at(-1).body.messages;
  assert.deepEqual(
    sent.map(({ parts }) => parts.at(-1).text),
    ['One', 'Re: One', 'Two', 'Re: Two', 'Three', 'Re: Three', 'Four'],
  );

  agent.onRun = (run) => run.say('Half, ');
  await laptop.send('Five');
  await laptop.untilAnswer('Half, ', 'streaming');
  await phone.reload();
  await phone.untilAnswer('Half, ', 'streaming');
  agent.runs.at(-1).finish('whole.');
  for (const tab of [laptop, phone]) {
    await tab.untilTranscript([...echoed('One', 'Two', 'Three', 'Four'), ...turn('Five', 'Half, whole.')]);
    assert.deepEqual(tab.details('error'), []);
  }
  assert.equal(agent.count('send'), 5);
});

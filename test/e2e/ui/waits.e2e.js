import assert from 'node:assert/strict';
import { test } from '../../support/e2e.js';
import { turn } from '../../support/steps.js';

test('a long Retry-After shows its reason and its time, also on the next page', async ({ startAgent, open }) => {
  const agent = await startAgent('none');
  agent.answerNext('send', { status: 429, headers: { 'retry-after': '3600' }, body: { message: 'Daily quota used' } });
  const tab = await open({ attributes: agent.attributes });
  await tab.send('Question');
  const notice = /Daily quota used[^]*The next try is at \d+:\d\d/;
  await tab.untilShown(notice);
  await tab.killWorker();
  await tab.reload();
  await tab.untilShown(notice);
  await tab.click('Withdraw');
  await tab.untilStatus('idle');
  assert.equal(agent.count('send'), 1);
});

test('a history that cannot be had is named, and Retry brings it', async ({ startAgent, open }) => {
  const agent = await startAgent('replay', { history: true });
  agent.seed({ conversationId: 'theirs', prompt: 'Question' }).finish('Answer');
  agent.answerNext('history', { status: 503 }, 3);
  const tab = await open({ attributes: { ...agent.attributes, 'conversation-id': 'theirs' } });
  await tab.untilTold('The assistant is busy', /answered 503/);
  assert.equal((await tab.untilError()).code, 'http');
  await tab.click('Retry');
  await tab.untilTranscript(turn('Question', 'Answer'));
  assert.equal(await tab.button('Retry').count(), 0);
});

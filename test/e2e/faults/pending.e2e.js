import assert from 'node:assert/strict';
import { test, untilEqual } from '../../support/e2e.js';
import { askNext, midAnswer } from '../../support/steps.js';

const untilPart = (tab, type, status) =>
  untilEqual(async () => (await tab.messages())[1].parts.find((part) => part.type === type)?.status, status);

async function loseMemory(tab) {
  await tab.killWorker();
  await tab.reload();
}

async function askedOnOpenStream(world) {
  const { agent, tab, run } = await midAnswer(world, 'snapshot');
  const approval = { approval_id: 'a', tool_name: 'refund' };
  run.snapshot.approvals = [approval];
  run.emit({ type: 'approval_required', content: approval });
  await tab.untilStatus('waiting');
  return { agent, tab, run };
}

test('an approval that the server turned away says why, and can be given again', async (world) => {
  const { agent, tab } = await askedOnOpenStream(world);
  agent.answerNext('other', { status: 400, body: { message: 'Not now' } });
  await tab.click('Approve');
  await tab.page.locator('p.danger', { hasText: 'Not now' }).first().waitFor();
  await untilPart(tab, 'approval', 'pending');

  agent.answerNext('other', { body: {} });
  await tab.click('Approve');
  assert.deepEqual((await agent.request('other', 1)).body, { decision: 'approved' });
  await untilPart(tab, 'approval', 'approved');
});

test('an approval on an open stream is offered again by a new worker and page', async (world) => {
  const { agent, tab, run } = await askedOnOpenStream(world);
  await loseMemory(tab);
  await agent.request('resume');

  agent.answerNext('other', { body: {} });
  await tab.click('Approve');
  assert.deepEqual((await agent.request('other')).body, { decision: 'approved' });
  run.finish('two.');
  await tab.untilAnswer('One, two.', 'done');
  await askNext(tab, agent);
  assert.equal(agent.count('other'), 1);
});

test('an approval that ended its stream is offered again, and a new message closes it', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'replay');
  run.emit(
    { type: 'text-end', id: 't' },
    { type: 'tool-input-available', toolCallId: 'call', toolName: 'refund', input: {} },
    { type: 'tool-approval-request', toolCallId: 'call', approvalId: 'a' },
  );
  run.finish();
  await tab.untilStatus('waiting');
  await untilEqual(async () => JSON.stringify(await tab.dumpStorage()).includes('"paused"'), true);
  await loseMemory(tab);
  await tab.button('Approve').waitFor();

  await askNext(tab, agent);
  await untilPart(tab, 'approval', 'expired');
});

test('a tool call that cannot be rejoined is closed, and the next message is answered', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'none');
  run.emit({ type: 'tool-invocation', toolInvocationId: 'call', toolName: 'refund', args: {}, state: 'call' });
  await untilPart(tab, 'tool', 'running');
  await tab.reload();
  await untilPart(tab, 'tool', 'running');
  await loseMemory(tab);
  await untilPart(tab, 'tool', 'cancelled');
  await askNext(tab, agent);
});

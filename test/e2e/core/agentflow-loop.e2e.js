import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { askNext, midAnswer, turn } from '../../support/steps.js';

/** Timers and clocks of two processes round differently. */
const CLOCK_SLACK = 20;

test('a message is submitted with its own id, and the conversation keeps one id across pages', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'snapshot');
  run.finish('two.');
  await tab.reload();
  await askNext(tab, agent);

  const [first, second] = agent.requestsTo('send').map(({ body }) => body);
  const questions = (await tab.messages()).filter(({ role }) => role === 'user');
  assert.deepEqual([first.message, first.stream], ['Question', true]);
  assert.deepEqual([first.message_id, second.message_id], [questions[0].id, questions[1].id]);
  assert.equal(second.conversation_id, first.conversation_id);
});

test('a live event that comes twice is shown once', async (world) => {
  const { tab, run } = await midAnswer(world, 'snapshot');
  run.emit(run.frames.at(-1).data).finish('two.');
  await tab.untilAnswer('One, two.', 'done');
});

test("a second cut sends the last snapshot's id as Last-Event-ID", async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'snapshot');
  run.drop().say('two, ');
  await tab.untilAnswer('One, two, ');
  const { seq } = run.frames.at(-1).data;
  run.drop().finish('three.');

  await tab.untilAnswer('One, two, three.', 'done');
  const { headers } = await agent.request('resume', 1);
  assert.equal(headers['last-event-id'], `conversation:${run.conversationId}:seq:${seq}`);
});

test('a run that failed while the connection was down ends as failed', async (world) => {
  const { tab, run } = await midAnswer(world, 'snapshot');
  run.drop().fail('The model is overloaded');
  await tab.untilAnswer('One, ', 'failed');
  await tab.untilStatus('idle');
});

test('a conversation that this browser has never seen is loaded, and its live run followed', async (world) => {
  const agent = await world.startAgent('snapshot');
  agent.seed({ conversationId: 'from/elsewhere', prompt: 'Earlier' }).finish('Long done.');
  const live = agent.seed({ conversationId: 'from/elsewhere', prompt: 'Lately' }).say('Still ');
  const tab = await world.open({ attributes: { ...agent.attributes, 'conversation-id': 'from/elsewhere' } });

  await tab.untilTranscript([...turn('Earlier', 'Long done.'), ...turn('Lately', 'Still ', 'streaming')]);
  live.finish('going.');
  await tab.untilTranscript([...turn('Earlier', 'Long done.'), ...turn('Lately', 'Still going.')]);
  assert.equal(agent.count('send'), 0);

  await askNext(tab, agent);
  assert.equal(agent.runs.at(-1).conversationId, 'from/elsewhere');
});

test('a conversation id that the server does not know starts empty, with no error', async (world) => {
  const agent = await world.startAgent('snapshot');
  const tab = await world.open({ attributes: { ...agent.attributes, 'conversation-id': 'brand-new' } });
  await agent.request('look');
  await askNext(tab, agent);
  assert.deepEqual(await tab.transcript(), turn('Next', 'Next answer.'));
  assert.deepEqual(tab.details('error'), []);
});

test("a repeated rejoin waits at least as long as the server's retry hint", async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'snapshot');
  run.write('retry: 1500\n\n').say('two, ');
  await tab.untilAnswer('One, two, ');
  agent.answerNext('resume', { status: 503 });
  run.drop().finish('three.');

  await tab.untilAnswer('One, two, three.', 'done');
  const [refused, accepted] = agent.requestsTo('resume');
  assert.ok(accepted.at - refused.at >= 1500 - CLOCK_SLACK, `It waited only ${accepted.at - refused.at} ms`);
});

test('a send that gets 503 backs off and then goes through under the same id', async (world) => {
  const agent = await world.startAgent('snapshot');
  agent.answerNext('send', { status: 503 }, 3);
  agent.onRun = (run) => run.finish('At last.');
  const tab = await world.open({ attributes: agent.attributes });
  await tab.send('Question');

  await tab.untilTranscript(turn('Question', 'At last.'));
  const sends = agent.requestsTo('send');
  assert.deepEqual(
    sends.map(({ status }) => status),
    [503, 503, 503, 200],
  );
  assert.equal(new Set(sends.map(({ body }) => body.message_id)).size, 1);
  assert.ok(sends[2].at - sends[1].at >= 500 - CLOCK_SLACK, 'The second wait is under the floor');
  assert.ok(sends[3].at - sends[2].at >= 1000 - CLOCK_SLACK, 'The third wait did not grow');
  assert.deepEqual(tab.details('error'), []);
});

test('detached work is shown to be alive from its heartbeat', async (world) => {
  const { tab, run } = await midAnswer(world, 'snapshot');
  const heartbeatAt = async () => (await tab.messages()).at(-1).heartbeatAt;
  run.drop();
  await until(() => run.openStreams.length > 0);
  await untilEqual(heartbeatAt, run.heartbeatAt.getTime());

  run.heartbeat();
  await untilEqual(heartbeatAt, run.heartbeatAt.getTime());
  await tab.untilShown(/still working/i);
});

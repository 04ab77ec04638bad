import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';

const say = (text) => (run) => run.say(text);
const emit = (event) => (run) => run.emit(event);
const flowTool = { type: 'tool-invocation', toolInvocationId: 'call', toolName: 'weather', args: { city: 'Oslo' } };

/** An answer of text, a tool call and more text, one event a step. */
const SCRIPTS = {
  cursor: [
    say('Let me '),
    say('look. '),
    emit({ ...flowTool, state: 'call' }),
    emit({ ...flowTool, state: 'result', result: { degrees: 4 } }),
    say('It is '),
    say('cold.'),
  ],
  replay: [
    say('Let me '),
    say('look. '),
    emit({ type: 'text-end', id: 't' }),
    emit({ type: 'tool-input-start', toolCallId: 'call', toolName: 'weather' }),
    emit({ type: 'tool-input-delta', toolCallId: 'call', inputTextDelta: '{"city":' }),
    emit({ type: 'tool-input-available', toolCallId: 'call', toolName: 'weather', input: { city: 'Oslo' } }),
    emit({ type: 'tool-output-available', toolCallId: 'call', output: { degrees: 4 } }),
    say('It is '),
    say('cold.'),
  ],
  snapshot: [
    say('Let me '),
    say('look. '),
    (run) => run.emit({ type: 'start', call_id: 'call', parent_call_id: run.id, content: { tool_name: 'weather' } }),
    (run) => run.emit({ type: 'end', call_id: 'call', parent_call_id: run.id, content: { result: { degrees: 4 } } }),
    say('It is '),
    say('cold.'),
  ],
};

/** What a run's resume must bring back: a snapshot carries only text, the others every part. */
function essence(kind, { status, parts }) {
  const text = parts.map((part) => (part.type === 'text' ? part.text : '')).join('');
  const timeless = parts.map(({ type, text, name, input, output, status }) => [
    type,
    text,
    name,
    input,
    output,
    status,
  ]);
  return { status, text, parts: kind === 'snapshot' ? undefined : timeless };
}

for (const [kind, steps] of Object.entries(SCRIPTS)) {
  test(`killing the worker after any event of a text-and-tool answer changes nothing (${kind})`, async (world) => {
    const agent = await world.startAgent(kind);
    const tab = await world.open({ attributes: agent.attributes });
    const lastAnswer = async () => (await tab.messages()).at(-1);

    await tab.send('Undisturbed');
    const undisturbed = await agent.run();
    for (const step of steps) step(undisturbed);
    undisturbed.finish();
    await tab.untilAnswer('Let me look. It is cold.', 'done');
    const { parts } = await lastAnswer();
    assert.deepEqual(
      parts.map(({ type }) => type),
      ['text', 'tool', 'text'],
    );
    const expected = essence(kind, await lastAnswer());

    for (let cut = 0; cut <= steps.length; cut++) {
      await tab.send(`Cut after ${cut}`);
      const run = await agent.run(cut + 1);
      for (const step of steps.slice(0, cut)) step(run);
      await tab.untilAnswer(run.text, 'streaming');
      await tab.killWorker();
      await until(() => !run.streams[0].isOpen, 'the stream to die with the worker');
      for (const step of steps.slice(cut)) step(run);
      await until(() => run.openStreams.length > 0, 'the run to be rejoined');
      run.finish();
      await untilEqual(async () => essence(kind, await lastAnswer()), expected, `the answer cut after step ${cut}`);
    }
    assert.equal(agent.count('send'), steps.length + 2);
    assert.equal((await tab.messages()).length, 2 * agent.runs.length);
  });
}

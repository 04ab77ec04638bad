// Replays what real servers said, with none of them installed. test/integration/servers/README.md says how to record.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { readRecording, recordingFiles, SERVERS } from '../../support/wire/recording.js';
import { replay } from '../../support/wire/replay.js';

const LARGEST = 64 * 1024;
const OF_A_MACHINE = /(?<![\w.-])\/(home|root|Users|tmp|var|opt|work)\/[\w.-]+|127\.0\.0\.1|localhost:\d/;

for (const file of recordingFiles()) {
  const [server] = path.relative(SERVERS, file).split(path.sep);
  test(`${server}: ${path.basename(file, '.jsonl')} replays, is small, and names no machine`, async (t) => {
    const text = readFileSync(file, 'utf8');
    assert.ok(text.length <= LARGEST, `It has ${text.length} characters. Record a shorter test.`);
    assert.equal(OF_A_MACHINE.exec(text)?.[0], undefined);
    await replay(readRecording(file)).catch((error) => {
      t.diagnostic(`If the change is meant, let the server take it: npm run test:servers -- ${server} --record`);
      throw error;
    });
  });
}

const sample = () => readRecording(path.join(SERVERS, 'pydantic-ai/recordings/ai-sdk-approve.jsonl'));
const reworded = (steps, isMeant, from, to) =>
  steps.map((step) => (isMeant(step) ? JSON.parse(JSON.stringify(step).replace(from, to)) : step));

test('a replay fails if a request differs from the recorded one', async () => {
  const steps = reworded(sample(), ({ request }) => request === 2, '"approved":true', '"approved":false');
  await assert.rejects(replay(steps), /approved: true/);
});

test('a replay fails if a request has the wrong one of the known ids', async () => {
  const steps = sample();
  const { id, messages } = steps.find(({ request }) => request === 2).body;
  await assert.rejects(replay(reworded(steps, ({ request }) => request === 2, id, messages[0].id)), new RegExp(id));
});

test('a replay fails if a recorded request is not made', async () => {
  const steps = sample().filter(({ command }) => command?.type !== 'decide');
  await assert.rejects(replay(steps), /Request 2, POST \/api\/chat, was not made/);
});

test('a replay fails if the messages end differently', async () => {
  await assert.rejects(replay(reworded(sample(), ({ of }) => of === 3, 'One more', 'One less')), /One less/);
});

import { randomUUID } from 'node:crypto';
import { EventSchema, RunAgentInputSchema } from '@ag-ui/core/schemas';
import { EventEncoder } from '@ag-ui/encoder';
import { z } from 'zod';
import { readJson } from '../server/http.js';
import { pieces, Run, type Pace, type Player } from './stage.js';

type Input = z.infer<typeof RunAgentInputSchema>;
type Send = (type: string, fields?: object) => Promise<void>;

const encoder = new EventEncoder();

async function say(send: Send, text: string, fields?: object, kind = 'TEXT'): Promise<void> {
  const message = { messageId: randomUUID(), ...fields };
  await send(`${kind}_MESSAGE_START`, { ...message, role: kind === 'TEXT' ? 'assistant' : 'reasoning' });
  for (const delta of pieces(text)) await send(`${kind}_MESSAGE_CONTENT`, { ...message, delta });
  await send(`${kind}_MESSAGE_END`, message);
}

async function call(send: Send, toolCallName: string, input: object, fields?: object): Promise<string> {
  const ids = { toolCallId: `call-${randomUUID()}`, ...fields };
  await send('TOOL_CALL_START', { ...ids, toolCallName });
  await send('TOOL_CALL_ARGS', { ...ids, delta: JSON.stringify(input) });
  await send('TOOL_CALL_END', ids);
  return ids.toolCallId;
}

/** Returns the run's interrupts. */
async function inspect(send: Send): Promise<object[]> {
  await send('STATE_SNAPSHOT', { snapshot: { release: '4.2', live: [] } });
  await send('STEP_STARTED', { stepName: 'checks' });
  await say(send, 'Run the checks before touching any region.', {}, 'REASONING');
  const activity = { messageId: randomUUID(), activityType: 'checklist' };
  await send('ACTIVITY_SNAPSHOT', { ...activity, content: { tests: 'running', migrations: 'none' } });

  const nested = { subagentRunId: `agent-${randomUUID()}` };
  await send('SUBAGENT_STARTED', { ...nested, name: 'checker', description: 'Checking release 4.2' });
  const toolCallId = await call(send, 'run_tests', { release: '4.2' }, nested);
  await send('TOOL_CALL_RESULT', {
    ...nested,
    messageId: randomUUID(),
    toolCallId,
    content: '{"passed":312,"failed":0}',
  });
  await say(send, 'All 312 tests pass.', nested);
  await send('SUBAGENT_FINISHED', { ...nested, result: { ready: true } });
  await send('ACTIVITY_DELTA', { ...activity, patch: [{ op: 'replace', path: '/tests', value: 'passed' }] });
  await send('STEP_FINISHED', { stepName: 'checks' });
  await send('CUSTOM', { name: 'build-pinned', value: { build: 1907 } });

  await say(send, 'Release **4.2** passed its checks and has no migrations.');
  const deploy = await call(send, 'deploy', { release: '4.2', share: '10%' });
  const responseSchema = { type: 'object', properties: { region: { type: 'string', enum: ['Europe', 'Asia'] } } };
  return [
    { id: `region-${deploy}`, reason: 'input_required', message: 'Which region goes first?', responseSchema },
    { id: deploy, reason: 'tool_call', toolCallId: deploy, message: 'Send 10% of traffic to release 4.2?' },
  ];
}

async function deploy(send: Send, resume: NonNullable<Input['resume']>): Promise<void> {
  const [question, approval] = resume;
  const { region } = z.object({ region: z.string() }).catch({ region: 'Europe' }).parse(question?.payload);
  const { approved } = z.object({ approved: z.boolean() }).catch({ approved: false }).parse(approval?.payload);
  const content = JSON.stringify({ deployed: approved });
  await send('TOOL_CALL_RESULT', { messageId: randomUUID(), toolCallId: approval?.interruptId ?? '', content });
  if (approved) await send('STATE_DELTA', { delta: [{ op: 'add', path: '/live/-', value: region }] });
  const messageId = randomUUID();
  const text = approved ? `It now serves a tenth of the traffic in ${region}.` : 'Nothing was deployed.';
  for (const delta of pieces(text)) await send('TEXT_MESSAGE_CHUNK', { messageId, delta });
}

async function rollOut(run: Run, { threadId, runId, resume = [] }: Input): Promise<void> {
  const send: Send = async (type, fields) => {
    await run.pause();
    run.write(encoder.encodeSSE(EventSchema.parse({ type, timestamp: Date.now(), ...fields })));
  };
  await send('RUN_STARTED', { threadId, runId });
  const isAnswered = resume.some(({ status }) => status === 'resolved');
  const interrupts = await (isAnswered ? deploy(send, resume) : inspect(send));
  const outcome = interrupts ? { type: 'interrupt', interrupts } : { type: 'success' };
  await send('RUN_FINISHED', { threadId, runId, outcome, usage: [{ inputTokens: 760, outputTokens: 90 }] });
}

/** AG-UI has no way to rejoin a run, so one ends with its connection. */
export function agUiPlayer(pace: Pace): Player {
  return {
    title: 'AG-UI',
    path: '/run',
    prompt: 'Roll out release 4.2',
    routes: {
      async 'POST /run'({ request, response }) {
        const input = await readJson(request, RunAgentInputSchema);
        const run = new Run(pace);
        response.on('close', () => run.cancel());
        run.play(() => rollOut(run, input)).pipe(response);
      },
    },
  };
}

import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { readJson, sendJson } from '../server/http.js';
import { afterCursor, pieces, Recent, Run, sendEmpty, type Pace, type Player } from './stage.js';

const Decision = z.object({ approved: z.boolean(), feedback: z.string().optional() });

const PRICES = 'product,old,new\nRain jacket,120,96\nWool hat,25,20\nTrail gloves,40,32\n';

async function markDown(run: Run, waiting: Recent<Run>): Promise<void> {
  const send = (type: string, fields?: object): Promise<void> =>
    run.send({ type, ...fields }, { id: run.frames.length + 1 });
  const say = async (type: string, text: string): Promise<void> => {
    for (const piece of pieces(text)) await send(type, { text: piece });
  };
  const approve = async (kind: string, target: string, payload: object): Promise<boolean> => {
    const id = `approval-${randomUUID()}`;
    waiting.set(id, run);
    await send('approval-required', { data: { id, kind, target, payload } });
    const { approved = false, feedback } = (await run.replyTo<z.infer<typeof Decision>>(id)) ?? {};
    await send('approval-decision', { data: { id, outcome: { outcome: approved ? 'approve' : 'reject' }, feedback } });
    return approved;
  };
  const planId = 'winter-sale';
  const move = (from: string, to: string): Promise<void> => send('plan-status-change', { data: { planId, from, to } });

  await send('step-start');
  await say('reasoning', 'The discount must leave every product above cost.');
  await send('tool-agent', { agentName: 'pricing', state: 'call' });
  const build = {
    toolInvocationId: `call-${randomUUID()}`,
    toolName: 'draftPrices',
    args: { range: 'winter', off: 0.2 },
  };
  await send('tool-invocation', { ...build, state: 'call' });
  for (const [at, label] of ['Finding products', 'Checking margins', 'Prices drafted'].entries()) {
    await send('tool-progress', { toolName: build.toolName, label, phaseIndex: at + 1, totalPhases: 3 });
    await run.pause(3);
  }
  await send('tool-invocation', { ...build, state: 'result', result: { products: 3, lowestMargin: 0.18 } });
  await send('tool-agent', { agentName: 'pricing', state: 'result' });
  const usage = { promptTokens: 910, completionTokens: 84, totalTokens: 994 };
  await send('data-tool-agent', { data: { agentName: 'pricing', model: 'scripted', usage } });

  await move('draft', 'pending_approval');
  const planned = await approve('plan', planId, { products: 3, discount: '20%', ends: '28 February' });
  await move('pending_approval', planned ? 'approved' : 'rejected');
  let published = false;
  if (planned) {
    const publish = { toolInvocationId: `call-${randomUUID()}`, toolName: 'publishPrices', args: { shop: 'online' } };
    await send('tool-invocation', { ...publish, state: 'call' });
    published = await approve('tool', publish.toolName, {});
    await send('tool-invocation', { ...publish, state: 'result', result: { published } });
    await send('custom', { event_type: 'catalogue-refreshed', data: { products: 3 } });
  }

  const file = { name: 'winter-prices.csv', mimeType: 'text/csv', size: PRICES.length };
  await send('data-file-registered', { data: { ...file, url: `data:text/csv,${encodeURIComponent(PRICES)}` } });
  await send('step-start');
  await say(
    'text',
    `The new prices are ${published ? '**live**' : 'still a draft'}. The lowest margin is 18%, on the rain jacket.`,
  );
  await send('finish', {
    finishReason: 'stop',
    usage: { promptTokens: 1420, completionTokens: 131, totalTokens: 1551 },
  });
  await send('data-cost-summary', { data: { totalCostUsd: 0.0042 } });
  await send('data-latency-summary', { data: { totalMs: 3900 } });
}

export function flowaiPlayer(pace: Pace): Player {
  const runs = new Recent<Run>();
  const waiting = new Recent<Run>();
  return {
    title: 'Flow AI',
    path: '/query',
    templates: { resume: '/runs/{messageId}', cancel: '/runs/{messageId}/cancel' },
    prompt: 'Take 20% off the winter range',
    routes: {
      async 'POST /query'({ request, response }) {
        const { message_id } = await readJson(request, z.object({ message_id: z.string() }));
        const run = new Run(pace);
        runs.set(message_id, run);
        run.play(() => markDown(run, waiting)).pipe(response);
      },
      async 'POST /query/approvals/:id'({ request, response, id }) {
        sendJson(response, { accepted: waiting.need(id).reply(id, await readJson(request, Decision)) });
      },
      'GET /runs/:id': ({ request, response, id }) =>
        runs.need(id).pipe(response, afterCursor(request.headers['last-event-id'])),
      'POST /runs/:id/cancel'({ response, id }) {
        runs.need(id).cancel();
        sendEmpty(response);
      },
    },
  };
}

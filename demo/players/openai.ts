import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { readJson } from '../server/http.js';
import { pieces, Run, type Pace, type Player } from './stage.js';

const Chat = z.object({ model: z.string(), messages: z.array(z.object({ role: z.string() })).min(1) });

const ANSWER = `Group the orders by month, then add them up:

\`\`\`sql
SELECT date_trunc('month', placed_at) AS month, sum(total) AS revenue
FROM orders
GROUP BY month
ORDER BY month;
\`\`\`

I have asked your application to check the query.`;

async function writeQuery(run: Run, model: string): Promise<void> {
  const head = { id: `completion-${randomUUID()}`, object: 'chat.completion.chunk', model };
  const send = (delta: object, finish_reason: string | null = null): Promise<void> =>
    run.send({ ...head, choices: [{ index: 0, delta, finish_reason }] });

  await send({ role: 'assistant', content: '', refusal: null });
  for (const piece of pieces('Revenue by month is a sum over a truncated date.'))
    await send({ reasoning_content: piece });
  for (const content of pieces(ANSWER)) await send({ content });
  await send({
    tool_calls: [{ index: 0, id: `call-${randomUUID()}`, type: 'function', function: { name: 'explain_query' } }],
  });
  for (const piece of ['{"table":', '"orders"}'])
    await send({ tool_calls: [{ index: 0, function: { arguments: piece } }] });
  await send({}, 'tool_calls');
  await run.send({ ...head, choices: [], usage: { prompt_tokens: 38, completion_tokens: 74, total_tokens: 112 } });
  await run.send('[DONE]');
}

export function openaiPlayer(pace: Pace): Player {
  return {
    title: 'OpenAI-compatible',
    path: '/chat/completions',
    body: { model: 'scripted' },
    prompt: 'Write SQL for revenue by month',
    routes: {
      async 'POST /chat/completions'({ request, response }) {
        const { model } = await readJson(request, Chat);
        const run = new Run(pace);
        response.on('close', () => run.cancel());
        run.play(() => writeQuery(run, model)).pipe(response);
      },
    },
  };
}

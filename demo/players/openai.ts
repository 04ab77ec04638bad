import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { readJson } from '../server/http.js';
import { pieces, Run, type Pace, type Player } from './stage.js';

const Chat = z.object({
  model: z.string(),
  messages: z.array(z.object({ role: z.string() })).min(1),
  tools: z.array(z.object({ function: z.object({ name: z.string() }).optional() })).default([]),
});

const TOOL = 'explain_query';

const ANSWER = `Group the orders by month, then add them up:

\`\`\`sql
SELECT date_trunc('month', placed_at) AS month, sum(total) AS revenue
FROM orders
GROUP BY month
ORDER BY month;
\`\`\`

`;

/** As a real model would, it calls the tool only if the request offers it, and then goes on from the result. */
async function complete(run: Run, { model, messages, tools }: z.infer<typeof Chat>): Promise<void> {
  const head = { id: `completion-${randomUUID()}`, object: 'chat.completion.chunk', model };
  const send = (delta: object, finish_reason: string | null = null): Promise<void> =>
    run.send({ ...head, choices: [{ index: 0, delta, finish_reason }] });
  const say = async (text: string, field = 'content'): Promise<void> => {
    for (const piece of pieces(text)) await send({ [field]: piece });
  };
  const hasResult = messages.at(-1)!.role === 'tool';
  const callsTool = !hasResult && tools.some((tool) => tool.function?.name === TOOL);

  await send({ role: 'assistant', content: '', refusal: null });
  if (hasResult) {
    await say('The check passed: the query reads the table once.');
  } else {
    await say('Revenue by month is a sum over a truncated date.', 'reasoning_content');
    await say(ANSWER + (callsTool ? 'I will have this page check the query.' : 'Use EXPLAIN to check the query.'));
  }
  if (callsTool) {
    await send({ tool_calls: [{ index: 0, id: `call-${randomUUID()}`, type: 'function', function: { name: TOOL } }] });
    for (const piece of ['{"table":', '"orders"}']) {
      await send({ tool_calls: [{ index: 0, function: { arguments: piece } }] });
    }
  }
  await send({}, callsTool ? 'tool_calls' : 'stop');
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
        const chat = await readJson(request, Chat);
        const run = new Run(pace);
        response.on('close', () => run.cancel());
        run.play(() => complete(run, chat)).pipe(response);
      },
    },
  };
}

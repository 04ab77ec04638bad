import { z } from 'zod';
import { readJson } from '../server/http.js';
import { pieces, Run, type Pace, type Player } from './stage.js';

const Chat = z.object({
  messages: z.array(z.strictObject({ role: z.enum(['system', 'user', 'assistant']), content: z.string() })).min(1),
});

const ANSWER = `A back end needs no protocol at all. It writes its answer, and this is what arrives:

1. The page posts the conversation as \`messages\`.
2. The server writes **Markdown**, piece by piece.
3. It closes the connection, and the answer is done.`;

async function explain(run: Run): Promise<void> {
  for (const piece of pieces(ANSWER)) {
    await run.pause();
    run.write(piece);
  }
}

export function textPlayer(pace: Pace): Player {
  return {
    title: 'Plain text',
    path: '/answer',
    prompt: 'What is the least a server must do?',
    routes: {
      async 'POST /answer'({ request, response }) {
        await readJson(request, Chat);
        const run = new Run(pace);
        response.on('close', () => run.cancel());
        response.writeHead(200, { 'content-type': 'text/plain; charset=utf-8' });
        run.play(() => explain(run)).pipe(response);
      },
    },
  };
}

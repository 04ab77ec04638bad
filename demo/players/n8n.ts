import { z } from 'zod';
import { readJson, sendJson } from '../server/http.js';
import { pieces, Recent, Run, type Pace, type Player } from './stage.js';

const Chat = z.discriminatedUnion('action', [
  z.object({ action: z.literal('sendMessage'), sessionId: z.string(), chatInput: z.string() }),
  z.object({ action: z.literal('loadPreviousSession'), sessionId: z.string() }),
]);

const NODES = {
  Triage: 'Your ticket is about a delivery, so it goes to the shipping team.',
  Shipping: 'The parcel left the depot this morning, and **arrives tomorrow** between nine and twelve.',
};

function stored(kind: string, content: string): object {
  return { lc: 1, type: 'constructor', id: ['langchain_core', 'messages', kind], kwargs: { content } };
}

async function answer(run: Run): Promise<void> {
  for (const [nodeName, text] of Object.entries(NODES)) {
    const send = async (type: string, content?: string): Promise<void> => {
      const metadata = { nodeId: `node-${nodeName}`, nodeName, runIndex: 0, itemIndex: 0, timestamp: Date.now() };
      await run.pause();
      run.write(`${JSON.stringify({ type, content, metadata })}\n`);
    };
    await send('begin');
    for (const piece of pieces(text)) await send('item', piece);
    await send('end');
  }
}

export function n8nPlayer(pace: Pace): Player {
  const memories = new Recent<object[]>();
  return {
    title: 'n8n',
    path: '/webhook/support/chat',
    prompt: 'Where is my parcel?',
    routes: {
      async 'POST /webhook/support/chat'({ request, response }) {
        const chat = await readJson(request, Chat);
        const memory = memories.get(chat.sessionId) ?? [];
        if (chat.action === 'loadPreviousSession') return sendJson(response, { data: memory });
        const answers = Object.values(NODES).map((text) => stored('AIMessage', text));
        const run = new Run(pace);
        run.play(async () => {
          await answer(run);
          memories.set(chat.sessionId, [...memory, stored('HumanMessage', chat.chatInput), ...answers]);
        });
        response.writeHead(200, { 'content-type': 'application/json; charset=utf-8' });
        run.pipe(response);
      },
    },
  };
}

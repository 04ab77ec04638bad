// The graph that LangGraph's server loads. It runs in this process, so a test can give it a model and a tool.
import { ChatOpenAI } from '@langchain/openai';
import { createAgent, humanInTheLoopMiddleware, tool } from 'langchain';
import { z } from 'zod';

const schema = z.object({ order: z.string() });

export const scene = { modelUrl: undefined, refund: undefined };

export function graph() {
  return createAgent({
    model: new ChatOpenAI({
      model: 'model',
      apiKey: 'none',
      maxRetries: 0,
      configuration: { baseURL: scene.modelUrl },
    }),
    tools: [
      tool(() => 'shipped', { name: 'look_up', description: 'Finds', schema }),
      tool((input) => scene.refund(input), { name: 'refund', description: 'Pays', schema }),
    ],
    middleware: [humanInTheLoopMiddleware({ interruptOn: { refund: true } })],
  }).graph;
}

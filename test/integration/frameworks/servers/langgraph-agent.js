// The graph that LangGraph's server loads. It runs in this process, so a test can give it a model and a tool.
import { interrupt, MessagesAnnotation, MessagesZodState, START, StateGraph } from '@langchain/langgraph';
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

const say = (content) => ({ messages: [{ role: 'assistant', content }] });

export const greeter = new StateGraph(MessagesAnnotation)
  .addNode('greet', ({ messages }) => say(`The thread has ${messages.length}.`))
  .addEdge(START, 'greet')
  .compile();

/** Two nodes ask at once, and then one asks twice. */
export const interview = new StateGraph(MessagesAnnotation)
  .addNode('size', () => say(`Size ${interrupt({ question: 'Which size?', options: ['Small', 'Large'] })}. `))
  .addNode('wrap', () => say(`Wrapped: ${interrupt({ question: 'Wrap it?', options: [true, false] })}. `))
  .addNode('address', () => say(`To ${interrupt('Which street?')}, ${interrupt('Which town?')}.`))
  .addEdge(START, 'size')
  .addEdge(START, 'wrap')
  .addEdge(['size', 'wrap'], 'address')
  .compile();

/** The usual approval node, which takes any truthy reply for a yes. */
export const approval = new StateGraph(MessagesZodState)
  .addNode('confirm', async ({ messages }) => {
    const { content } = messages.at(-1);
    if (content !== 'Refund it') return say(`You said: ${content}`);
    const isApproved = interrupt({ question: 'Go on?', details: 'Pay back A-17' });
    return say(isApproved ? await scene.refund({ order: 'A-17' }) : 'Nothing was paid.');
  })
  .addEdge(START, 'confirm')
  .compile();

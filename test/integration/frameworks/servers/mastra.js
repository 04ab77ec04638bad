import { createOpenAICompatible } from '@ai-sdk/openai-compatible';
import { handleChatStream } from '@mastra/ai-sdk';
import { Agent } from '@mastra/core/agent';
import { Mastra } from '@mastra/core/mastra';
import { InMemoryStore } from '@mastra/core/storage';
import { createTool } from '@mastra/core/tools';
import { createUIMessageStreamResponse } from 'ai';
import { z } from 'zod';

const inputSchema = z.object({ order: z.string() });

/** Without `version`, Mastra writes the stream of AI SDK 5, which has no approvals. */
export function createRoute({ modelUrl, refund }, version) {
  const agent = new Agent({
    id: 'support',
    name: 'Support',
    instructions: 'Help.',
    model: createOpenAICompatible({ name: 'test', baseURL: modelUrl })('model'),
    tools: {
      look_up: createTool({ id: 'look_up', description: 'Finds', inputSchema, execute: async () => 'shipped' }),
      refund: createTool({ id: 'refund', description: 'Pays', inputSchema, requireApproval: true, execute: refund }),
    },
  });
  const mastra = new Mastra({ agents: { agent }, storage: new InMemoryStore(), logger: false });
  return async (request) => {
    if (request.method !== 'POST') return new Response(null, { status: 204 });
    const { messages, trigger, messageId, clientTools } = await request.json();
    const params = { messages, trigger, messageId, clientTools, abortSignal: request.signal };
    const stream = await handleChatStream({ mastra, agentId: 'support', params, version, sendReasoning: true });
    return createUIMessageStreamResponse({ stream });
  };
}

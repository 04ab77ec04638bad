import { z } from 'zod';

const inputSchema = z.object({ order: z.string() });

/** `ai` and `provider` are the modules of one major version. */
export function createRoute(ai, provider, { modelUrl, refund }) {
  const model = provider.createOpenAICompatible({ name: 'test', baseURL: modelUrl })('model');
  const tools = {
    look_up: ai.tool({ inputSchema, execute: () => 'shipped' }),
    refund: ai.tool({ inputSchema, needsApproval: true, execute: refund }),
  };
  return async (request) => {
    if (request.method !== 'POST') return new Response(null, { status: 204 });
    const messages = await ai.validateUIMessages({ messages: (await request.json()).messages });
    const result = ai.streamText({
      model,
      tools,
      messages: await ai.convertToModelMessages(messages),
      stopWhen: ai.stepCountIs(5),
      abortSignal: request.signal,
      onError() {},
    });
    return result.toUIMessageStreamResponse({
      originalMessages: messages,
      generateMessageId: ai.generateId,
      onError: ({ message }) => message,
    });
  };
}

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
    const body = await request.json();
    const messages = await ai.validateUIMessages({ messages: body.messages });
    const toTool = ([name, { description, parameters }]) => [
      name,
      { description, inputSchema: ai.jsonSchema(parameters) },
    ];
    const result = ai.streamText({
      model,
      tools: { ...Object.fromEntries(Object.entries(body.tools ?? {}).map(toTool)), ...tools },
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

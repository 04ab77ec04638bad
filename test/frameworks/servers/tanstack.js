import { chat, chatParamsFromRequestBody, toolDefinition, toServerSentEventsResponse } from '@tanstack/ai';
import { openaiCompatibleText } from '@tanstack/ai-openai/compatible';
import { z } from 'zod';

const inputSchema = z.object({ order: z.string() });

export function createRoute({ modelUrl, refund }) {
  const adapter = openaiCompatibleText('model', { baseURL: modelUrl, apiKey: 'none' });
  const tools = [
    toolDefinition({ name: 'look_up', description: 'Finds', inputSchema }).server(() => 'shipped'),
    toolDefinition({ name: 'refund', description: 'Pays', inputSchema, needsApproval: true }).server(refund),
  ];
  return async (request) => {
    const { messages, threadId, runId, parentRunId, resume } = await chatParamsFromRequestBody(await request.json());
    const abortController = new AbortController();
    const options = { adapter, tools, messages, threadId, runId, parentRunId, resume, abortController, debug: false };
    return toServerSentEventsResponse(chat(options), { abortController });
  };
}

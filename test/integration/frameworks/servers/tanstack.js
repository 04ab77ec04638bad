import {
  chat,
  chatParamsFromRequestBody,
  memoryStream,
  mergeAgentTools,
  resumeServerSentEventsResponse,
  toolDefinition,
  toServerSentEventsResponse,
} from '@tanstack/ai';
import { openaiCompatibleText } from '@tanstack/ai-openai/compatible';
import { z } from 'zod';

const inputSchema = z.object({ order: z.string() });

/** A durable run outlives its connection. */
export function createRoute({ modelUrl, refund }, isDurable) {
  const adapter = openaiCompatibleText('model', { baseURL: modelUrl, apiKey: 'none' });
  const own = [
    toolDefinition({ name: 'look_up', description: 'Finds', inputSchema }).server(() => 'shipped'),
    toolDefinition({ name: 'refund', description: 'Pays', inputSchema, needsApproval: true }).server(refund),
  ];
  return async (request) => {
    if (request.method === 'GET') return resumeServerSentEventsResponse({ adapter: memoryStream(request) });
    const params = await chatParamsFromRequestBody(await request.json());
    const { messages, threadId, runId, parentRunId, resume } = params;
    const tools = mergeAgentTools(own, params.tools);
    const abortController = new AbortController();
    const options = { adapter, tools, messages, threadId, runId, parentRunId, resume, abortController, debug: false };
    const delivery = isDurable ? { durability: { adapter: memoryStream(request) } } : { abortController };
    return toServerSentEventsResponse(chat(options), delivery);
  };
}

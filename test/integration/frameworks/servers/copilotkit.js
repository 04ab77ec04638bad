import { createOpenAICompatible } from '@ai-sdk/openai-compatible';
import { BuiltInAgent, CopilotRuntime, createCopilotRuntimeHandler, defineTool } from '@copilotkit/runtime/v2';
import { z } from 'zod';

const parameters = z.object({ order: z.string() });

/** Its gated tool is never run: the person's decision is the call's result. */
export function createRoute({ modelUrl }) {
  const support = new BuiltInAgent({
    model: createOpenAICompatible({ name: 'test', baseURL: modelUrl })('model'),
    maxSteps: 5,
    tools: [
      defineTool({ name: 'look_up', description: 'Finds', parameters, execute: async () => 'shipped' }),
      defineTool({ name: 'refund', description: 'Pays', parameters, interrupt: true }),
    ],
  });
  return createCopilotRuntimeHandler({ runtime: new CopilotRuntime({ agents: { support } }), basePath: '/api' });
}

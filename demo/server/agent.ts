import { createOpenAICompatible } from '@ai-sdk/openai-compatible';
import { stepCountIs, streamText, type ModelMessage, type StreamTextResult, type ToolSet } from 'ai';
import { scriptedModel, scriptedTools } from './scripted-model.js';

/** The tools that the page offers, by name. */
export type PageTools = Record<string, { description: string; parameters: Record<string, unknown> }>;

/** A part that the chat draws, such as a card or a form. */
export interface DataChunk {
  type: `data-${string}`;
  data: unknown;
}

export interface Agent {
  /** The real model's name. A scripted agent has none. */
  modelName?: string;
  answer(messages: ModelMessage[], abortSignal: AbortSignal, pageTools?: PageTools): StreamTextResult<ToolSet, never>;
  /** What follows the last words of the answer to these messages. */
  partsAfter?(messages: ModelMessage[]): DataChunk[];
}

const INSTRUCTIONS =
  'You are the assistant in a demo of agent-chat, a chat element whose answers survive navigation and lost ' +
  'connections. Answer in Markdown, in the language of the question.';

/** A real model where the environment names one, else the script. */
export function agentFrom({ OPENAI_BASE_URL, OPENAI_API_KEY, OPENAI_MODEL }: NodeJS.ProcessEnv): Agent {
  if (!OPENAI_BASE_URL || !OPENAI_MODEL) return scriptedAgent();
  const provider = createOpenAICompatible({ name: 'demo', baseURL: OPENAI_BASE_URL, apiKey: OPENAI_API_KEY });
  return {
    modelName: OPENAI_MODEL,
    answer: (messages, abortSignal) =>
      streamText({
        model: provider(OPENAI_MODEL),
        system: INSTRUCTIONS,
        messages,
        abortSignal,
        onError: ({ error }) => console.error(describeFailure(error)),
      }),
  };
}

/** `delay` is the milliseconds between words. */
export function scriptedAgent(delay = 50): Agent {
  return {
    answer: (messages, abortSignal) =>
      streamText({
        model: scriptedModel(delay),
        tools: scriptedTools(delay),
        stopWhen: stepCountIs(2),
        messages,
        abortSignal,
      }),
  };
}

/** A public server would keep this from visitors. Here the visitor is the one who can fix it. */
export function describeFailure(error: unknown): string {
  const cause = error instanceof Error ? error.message : JSON.stringify(error);
  return `The model failed (${cause}). Check OPENAI_BASE_URL, OPENAI_API_KEY and OPENAI_MODEL.`;
}

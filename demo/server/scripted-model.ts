import { setTimeout as sleep } from 'node:timers/promises';
import { simulateReadableStream, tool, type LanguageModel, type ToolSet } from 'ai';
import { MockLanguageModelV3 } from 'ai/test';
import { z } from 'zod';
import { answerTo } from './script.js';

type Call = Parameters<MockLanguageModelV3['doStream']>[0];
type Result = Awaited<ReturnType<MockLanguageModelV3['doStream']>>;
export type Prompt = Call['prompt'];
export type Chunk = Result['stream'] extends ReadableStream<infer Part> ? Part : never;

/** Stands in for a model behind the `ai` package: it calls its tool once, then says its answer word by word. */
export function scriptedModel(delay: number): LanguageModel {
  return new MockLanguageModelV3({
    modelId: 'scripted',
    doStream: ({ prompt }) =>
      Promise.resolve({ stream: simulateReadableStream({ chunks: nextStep(prompt), chunkDelayInMs: delay }) }),
  });
}

export function scriptedTools(delay: number): ToolSet {
  return {
    read_script: tool({
      description: 'Finds the prepared answer for a question.',
      inputSchema: z.object({ question: z.string() }),
      execute: ({ question }) => sleep(delay * 8, { words: wordsOf(answerTo(question, [])).length }),
    }),
  };
}

/** The chat writes a text file out after the visitor's words. */
const TEXT_FILE = /(?:^|\n\n)<file name="(.*)">\n[^]*?\n<\/file>/g;

function nextStep(prompt: Prompt): Chunk[] {
  const parts = prompt.findLast((message) => message.role === 'user')?.content ?? [];
  const text = parts.flatMap((part) => (part.type === 'text' ? part.text : [])).join('\n');
  const question = text.replace(TEXT_FILE, '');
  if (prompt.at(-1)?.role !== 'tool') {
    const input = JSON.stringify({ question });
    return [
      { type: 'tool-call', toolCallId: crypto.randomUUID(), toolName: 'read_script', input },
      finish('tool-calls'),
    ];
  }
  const files = parts.flatMap((part) => (part.type === 'file' ? (part.filename ?? part.mediaType) : []));
  const textFiles = [...text.matchAll(TEXT_FILE)].map(([, name]) => name!);
  return [...say(answerTo(question, [...textFiles, ...files])), finish('stop')];
}

export function say(text: string): Chunk[] {
  const deltas = wordsOf(text).map((delta): Chunk => ({ type: 'text-delta', id: 'answer', delta }));
  return [{ type: 'text-start', id: 'answer' }, ...deltas, { type: 'text-end', id: 'answer' }];
}

function wordsOf(text: string): string[] {
  return text.match(/\s*\S+/g) ?? [];
}

/** A script uses no tokens, so it reports none. */
export function finish(reason: 'stop' | 'tool-calls'): Chunk {
  return {
    type: 'finish',
    finishReason: { unified: reason, raw: reason },
    usage: {
      inputTokens: { total: undefined, noCache: undefined, cacheRead: undefined, cacheWrite: undefined },
      outputTokens: { total: undefined, text: undefined, reasoning: undefined },
    },
  };
}

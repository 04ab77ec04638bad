// The shop's agent. Its tools are whatever the page offers, and its model is a script that calls them in turn.
import { jsonSchema, simulateReadableStream, streamText, type ModelMessage, type ToolSet } from 'ai';
import { MockLanguageModelV3 } from 'ai/test';
import { z } from 'zod';
import { isAboutReturn, nextMoveOfReturn } from '../returns/script.js';
import type { Agent } from '../server/agent.js';
import { finish, say, type Chunk, type Prompt } from '../server/scripted-model.js';
import { NEXT_STEPS, replyTo } from './counter.js';
import { readWish } from './wish.js';

type ToolResult = Extract<Prompt[number]['content'][number], { type: 'tool-result' }>;

const ABOUT_ME =
  'I am a script, and can shop for a lamp, a chair, a stool or a vase. Try "a lamp under 50", or one of these.';

const Found = z.array(z.object({ sku: z.string(), name: z.string(), price: z.number() }));

function call(words: string, toolName: string, input: object): Chunk[] {
  const calling: Chunk = { type: 'tool-call', toolCallId: crypto.randomUUID(), toolName, input: JSON.stringify(input) };
  return [...say(words), calling, finish('tool-calls')];
}

const end = (words: string): Chunk[] => [...say(words), finish('stop')];

/** A denial, an unknown outcome and a failure all come as an error's text, which a real model would read. */
function explain(error: string, subject: 'cart' | 'order'): string {
  if (error.startsWith('The person did not allow')) return `All right, your ${subject} stays as it is.`;
  if (error.includes('outcome is unknown')) return `I cannot tell whether that worked. Please look at your ${subject}.`;
  // The rest is a reading of the page.
  return `That did not work. ${error.split('\n')[0]}`;
}

function stepOfReturn(message: string, results: ToolResult[]): Chunk[] {
  const readings = results.map(({ toolName, output }) => ({
    toolName,
    text: output.type === 'text' ? output.value : '',
  }));
  const move = nextMoveOfReturn(message, readings);
  return move.call ? call(move.words, move.call.toolName, move.call.input) : end(move.words);
}

function lastWords(messages: Prompt | ModelMessage[]): string {
  const content = messages.findLast(({ role }) => role === 'user')?.content ?? '';
  return typeof content === 'string'
    ? content
    : content.map((part) => (part.type === 'text' ? part.text : '')).join(' ');
}

function nextStep(prompt: Prompt): Chunk[] {
  const turn = prompt.slice(prompt.findLastIndex(({ role }) => role === 'user'));
  const message = lastWords(prompt);
  const reply = replyTo(message);
  if (reply) return end(reply.words);
  const results = turn
    .flatMap(({ role, content }) => (role === 'tool' ? content : []))
    .filter((part) => part.type === 'tool-result');
  const [first, last] = [results[0]?.output, results.at(-1)];
  if (last?.output.type === 'error-text')
    return end(explain(last.output.value, isAboutReturn(message) ? 'order' : 'cart'));
  if (isAboutReturn(message)) return stepOfReturn(message, results);
  const wish = readWish(message);
  if (!wish) return end(ABOUT_ME);
  const { query, quantity, maxPrice } = wish;
  if (!last) return call('Let me search the shop.', 'search_products', { query, maxPrice });
  const [product] = Found.catch([]).parse(first?.type === 'json' && first.value);
  if (!product) return end(`The shop has no ${query} at that price.`);
  const { sku, name, price } = product;
  if (last.toolName === 'search_products')
    return call(`The cheapest is the **${name}**, at €${price}.`, 'show_product', { sku });
  if (last.toolName === 'show_product') return call('Here it is.', 'add_to_cart', { sku, quantity });
  if (last.toolName === 'add_to_cart') return call('I have added it.', 'show_cart', {});
  const bought = quantity === 1 ? `The **${name}** is` : `${quantity} of the **${name}** are`;
  return end(`${bought} in your cart. That was one answer, across three page loads.`);
}

/** `delay` is the milliseconds between words. */
export function shopAgent(delay = 90): Agent {
  const model = new MockLanguageModelV3({
    modelId: 'scripted',
    doStream: ({ prompt }) =>
      Promise.resolve({ stream: simulateReadableStream({ chunks: nextStep(prompt), chunkDelayInMs: delay }) }),
  });
  return {
    answer(messages, abortSignal, pageTools = {}) {
      // A tool with no `execute` ends the stream, and leaves its call to the page.
      const tools: ToolSet = {};
      for (const [name, { description, parameters }] of Object.entries(pageTools)) {
        tools[name] = { description, inputSchema: jsonSchema(parameters) };
      }
      return streamText({ model, tools, messages, abortSignal });
    },
    partsAfter: (messages) => replyTo(lastWords(messages))?.parts ?? [NEXT_STEPS],
  };
}

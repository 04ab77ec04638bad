// The help desk's agent, which is a script.
import { simulateReadableStream, streamText } from 'ai';
import { MockLanguageModelV3 } from 'ai/test';
import type { Agent } from '../server/agent.js';
import { finish, say, type Prompt } from '../server/scripted-model.js';

export const REPORT = 'The carrier has answered: your parcel is at the local depot, and arrives tomorrow.';

const ANSWERS = {
  person: 'Of course. I have asked a colleague to join us.',
  trace: 'I have asked the carrier, and will report here in a minute. You can go to another page meanwhile.',
};
const HELP = 'I am a script. I can trace your parcel, or fetch a person.';

export function wishOf(message: string): keyof typeof ANSWERS | undefined {
  if (/\b(person|human|colleague)\b/i.test(message)) return 'person';
  return /\b(trace|track|parcel)\b/i.test(message) ? 'trace' : undefined;
}

function textsOf(prompt: Prompt, wanted: 'user' | 'assistant'): string[] {
  return prompt.flatMap((message) => {
    if (message.role === 'system' || message.role !== wanted) return [];
    return message.content.flatMap((part) => (part.type === 'text' ? part.text : []));
  });
}

function answerTo(prompt: Prompt): string {
  const wish = wishOf(textsOf(prompt, 'user').at(-1) ?? '');
  if (wish) return ANSWERS[wish];
  // The chat sends a colleague's message as the assistant's words, after their name.
  const lines = textsOf(prompt, 'assistant').flatMap((text) => text.split('\n'));
  const quote = lines.findLast((line) => /^[^:]+: /.test(line) && line !== REPORT && !line.startsWith('>'));
  return quote ? `I have read what my colleague wrote.\n\n> ${quote}\n\n${HELP}` : HELP;
}

/** `delay` is the milliseconds between words. */
export function deskAgent(delay = 50): Agent {
  const model = new MockLanguageModelV3({
    modelId: 'scripted',
    doStream({ prompt }) {
      const chunks = [...say(answerTo(prompt)), finish('stop')];
      return Promise.resolve({ stream: simulateReadableStream({ chunks, chunkDelayInMs: delay }) });
    },
  });
  return { answer: (messages, abortSignal) => streamText({ model, messages, abortSignal }) };
}

// A tool's result can be more than a model takes. Requests then carry only its start, while the visitor sees it whole.
import type { Message } from '../../model/conversation.js';
import type { Json } from '../../model/json.js';
import type { CallPart, Part } from '../../model/parts.js';

/** In characters. */
const LONG = 2000;
const KEPT = 1000;

const NOTE = '[The call was made, but its result was too long, and the rest was left out. Ask for less if you can.]';

export interface LongResult {
  /** Names the call within its conversation. */
  key: string;
  length: number;
}

function textOfResult(value: Json | undefined): string {
  return typeof value === 'string' ? value : JSON.stringify(value ?? null);
}

function lengthOfResult({ output, error }: CallPart): number {
  return textOfResult(error ?? output).length;
}

/** A provider takes the result of its own tool back only as it gave it. */
function hasLongResult(part: Part): part is CallPart {
  return part.type === 'tool' && !part.parent && !part.meta?.providerExecuted && lengthOfResult(part) > LONG;
}

const keyOf = (message: Message, call: Part): string => `${message.id} ${call.id}`;

function startOf(value: Json | undefined): string {
  // Half of a surrogate pair makes some servers refuse the request.
  const start = textOfResult(value)
    .slice(0, KEPT)
    .replace(/[\ud800-\udbff]$/, '');
  return `${start}\n${NOTE}`;
}

export function longResultsOf(answer: Message | undefined): LongResult[] {
  const calls = answer?.parts.filter(hasLongResult) ?? [];
  return calls.map((call) => ({ key: keyOf(answer!, call), length: lengthOfResult(call) }));
}

/** Those that no words of the model have followed, so that it may never have taken them. */
export function untriedResultsOf(answer: Message | undefined): LongResult[] {
  if (!answer) return [];
  const lastWords = answer.parts.findLastIndex(({ type }) => type === 'text');
  return longResultsOf({ ...answer, parts: answer.parts.slice(lastWords + 1) });
}

export function withShortResults(answer: Message, keys: ReadonlySet<string>): Message {
  if (!keys.size) return answer;
  const parts = answer.parts.map((part): Part => {
    if (!keys.has(keyOf(answer, part)) || !hasLongResult(part)) return part;
    if (part.error === undefined) return { ...part, output: startOf(part.output) };
    return { ...part, output: undefined, error: startOf(part.error) };
  });
  return { ...answer, parts };
}

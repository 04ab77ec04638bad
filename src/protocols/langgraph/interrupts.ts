import type { Json, JsonObject } from '../../model/json.js';
import type { Part, RequestPart } from '../../model/parts.js';
import type { Out } from '../common/decoding.js';
import { actionsIn, approvalsOf, decisionsOf, writeActions } from '../common/langchain.js';
import { asText, idOf, list, object, string } from '../common/wire.js';

/** The middleware's interrupt is an approval for each action. Any other is the graph's own question. */
export function writeInterrupt({ id, value }: JsonObject, out: Out): void {
  const interrupt = idOf(id) ?? out.nextId('interrupt');
  const earlier = out.parts.filter((part) => isRequestOf(part, interrupt));
  if (earlier.some(({ status }) => status === 'pending')) return;
  // A node that asks twice uses one id for both.
  const key = earlier.length ? `${interrupt}/${earlier.length}` : interrupt;
  const actions = actionsIn(value);
  if (actions.length) return writeActions(out, key, actions);
  const { question, message, prompt, options, choices } = object(value);
  const offered = list(options ?? choices);
  out.put({
    id: `question:${key}`,
    type: 'question',
    status: 'pending',
    prompt: string(value, question, message, prompt, asText(value)) ?? interrupt,
    options: offered.length ? offered.map(asText) : undefined,
    meta: { interrupt: key, offered },
  });
}

function keyOf(part: Part): string {
  return asText(part.meta?.interrupt);
}

function interruptOf(part: Part): string {
  return keyOf(part).replace(/\/\d+$/, '');
}

function isRequestOf(part: Part, interrupt: string): part is RequestPart {
  return (part.type === 'approval' || part.type === 'question') && interruptOf(part) === interrupt;
}

function replyTo(request: RequestPart, parts: readonly Part[]): Json {
  if (request.type === 'approval') return decisionsOf(approvalsOf(parts, keyOf(request)));
  const { answer = '', meta } = request;
  return list(meta?.offered).find((option) => asText(option) === answer) ?? answer;
}

/** The value that a run resumes with. Several interrupts are told apart by their ids. */
export function resumeWith(decided: RequestPart[], parts: readonly Part[]): Json {
  const replies = new Map(decided.map((request) => [interruptOf(request), replyTo(request, parts)]));
  const [first] = replies.values();
  // A server takes a bare `false` or `0` for no value at all.
  return replies.size === 1 && first ? first : Object.fromEntries(replies);
}

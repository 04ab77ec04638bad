// A chat may render for each chunk, and a page that joins a long answer gets thousands at once.
import { isObject, parseJson } from '../../model/json.js';

const PREFIX = 'data: ';
const SEPARATOR = '\n\n';

/** By a chunk's type, the fields that name its part and hold its piece of text. */
const FIELDS = new Map([
  ['text-delta', ['id', 'delta']],
  ['reasoning-delta', ['id', 'delta']],
  ['tool-input-delta', ['toolCallId', 'inputTextDelta']],
]);

interface Delta {
  type: string;
  id: string;
  text: string;
}

/** Gives nothing for any other chunk, and for a delta that carries more than its text. */
function deltaIn(event: string): Delta | undefined {
  const chunk = parseJson(event.slice(PREFIX.length));
  if (!isObject(chunk) || typeof chunk.type !== 'string' || Object.keys(chunk).length !== 3) return undefined;
  const [id, text] = FIELDS.get(chunk.type)?.map((field) => chunk[field]) ?? [];
  return typeof id === 'string' && typeof text === 'string' ? { type: chunk.type, id, text } : undefined;
}

function eventOf({ type, id, text }: Delta): string {
  const [idField, textField] = FIELDS.get(type)!;
  return PREFIX + JSON.stringify({ type, [idField!]: id, [textField!]: text });
}

/** These stored events, with each run of deltas to one part as a single delta. No callback hears of deltas. */
export function withJoinedDeltas(events: string): string {
  const joined: (Delta | string)[] = [];
  for (const event of events.split(SEPARATOR)) {
    const delta = deltaIn(event);
    const last = joined.at(-1);
    const goesOn = delta && typeof last === 'object' && last.type === delta.type && last.id === delta.id;
    if (goesOn) last.text += delta.text;
    else joined.push(delta ?? event);
  }
  return joined.map((event) => (typeof event === 'string' ? event : eventOf(event))).join(SEPARATOR);
}

// Reads the body of a reply that is not a stream. None is waited for without end.
import { limitError, type Limits } from '../../model/config.js';
import { parseJson, type Json } from '../../model/json.js';
import { waitFor, type Clock } from '../wire/clock.js';

const LONGEST_EXCERPT = 65_536;
const EXCERPT_LIMIT = 5000;
const SHORTEST_PATIENCE = 10_000;

/** How long a request that no watchdog looks after may be silent. */
export function patienceOf({ stall }: Limits): number {
  return Math.max(stall, SHORTEST_PATIENCE);
}

export function discard(response: Response): void {
  // Only a body that has broken refuses to be cancelled, and it is closed already.
  response.body?.cancel().catch(() => undefined);
}

/** Reads until the text has passed `most` characters, or the next bytes take longer than `patience` says. */
async function readText(
  response: Response,
  clock: Clock,
  most: number,
  patience: () => number,
): Promise<{ text: string; isWhole: boolean }> {
  const reader = response.body?.getReader();
  const decoder = new TextDecoder();
  let text = '';
  let isWhole = !reader;
  while (reader && !isWhole && text.length <= most) {
    const chunk = await waitFor<ReadableStreamReadResult<Uint8Array>>(clock, patience(), undefined, (report) => {
      // A broken connection shows as a body that is not whole.
      reader.read().then(report, () => report());
    });
    if (!chunk) break;
    isWhole = chunk.done;
    text += decoder.decode(chunk.value, { stream: !isWhole });
  }
  // As in `discard`, a failure means that it is closed already.
  reader?.cancel().catch(() => undefined);
  return { text, isWhole };
}

/** A reply's JSON or text. Resolves with nothing if the connection broke or fell silent, and throws past the limit. */
export async function readValue(
  response: Response,
  clock: Clock,
  limits: Limits,
  name: 'frame' | 'run',
): Promise<Json | undefined> {
  const { text, isWhole } = await readText(response, clock, limits[name], () => patienceOf(limits));
  if (text.length > limits[name]) throw limitError('A reply', name, limits);
  return isWhole ? (parseJson(text) ?? text) : undefined;
}

/** As much of an error's text as comes soon. */
export async function readExcerptText(response: Response, clock: Clock): Promise<string> {
  const end = clock.monotonic() + EXCERPT_LIMIT;
  const { text } = await readText(response, clock, LONGEST_EXCERPT, () => end - clock.monotonic());
  return text;
}

/** As `readExcerptText`, parsed if it is JSON. */
export async function readExcerpt(response: Response, clock: Clock): Promise<Json> {
  const text = await readExcerptText(response, clock);
  return parseJson(text) ?? text;
}

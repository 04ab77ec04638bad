import type { EventSourceMessage } from 'eventsource-parser';
import { limitError, type Config } from '../model/config.js';
import type { PastTurn, Turn } from '../model/conversation.js';
import { isDeeperThan, parseJson, type Json } from '../model/json.js';
import { protocolOf } from './context.js';
import { readFrames } from './frames.js';
import { discard, isRefusal, isStream, readReply } from './http.js';
import type { Session } from './session.js';
import type { Connection } from './watchdog.js';

const MOST_PAGES = 100;

/** Reads on in the stream that brought the history. A result ends the reading. */
export type Sequel<Stop> = (frame: EventSourceMessage) => Stop | undefined;

/**
 * Fetches the server's copy of the conversation, and hands it to `take`.
 * Resolves with `broken` if the server could not be asked, so that trying later makes sense.
 */
export async function fetchHistory<Stop>(
  session: Session,
  config: Config,
  turn: Turn | undefined,
  connection: Connection,
  take: (turns: PastTurn[]) => Sequel<Stop> | void,
): Promise<Stop | 'closed' | 'broken'> {
  const { limits } = config;
  const { signal } = connection;
  const protocol = protocolOf(session.env, config);
  const context = session.context(config, turn);
  const read = (reply: Json = null): ReturnType<NonNullable<typeof protocol.readHistory>> => {
    if (isDeeperThan(reply, limits.depth)) throw limitError('The nesting of JSON', 'depth', limits);
    return protocol.readHistory?.(reply, context);
  };
  let turns: PastTurn[] = [];
  let request = protocol.history?.(context);
  for (let pages = 0; request && pages < MOST_PAGES; pages++) {
    const response = await session.http.send(request, config, { signal });
    if (!response?.ok) {
      discard(response);
      return !response || response.status >= 500 || isRefusal(response) ? 'broken' : 'closed';
    }
    if (isStream(response)) {
      let sequel: Sequel<Stop> | void;
      return readFrames<Stop | 'closed'>(response, limits, signal, {
        alive: () => connection.alive(),
        frame(frame) {
          const page = sequel ? undefined : read(parseJson(frame.data));
          if (page) sequel = take(page.turns);
          return sequel ? sequel(frame) : page && 'closed';
        },
      });
    }
    const reply = await readReply(response, limits.run);
    signal.throwIfAborted();
    if (reply === undefined) return 'broken';
    const page = read(reply);
    turns = turns.concat(page?.turns ?? []);
    request = page?.next;
  }
  if (turns.length) take(turns);
  return 'closed';
}

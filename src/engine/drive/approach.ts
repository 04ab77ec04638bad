import type { LiveTurn } from '../../model/conversation.js';
import type { Json } from '../../model/json.js';
import type { Reply } from '../net/transport.js';
import type { Connection } from '../net/watchdog.js';
import type { Frames } from '../stream/frames.js';
import type { Outcome } from '../turn/events.js';
import type { Delivery } from './delivery.js';

/** One try at getting a turn its stream: by the request that starts its run (send.ts), or by finding it (rejoin.ts). */
export interface Approach {
  delivery: Delivery;
  turn: LiveTurn;
  connection: Connection;
  /** Reads the stream to its end. */
  follow: (frames: Frames, isResumed: boolean) => Promise<Outcome>;
}

/** Reads a reply that is a value instead of the stream. Resolves with nothing if it was cut. */
export async function readReply(
  { connection }: Approach,
  reply: Reply,
  limit: 'frame' | 'run' = 'frame',
): Promise<Json | undefined> {
  const body = await reply.value(limit);
  connection.signal.throwIfAborted();
  return body;
}

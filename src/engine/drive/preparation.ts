// The requests that must succeed before a turn's own can, such as an upload, or the one that creates a session.
import type { Request } from '../../protocols/protocol.js';
import type { Outcome } from '../turn/events.js';
import { readReply, type Approach } from './approach.js';

const READY: Outcome = { type: 'delivered' };

/** Makes this request, and those that its `read` leads to. Resolves with an outcome only if the send cannot follow. */
export async function prepare(approach: Approach, request: Request | undefined): Promise<Outcome | undefined> {
  const outcome = request ? await ask(approach, request) : READY;
  return outcome === READY ? undefined : outcome;
}

async function askNext(approach: Approach, request: Request | void): Promise<Outcome> {
  return request ? ask(approach, request) : READY;
}

function ask(approach: Approach, request: Request): Promise<Outcome> {
  const { delivery, turn, connection } = approach;
  const { conversation, config } = delivery;
  return delivery.transmit({ kind: 'lookup', request, signal: connection.signal, headers: {} }, async (received) => {
    const { meaning } = received;
    connection.alive();
    if (meaning === 'missing' && request.ifMissing) {
      received.discard();
      const creation = conversation.write(turn, config, (out) => request.ifMissing!(out));
      return askNext(approach, creation);
    }
    // The turn's own request has not left, so no reply here leaves it in doubt.
    if (meaning !== 'value') return received.failure(meaning === 'busy' ? 'busy' : 'refused');
    const body = await readReply(approach, received, 'run');
    if (body === undefined) return { type: 'cut' };
    const following = conversation.write(turn, config, (out) => request.read?.(body, out));
    return askNext(approach, following);
  });
}

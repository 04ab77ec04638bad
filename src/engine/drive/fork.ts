// A server that keeps the conversation goes on from its own latest run. After a change of version, it has to be told
// where the shown turns end.
import type { Protocol, Request } from '../../protocols/protocol.js';
import type { Outcome } from '../turn/events.js';
import { readReply, type Approach } from './approach.js';
import { isServerElsewhere } from './versions.js';

const FOUND: Outcome = { type: 'gone' };

/** Lets the protocol look for the place to go on from. Resolves with an outcome only if the send cannot follow. */
export async function findFork(approach: Approach, protocol: Protocol): Promise<Outcome | undefined> {
  const { delivery, turn } = approach;
  const { conversation } = delivery;
  if (!protocol.fork || turn.run.decisions || !isServerElsewhere(conversation.journal, turn)) return undefined;
  await conversation.journal.loadAll();
  const outcome = await ask(approach, protocol.fork(conversation.context(delivery.config, turn)), true);
  return outcome === FOUND ? undefined : outcome;
}

function ask(approach: Approach, request: Request, isFirst = false): Promise<Outcome> {
  const { delivery, turn, connection } = approach;
  const { conversation, config } = delivery;
  return delivery.transmit({ kind: 'history', request, signal: connection.signal, headers: {} }, async (received) => {
    const { meaning } = received;
    // The server has no such conversation, so the message starts one.
    if (meaning === 'moot' && isFirst) {
      received.discard();
      return FOUND;
    }
    if (meaning !== 'value') return received.failure(meaning === 'busy' ? 'busy' : 'refused');
    const body = await readReply(approach, received);
    if (body === undefined) return { type: 'cut' };
    const following = conversation.write(turn, config, (out) => request.read?.(body, out));
    return following ? ask(approach, following) : FOUND;
  });
}

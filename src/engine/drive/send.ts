// Gets a turn its stream by the request that starts its run.
import { stateOf } from '../../model/turn-state.js';
import { resumeRequest } from '../net/requests.js';
import type { Reply } from '../net/transport.js';
import { isRepeatedRetry } from '../turn/attribution.js';
import type { Outcome } from '../turn/events.js';
import { readReply, type Approach } from './approach.js';
import type { Transmission } from './delivery.js';
import { findFork } from './fork.js';
import { prepare } from './preparation.js';
import { askForRun, rejoin } from './rejoin.js';
import { buildSend, contextOfTurn, protocolOfTurn, sendHeaders } from './turn-requests.js';

/** Sends the message, the decisions or the direct call. */
export async function send(approach: Approach): Promise<Outcome> {
  const { delivery, turn } = approach;
  const { conversation } = delivery;
  const protocol = protocolOfTurn(conversation, turn);
  if (protocol.sendsHistory) await conversation.journal.loadAll();
  let failure = await findFork(approach, protocol);
  failure ??= await prepare(approach, protocol.prepare?.(contextOfTurn(conversation, turn)));
  return failure ?? transmit(approach, true);
}

/** With `mayCreate`, what the server says that it lacks is created, and the request goes once more. */
function transmit(approach: Approach, mayCreate: boolean): Promise<Outcome> {
  const { delivery, turn, connection } = approach;
  const { conversation, config } = delivery;
  const request = buildSend(conversation, turn);
  const before = { wasSent: delivery.wasSent, sentAtRev: turn.sentAtRev };
  // A server that is not known to deduplicate may do so all the same.
  const mayDeduplicate = delivery.isRepeatable || (request.repeatable === false && !turn.run.decisions);
  const retry = { isRepeatedRetry: isRepeatedRetry(turn, mayDeduplicate) };
  const transmission: Transmission = {
    kind: 'send',
    request,
    signal: connection.signal,
    headers: sendHeaders(turn),
    marks: { before, leaving: () => delivery.dispatch({ type: 'leaving', ...retry }) },
  };
  return delivery.transmit(transmission, async (received) => {
    const { meaning } = received;
    connection.claim();
    if (received.isAcknowledgement) {
      received.discard();
      return { type: 'acknowledged' };
    }
    if (meaning === 'conflict' && !turn.direct) return settleConflict(approach, received);
    if (mayCreate && request.ifMissing && received.isNotFound) {
      received.discard();
      delivery.dispatch({ type: 'turned-away', before });
      const creation = conversation.write(turn, config, (out) => request.ifMissing!(out));
      return (await prepare(approach, creation)) ?? transmit(approach, false);
    }
    if (meaning !== 'stream' && meaning !== 'value') return received.failure();
    conversation.dispatch(turn, { type: 'accepted', ...retry });
    const { remembers } = received.request;
    if (remembers) conversation.write(turn, config, (out) => out.remember(remembers));
    return meaning === 'value' ? joinAfterValue(approach, received) : readStream(approach, received);
  });
}

/** A run that moves from its reply to a socket has not been cut, so it does not show as reconnecting. */
async function readStream(approach: Approach, received: Reply): Promise<Outcome> {
  const { delivery, turn, follow } = approach;
  const { conversation } = delivery;
  const outcome = await follow(received.frames(), false);
  if (outcome.type !== 'cut' || received.request.socket || stateOf(turn) !== 'open') return outcome;
  const resume = resumeRequest(protocolOfTurn(conversation, turn), contextOfTurn(conversation, turn));
  return resume?.socket ? rejoin(approach, true) : outcome;
}

/** The server has started the run, and its output comes by another request. */
async function joinAfterValue(approach: Approach, received: Reply): Promise<Outcome> {
  const { delivery, turn } = approach;
  const body = await readReply(approach, received);
  if (body === undefined) return { type: 'cut' };
  const following = delivery.conversation.write(turn, delivery.config, (out) => received.request.read!(body, out));
  return following ? askForRun(approach, following) : rejoin(approach, true);
}

async function settleConflict(approach: Approach, received: Reply): Promise<Outcome> {
  const { delivery, turn } = approach;
  const { conversation } = delivery;
  const body = (await readReply(approach, received)) ?? null;
  const protocol = protocolOfTurn(conversation, turn);
  const usual = delivery.isRepeatable ? 'attach' : 'fail';
  const choice = conversation.write(turn, delivery.config, (out) =>
    protocol.conflict?.(body, out, contextOfTurn(conversation, turn)),
  );
  if ((choice ?? usual) !== 'attach') return received.failure(choice === 'wait' ? 'busy' : 'refused');
  received.discard();
  conversation.dispatch(turn, { type: 'attached' });
  return { type: 'cut' };
}

// Gets a turn its stream by the request that starts its run.
import { discard } from '../net/body.js';
import { classOf, isAcknowledgement } from '../net/classify.js';
import { FrameReader } from '../stream/frames.js';
import { isRepeatedRetry } from '../turn/attribution.js';
import type { Outcome } from '../turn/events.js';
import { readReply, type Approach } from './approach.js';
import type { Received, Transmission } from './delivery.js';
import { findFork } from './fork.js';
import { prepare } from './preparation.js';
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
  const { delivery, turn, connection, follow } = approach;
  const { conversation } = delivery;
  const request = buildSend(conversation, turn);
  const before = { wasSent: delivery.wasSent, sentAtRev: turn.sentAtRev };
  const retry = { isRepeatedRetry: isRepeatedRetry(turn, delivery.isRepeatable) };
  const transmission: Transmission = {
    kind: 'send',
    request,
    signal: connection.signal,
    headers: sendHeaders(turn),
    marks: { before, leaving: () => delivery.dispatch({ type: 'leaving', ...retry }) },
  };
  return delivery.transmit(transmission, (received) => {
    connection.claim();
    if (isAcknowledgement(received.response, delivery.config)) {
      discard(received.response);
      return Promise.resolve({ type: 'acknowledged' });
    }
    if (received.meaning === 'conflict' && !turn.direct) return settleConflict(approach, received);
    if (mayCreate && request.ifMissing && classOf(received.response) === '404, 410') {
      discard(received.response);
      delivery.dispatch({ type: 'turned-away', before });
      return prepare(approach, request.ifMissing()).then((failure) => failure ?? transmit(approach, false));
    }
    if (received.meaning !== 'stream') return received.failure();
    conversation.dispatch(turn, { type: 'accepted', ...retry });
    const { remembers } = request;
    if (remembers) conversation.write(turn, delivery.config, (out) => out.remember(remembers));
    return follow(new FrameReader(received.response, delivery.config.limits, request.framing));
  });
}

async function settleConflict(approach: Approach, received: Received): Promise<Outcome> {
  const { delivery, turn } = approach;
  const { conversation } = delivery;
  const body = (await readReply(approach, received.response.clone())) ?? null;
  const protocol = protocolOfTurn(conversation, turn);
  const usual = delivery.isRepeatable ? 'attach' : 'fail';
  const choice = conversation.write(turn, delivery.config, (out) =>
    protocol.conflict?.(body, out, contextOfTurn(conversation, turn)),
  );
  if ((choice ?? usual) !== 'attach') return received.failure(choice === 'wait' ? 'busy' : 'refused');
  discard(received.response);
  conversation.dispatch(turn, { type: 'attached' });
  return { type: 'cut' };
}

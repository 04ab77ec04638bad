// Has the protocol build the requests of a turn's own run. Nothing here does I/O.
import type { LiveTurn } from '../../model/conversation.js';
import { isRequest } from '../../model/parts.js';
import type { Context, Protocol, Request } from '../../protocols/protocol.js';
import { asHeaderValue } from '../net/requests.js';
import { protocolOf, unsupported } from '../protocols.js';
import { startsAfresh } from '../turn/attribution.js';
import type { Conversation } from './conversation.js';

const ACCEPT = { accept: 'text/event-stream' };

export function protocolOfTurn({ env }: Conversation, turn: LiveTurn): Protocol {
  return protocolOf(env, turn.run.config);
}

export function contextOfTurn(conversation: Conversation, turn: LiveTurn): Context {
  const context = conversation.context(turn.run.config, turn);
  // What an earlier attempt left behind is no part of a new one.
  const isLeftOver = turn.answer && startsAfresh(turn.run);
  return isLeftOver ? { ...context, answer: undefined, state: {}, cursor: undefined } : context;
}

/** The request that carries the message, the decisions or the direct call. */
export function buildSend(conversation: Conversation, turn: LiveTurn): Request {
  const { direct, run, answer } = turn;
  const protocol = protocolOfTurn(conversation, turn);
  const context = contextOfTurn(conversation, turn);
  if (run.decisions) {
    if (!protocol.respond) throw unsupported(protocol, 'send decisions');
    const decided = answer!.parts.filter(isRequest).filter(({ id }) => run.decisions!.includes(id));
    return protocol.respond(context, decided);
  }
  return direct ? protocol.direct!(context, direct) : protocol.send(context);
}

/** Whether the server takes that request twice without harm. */
export function isSendRepeatable(conversation: Conversation, turn: LiveTurn): boolean {
  const { direct, run } = turn;
  if (direct) return false;
  if (run.config.idempotent) return true;
  if (run.decisions) return !!buildSend(conversation, turn).repeatable;
  if (!protocolOfTurn(conversation, turn).deduplicates) return false;
  return buildSend(conversation, turn).repeatable !== false;
}

export function sendHeaders({ id, run }: LiveTurn): Record<string, string> {
  if (!run.config.idempotent) return ACCEPT;
  const key = [id, run.regeneration ?? [], run.decisions ?? []].flat().join(':');
  return { ...ACCEPT, 'idempotency-key': asHeaderValue(key) };
}

export function resumeHeaders({ run }: LiveTurn, protocol: Protocol): Record<string, string> {
  if (protocol.resumes === 'replay' || run.step !== 'open' || !run.cursor) return ACCEPT;
  return { ...ACCEPT, 'last-event-id': asHeaderValue(run.cursor) };
}

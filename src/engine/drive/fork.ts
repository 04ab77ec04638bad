// A server that keeps the conversation goes on from its own latest run. After a change of version, it has to be told
// where the shown turns end.
import type { LiveTurn } from '../../model/conversation.js';
import type { Protocol, Request } from '../../protocols/protocol.js';
import { discard, readValue } from '../net/body.js';
import type { Outcome } from '../turn/events.js';
import type { Conversation } from './conversation.js';
import type { Job } from './job.js';
import type { Sender } from './sender.js';
import { isServerElsewhere } from './versions.js';

interface Attempt {
  conversation: Conversation;
  sender: Sender;
  protocol: Protocol;
  turn: LiveTurn;
  job: Job;
  signal: AbortSignal;
}

const FOUND: Outcome = { type: 'gone' };

/** Lets the protocol look for the place to go on from. Resolves with an outcome only if the send cannot follow. */
export async function findFork(attempt: Attempt): Promise<Outcome | undefined> {
  const { conversation, protocol, turn } = attempt;
  if (!protocol.fork || turn.run.decisions || !isServerElsewhere(conversation.journal, turn)) return undefined;
  await conversation.journal.loadAll();
  const outcome = await ask(attempt, protocol.fork(conversation.context(turn.run.config, turn)), true);
  return outcome === FOUND ? undefined : outcome;
}

function ask(attempt: Attempt, request: Request, isFirst = false): Promise<Outcome> {
  const { conversation, sender, turn, job, signal } = attempt;
  const { config } = turn.run;
  return sender.transmit(job, { kind: 'history', request, signal, headers: {} }, async (received) => {
    const { response, meaning } = received;
    // The server has no such conversation, so the message starts one.
    if (meaning === 'moot' && isFirst) {
      discard(response);
      return FOUND;
    }
    if (meaning !== 'value') return received.failure(meaning === 'busy' ? 'busy' : 'refused');
    const body = await readValue(response, conversation.env.clock, config.limits, 'frame');
    signal.throwIfAborted();
    if (body === undefined) return { type: 'cut' };
    const following = conversation.write(turn, config, (out) => request.read?.(body, out));
    return following ? ask(attempt, following) : FOUND;
  });
}

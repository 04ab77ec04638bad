// The commands of another interface. Each request carries the whole transcript, so only the latest of both is kept.
import { isLive, type Turn } from '../../model/conversation.js';
import { TRANSCRIPT, transcriptIn, type Transcript } from '../../model/relay.js';
import type { Conversation } from '../drive/conversation.js';
import type { Journal } from '../store/journal.js';
import { newMessageTurn } from '../turn/record.js';
import type { CommandOf } from '../wire/commands.js';

function exchangesOf({ turns }: Journal): Turn[] {
  return turns.filter(({ id }) => id !== TRANSCRIPT);
}

/** Leaves how the exchange ended, and its cancel if that is still to go. */
function close(conversation: Conversation, exchange: Turn): void {
  if (!exchange.notes) return;
  if (isLive(exchange)) conversation.dispatch(exchange, { type: 'stop', config: { ...exchange.run.config, body: {} } });
  const answer = exchange.answer && { ...exchange.answer, parts: [] };
  conversation.journal.change(exchange, [{ op: 'turn', values: { answer, run: undefined, notes: undefined } }]);
}

function replaceTranscript(conversation: Conversation, transcript: Transcript): void {
  const { journal } = conversation;
  const turn = journal.find(TRANSCRIPT);
  if (turn) journal.change(turn, [{ op: 'state', values: transcript }]);
  else journal.add({ id: TRANSCRIPT, state: transcript });
  for (const exchange of exchangesOf(journal)) close(conversation, exchange);
}

export function relay(conversation: Conversation, command: CommandOf<'relay'>): void {
  const { turnId, messages, notes, config } = command;
  const { journal, env } = conversation;
  if (journal.find(turnId)) return;
  replaceTranscript(conversation, { messages, stamp: turnId });
  // How the latest one ended tells whether a resume route could still be giving its run.
  for (const exchange of exchangesOf(journal).slice(0, -1)) if (!exchange.actions) journal.drop(exchange);
  journal.add({ ...newMessageTurn(turnId, [], config, env.clock.now()), notes });
  journal.setHead({ pinned: true });
}

export function note(journal: Journal, { exchangeId, notes }: CommandOf<'note'>): void {
  const exchange = journal.find(exchangeId);
  if (exchange?.notes) journal.change(exchange, [{ op: 'turn', values: { notes: { ...notes, ...exchange.notes } } }]);
}

export function keep(conversation: Conversation, { transcript, after }: CommandOf<'keep'>): void {
  if (transcriptIn(conversation.journal.turns)?.stamp === after) replaceTranscript(conversation, transcript);
}

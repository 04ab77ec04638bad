// Takes into a conversation what has happened elsewhere.
import type { Config } from '../../model/config.js';
import { latestSent, type PastTurn, type Turn } from '../../model/conversation.js';
import { isPending } from '../../model/parts.js';
import { stateOf } from '../../model/turn-state.js';
import type { Conversation } from '../drive/conversation.js';
import { isServerElsewhere } from '../drive/versions.js';
import { markPosted } from '../live/receive.js';
import type { Journal } from '../store/journal.js';
import { fromPast } from '../turn/history.js';
import { asStored, withAdditions } from './additions.js';
import { wordsOf } from './replies.js';

const isStored = (turn: Turn | PastTurn): turn is Turn => 'order' in turn;

/** Whether the loaded turns show that the history has nothing to add, which spares reading the earlier ones. */
function isUpToDate(journal: Journal, history: PastTurn[], config: Config): boolean {
  const { turns } = journal;
  const ids = new Set(turns.map(({ id }) => id));
  if (!history.some(({ id }) => ids.has(id))) return false;
  return withAdditions(turns, asStored(history, turns, !!config.routes.live), true).every(isStored);
}

/** Whether the server has the end of an answer that this browser has only the start of. */
function isFinishedElsewhere(turn: Turn, past: PastTurn, isLast: boolean): boolean {
  if (!past.answer || (past.status ?? 'done') !== 'done' || past.answer.some(isPending)) return false;
  // A history may lack the request for a decision, so only a later message shows that it was made.
  if (stateOf(turn) === 'paused') return !isLast;
  const shown = wordsOf(turn.answer?.parts);
  const whole = wordsOf(past.answer);
  return turn.answer?.status === 'interrupted' && whole.length > shown.length && whole.startsWith(shown);
}

function finishAnswers(conversation: Conversation, history: PastTurn[]): void {
  const open = new Map(conversation.journal.turns.flatMap((turn) => (turn.run ? [[turn.id, turn]] : [])));
  const lastQuestion = history.findLast(({ user }) => user);
  for (const past of history) {
    const turn = open.get(past.id);
    if (turn && isFinishedElsewhere(turn, past, past === lastQuestion)) {
      conversation.dispatch(turn, { type: 'overtaken', past: { ...past, user: undefined } });
    }
  }
}

function toTurn({ journal, env }: Conversation, past: PastTurn, config: Config): Turn {
  // The message went to a person, so there is no run to look for.
  const isForPerson = !!journal.head.person && past.status === 'streaming' && !past.answer;
  const turn = fromPast(isForPerson ? { ...past, status: 'done' } : past, config, env.clock.now());
  // Its run is the server's latest, which is the one that a resume joins.
  const lastSentAt = latestSent(journal.turns)?.sentAtRev;
  if (turn.run && lastSentAt) turn.sentAtRev = Math.max(lastSentAt, journal.head.rev) + 1;
  if (config.routes.live) markPosted(journal, turn);
  return turn;
}

/** Adds the turns that only the server's history has, and joins a run that is under way. */
export async function takeHistory(conversation: Conversation, listed: PastTurn[], config: Config): Promise<void> {
  const { journal } = conversation;
  if (journal.hasOlder && listed.length && !isUpToDate(journal, listed, config)) await journal.loadAll();
  if (isServerElsewhere(journal)) return;
  // A server that appends still lists the versions that are hidden here.
  const shown = listed.filter(({ id }) => journal.find(id) ?? !journal.head.withdrawn?.includes(id));
  const history = asStored(shown, journal.turns, !!config.routes.live);
  finishAnswers(conversation, history);
  const turns = withAdditions(journal.turns, history, journal.hasOlder);
  journal.arrange(turns.map((turn) => (isStored(turn) ? turn : toTurn(conversation, turn, config))));
}

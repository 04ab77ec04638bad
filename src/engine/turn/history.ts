// How a server's copy of a conversation is merged into this browser's.
import type { Config } from '../../model/config.js';
import { isLive, lastMessage, newAnswer, type PastTurn, type Turn } from '../../model/conversation.js';
import { defined } from '../../model/json.js';
import { textOf, type Part } from '../../model/parts.js';
import { isAcknowledged, isUnasked } from '../../model/unasked.js';
import type { Draft } from './draft.js';
import type { EventOf } from './events.js';
import { closePart, keepDecision } from './parts.js';
import { FAILED } from './problems.js';

const isStopped = (turn: Turn): boolean => lastMessage(turn)?.status === 'stopped';

const isStillToFetch = (part: Part): boolean => part.type === 'artifact' && part.status === 'loading';

export function fromPast(past: PastTurn, config: Config, now: number): Turn {
  const { id, user, answer = [], status = 'done', createdAt = now, state = {}, author, replies = [] } = past;
  const turn: Turn = { id, order: -1, state };
  if (user) turn.user = { id, role: 'user', status: 'done', parts: user, createdAt };
  if (past.answer || status !== 'done') {
    const parts = status === 'streaming' ? [...answer] : answer.map(closePart);
    turn.answer = { ...newAnswer(id, createdAt), status, parts };
    if (status === 'failed') turn.answer.error = FAILED;
    if (!user) turn.answer.id = id;
    if (author) turn.answer.author = author;
  }
  if (user && replies.length === 1 && config.routes.live) turn.listedAs = replies[0]!.id;
  if (status === 'streaming') {
    // The browser that began the run counts it.
    const uncounted = defined({ ...config, wantsOutcomes: undefined });
    turn.run = { step: 'open', config: uncounted, ...(!past.answer && { isPresumed: true }) };
  }
  const toFetch = answer.filter(isStillToFetch);
  if (toFetch.length) turn.actions = toFetch.map(({ id }) => ({ type: 'lookup', name: 'artifact', id, config }));
  return turn;
}

/** Brings an ended turn in line with the server's copy. A stopped answer stays as the person left it. */
export function takeServerCopy(draft: Draft, { past }: EventOf<'listed' | 'overtaken'>): void {
  const { turn, facts } = draft;
  const { status = 'done' } = past;
  if (status === 'streaming' || isStopped(turn) || turn.answer?.author) return;
  if (past.user && turn.user && textOf(past.user) !== textOf(turn.user.parts)) {
    const parts = [...past.user, ...turn.user.parts.filter(({ type }) => type !== 'text')];
    draft.change({ op: 'user', values: { parts } });
  }
  if (!past.answer) return;
  if (!turn.answer) {
    draft.set({ answer: newAnswer(turn.id, past.createdAt ?? facts.now) });
    draft.change({ op: 'user', values: { status: 'done', error: undefined } });
  }
  // An artifact that is still to be fetched would replace the one that was.
  const parts = past.answer.filter((part) => !isStillToFetch(part)).map((part) => closePart(keepDecision(turn, part)));
  draft.write((out) => out.adopt(parts, status === 'done'));
  if (turn.answer!.status === status) return;
  draft.show({ status, error: status === 'failed' ? FAILED : undefined });
  if (status !== 'failed') draft.set({ run: undefined });
}

/** Whether the agent's server need not know of a turn, so that its history says nothing by leaving it out. */
export function isLocal(turn: Turn): boolean {
  const isOfHelpDesk = isUnasked(turn) || isAcknowledged(turn);
  return !!(turn.run ?? turn.direct ?? turn.actions) || isStopped(turn) || isOfHelpDesk;
}

/** The turns that exist once the server's history has had its say, in order. */
export function arrangeByHistory(turns: readonly Turn[], history: PastTurn[], config: Config, now: number): Turn[] {
  const known = new Map(turns.map((turn) => [turn.id, turn]));
  const listed = new Map(history.map((past) => [past.id, past]));
  // A local turn stays behind the turn that it followed, unless it is still to be sent.
  const followers = new Map<string | undefined, Turn[]>();
  const unsent: Turn[] = [];
  let leader: string | undefined;
  for (const turn of turns) {
    if (listed.has(turn.id)) leader = turn.id;
    else if (isLive(turn)) unsent.push(turn);
    else if (isLocal(turn)) followers.set(leader, [...(followers.get(leader) ?? []), turn]);
  }
  const arranged = followers.get(undefined) ?? [];
  for (const past of listed.values()) {
    arranged.push(known.get(past.id) ?? fromPast(past, config, now), ...(followers.get(past.id) ?? []));
  }
  return [...arranged, ...unsent];
}

import type { Config } from '../model/config.js';
import { isLive, newAnswer, type PastTurn, type Turn } from '../model/conversation.js';
import { textOf } from '../model/parts.js';
import type { Problem } from '../model/problem.js';
import { Writer } from '../model/writer.js';
import type { Journal } from './journal.js';
import { closePart, keepDecision } from './turns.js';

export const FAILED: Problem = {
  code: 'agent',
  message: 'The server says that this run failed. Send the message again.',
};

function fromPast({ id, user, answer, status, createdAt, state = {} }: PastTurn, config: Config, now: number): Turn {
  createdAt ??= now;
  const turn: Turn = { id, order: -1, state };
  if (user) turn.user = { id, role: 'user', status: 'done', parts: user, createdAt };
  const parts = answer?.map((part) => (status === 'streaming' ? part : closePart(part))) ?? [];
  if (answer || (status && status !== 'done')) {
    turn.answer = { ...newAnswer(id, createdAt), status: status ?? 'done', parts };
  }
  if (status === 'streaming') turn.run = { step: 'open', config };
  const loading = answer?.filter((part) => part.type === 'artifact' && part.status === 'loading') ?? [];
  if (loading.length) turn.actions = loading.map(({ id }) => ({ type: 'lookup', name: 'artifact', id, config }));
  if (status === 'failed') turn.answer!.error = FAILED;
  return turn;
}

/** Brings an ended turn in line with the server's copy. A stopped answer stays as the person left it. */
function update(journal: Journal, turn: Turn, past: PastTurn, now: number): void {
  const { status = 'done' } = past;
  if (isLive(turn) || status === 'streaming' || (turn.answer ?? turn.user)?.status === 'stopped') return;
  if (past.user && turn.user && textOf(past.user) !== textOf(turn.user.parts)) {
    const parts = [...past.user, ...turn.user.parts.filter(({ type }) => type !== 'text')];
    journal.change(turn, { op: 'user', values: { parts } });
  }
  if (!past.answer) return;
  if (!turn.answer) {
    const answer = newAnswer(turn.id, past.createdAt ?? now);
    journal.change(
      turn,
      { op: 'turn', values: { answer } },
      { op: 'user', values: { status: 'done', error: undefined } },
    );
  }
  const out = new Writer(turn);
  // An artifact that is still to be fetched would replace the one that was.
  const parts = past.answer.filter((part) => part.type !== 'artifact' || part.status !== 'loading');
  out.adopt(
    parts.map((part) => closePart(keepDecision(turn, part))),
    status === 'done',
  );
  journal.record(turn, out.changes);
  if (turn.answer!.status === status) return;
  journal.change(turn, { op: 'answer', values: { status, error: status === 'failed' ? FAILED : undefined } });
  if (status !== 'failed') journal.change(turn, { op: 'turn', values: { run: undefined } });
}

/** Whether only this browser can know of a turn, so that a server's history says nothing about it. */
function isLocal(turn: Turn): boolean {
  return !!(turn.run || turn.direct || turn.actions || (turn.answer ?? turn.user)?.status === 'stopped');
}

/** Lets the server's history decide which turns exist. All turns must be loaded. */
export function mergeHistory(journal: Journal, history: PastTurn[], config: Config, now: number): void {
  const known = new Map(journal.turns.map((turn) => [turn.id, turn]));
  const told = new Map(history.map((past) => [past.id, past]));
  // A local turn stays behind the turn that it followed, unless it is still to be sent.
  const followers = new Map<string | undefined, Turn[]>();
  const unsent: Turn[] = [];
  let leader: string | undefined;
  for (const turn of journal.turns) {
    if (told.has(turn.id)) leader = turn.id;
    else if (isLive(turn)) unsent.push(turn);
    else if (isLocal(turn)) followers.set(leader, [...(followers.get(leader) ?? []), turn]);
  }
  const turns = followers.get(undefined) ?? [];
  for (const past of told.values()) {
    const turn = known.get(past.id);
    if (turn) update(journal, turn, past, now);
    turns.push(turn ?? fromPast(past, config, now), ...(followers.get(past.id) ?? []));
  }
  journal.arrange([...turns, ...unsent]);
}

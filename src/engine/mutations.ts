import { findPart } from '../model/change.js';
import { limitError, type Config } from '../model/config.js';
import { isLive, newAnswer, type Turn } from '../model/conversation.js';
import { isPending, textOf, type Part } from '../model/parts.js';
import { AgentChatError } from '../model/problem.js';
import type { Protocol } from '../protocols/protocol.js';
import { protocolOf, unsupported } from './context.js';
import type { Command, Mutation } from './messages.js';
import type { Session } from './session.js';
import { addAction, refreshStatus, reopenParts, setLast, setRun } from './turns.js';
import type { LiveTurn } from './work.js';

type Deciding = Pick<Command<Mutation & { type: 'decide' }>, 'partId' | 'decision' | 'isAgain' | 'config'>;

const TITLE = /\S[^]{0,79}/u;

function checkParts(protocol: Protocol, parts: Part[]): void {
  for (const part of parts) {
    if (part.type === 'context' && !protocol.carriesContext) {
      throw unsupported(protocol, 'carry context', 'Put it in body instead.');
    }
    if (part.type !== 'file') continue;
    const { attachments = [] } = protocol;
    const mediaType = part.mediaType ?? '';
    if (attachments.some((kind) => kind === mediaType || kind === '*/*' || kind === mediaType.replace(/\/.*/, '/*')))
      continue;
    if (!attachments.length) throw unsupported(protocol, 'carry attachments', 'Send the message without them.');
    throw unsupported(protocol, `carry "${part.name}" (${mediaType})`, `Attach one of: ${attachments.join(', ')}.`);
  }
}

/** A new message shows that the person has moved on, so an approval that they left must not hold it up. */
function moveOn(session: Session, turn: LiveTurn, config: Config): void {
  if (turn.answer?.status !== 'waiting') return;
  if (turn.run.step === 'paused') return session.end(turn, { status: 'done' });
  for (const { type, id: partId } of turn.answer.parts.filter(isPending)) {
    if (type === 'approval') decide(session, turn, { partId, decision: { approved: false }, config });
  }
}

function send(session: Session, { turnId: id, parts, direct, config }: Command<Mutation & { type: 'send' }>): void {
  const { journal, env } = session;
  const protocol = protocolOf(env, config);
  if (journal.find(id)) return;
  if (direct && !protocol.direct) throw unsupported(protocol, 'start direct runs');
  checkParts(protocol, parts ?? []);
  if (journal.turns.filter((turn) => isLive(turn) && !turn.answer).length >= config.limits.queue) {
    throw limitError('The number of unsent messages', 'queue', config.limits);
  }
  if (parts) for (const turn of journal.turns.filter(isLive)) moveOn(session, turn, config);
  const createdAt = env.clock.now();
  const turn: Omit<Turn, 'order'> = { id, state: {}, run: { step: 'queued', config } };
  if (parts) turn.user = { id, role: 'user', status: 'queued', parts, createdAt };
  else Object.assign(turn, { direct, answer: { ...newAnswer(id, createdAt), status: 'queued' } });
  journal.add(turn);
  // By code points, so that the cut falls between characters.
  const title = TITLE.exec(textOf(parts))?.[0].replace(/\s+/g, ' ').trim();
  journal.setHead({ title: journal.head.title ?? title });
}

function stop(session: Session, turn: Turn, config: Config): void {
  if (!isLive(turn)) return;
  const { journal, env } = session;
  // A paused run goes on as soon as the server has a decision.
  const mayRun = turn.run.step === 'sent' || turn.run.step === 'open' || turn.actions?.some(({ sent }) => sent);
  session.abortRun(turn);
  if (mayRun && !turn.answer) {
    const answer = newAnswer(turn.id, env.clock.now());
    journal.change(turn, { op: 'user', values: { status: 'done' } }, { op: 'turn', values: { answer } });
  }
  session.end(turn, { status: 'stopped' });
  if (mayRun) addAction(journal, turn, { type: 'cancel', config });
}

function retry({ journal }: Session, turn: Turn, config: Config): void {
  if (!turn.run?.halted) return;
  const { step } = turn.run;
  if (step === 'open') reopenParts(journal, turn);
  setRun(journal, turn, { config, halted: undefined, retried: true });
  setLast(journal, turn, { status: 'queued', error: undefined });
  if (!turn.answer && turn !== journal.turns.at(-1)) {
    // The server will see it after the messages that went out meanwhile.
    journal.drop(turn);
    journal.add(turn);
  }
}

function regenerate({ journal, env }: Session, turn: Turn, { config, id }: Command): void {
  const protocol = protocolOf(env, config);
  if (!protocol.regenerates) throw unsupported(protocol, 'answer a message again', 'Send it as a new message.');
  if (isLive(turn) || !turn.user || turn !== journal.turns.at(-1)) return;
  journal.change(turn, { op: 'turn', values: { run: { step: 'queued', config, regeneration: id } } });
  setLast(journal, turn, { status: 'queued', error: undefined });
}

function withdraw(session: Session, turn: Turn): void {
  if (turn.answer || turn.sentAtRev) {
    throw new AgentChatError('unsupported', 'The server may already have this message. Stop it instead.');
  }
  session.abortRun(turn);
  session.journal.drop(turn);
}

function decide(session: Session, turn: Turn, { partId, decision, isAgain, config }: Deciding): void {
  const part = findPart(turn.answer?.parts, partId);
  if (!isLive(turn) || !isPending(part)) return;
  // With an error, an earlier decision may have arrived after all. Only someone who has seen that may send another.
  if (part.error && !isAgain) return;
  if ((part.type === 'question') !== 'answer' in decision) {
    throw new AgentChatError(
      'config',
      `"${partId}" is not that kind of request. Answer a question; approve or deny an approval.`,
    );
  }
  const values =
    'answer' in decision
      ? { status: 'answered', answer: decision.answer }
      : { status: decision.approved ? 'approved' : 'denied', reason: decision.reason || undefined };
  session.write(turn, config, (out) => out.put({ ...part, ...values } as Part, ['error']));
  const held = protocolOf(session.env, config).decisions === 'next-stream';
  addAction(session.journal, turn, { type: 'respond', id: partId, config, held });
  refreshStatus(session.journal, turn);
}

function mutateTurn(session: Session, turn: Turn, command: Command<Mutation>): void {
  const { journal, env } = session;
  const { config } = command;
  switch (command.type) {
    case 'stop':
      return stop(session, turn, config);
    case 'retry':
      return retry(session, turn, config);
    case 'regenerate':
      return regenerate(session, turn, command);
    case 'withdraw':
      return withdraw(session, turn);
    case 'decide':
      return decide(session, turn, command);
    case 'cancel-call': {
      const protocol = protocolOf(env, config);
      if (!protocol.cancelsCalls) throw unsupported(protocol, 'cancel one call', 'Stop the whole run instead.');
      return addAction(journal, turn, { type: 'cancel', id: command.callId, config });
    }
  }
}

/** Carries out a person's command on the conversation in memory. Repeating one changes nothing more. */
export function mutate(session: Session, command: Command<Mutation>): void {
  const { journal } = session;
  if (command.type === 'send') return send(session, command);
  if (command.type === 'rename') return journal.setHead({ title: command.title });
  const turn = journal.find(command.turnId);
  const commands = turn?.commands ?? [];
  // A page repeats a command whose reply died with its engine. By then a Retry can have failed, and would go again.
  if (!turn || commands.includes(command.id)) return;
  mutateTurn(session, turn, command);
  // The command can have moved or removed the turn.
  const changed = journal.find(turn.id);
  if (changed) journal.change(changed, { op: 'turn', values: { commands: [...commands, command.id] } });
}

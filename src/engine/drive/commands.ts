// Checks a person's command against the protocol and the limits, and hands it to the turn that it is about.
import { limitError } from '../../model/config.js';
import { isLive, newAnswer, type Turn } from '../../model/conversation.js';
import type { FilePart, Part } from '../../model/parts.js';
import { AgentChatError } from '../../model/problem.js';
import { retriesRegeneration } from '../../model/turn-state.js';
import { countFixed } from '../../model/unasked.js';
import type { Protocol } from '../../protocols/protocol.js';
import { receive } from '../live/receive.js';
import { protocolOf, unsupported } from '../protocols.js';
import { keep, note, relay } from '../relay/commands.js';
import type { Journal } from '../store/journal.js';
import { newMessageTurn } from '../turn/record.js';
import { titleOf } from '../turn/title.js';
import { isSending, type Command, type CommandOf, type Mutation } from '../wire/commands.js';
import type { Head } from '../wire/view.js';
import type { Conversation } from './conversation.js';
import { keepState } from './part-states.js';
import { changeVersion, hasVersions, refuseLateEdit } from './versions.js';

function checkFile(protocol: Protocol, { name, mediaType = '' }: FilePart): void {
  const attachments = protocol.attachments ?? [];
  const matching = [mediaType, mediaType.replace(/\/.*/, '/*'), '*/*'];
  if (attachments.some((type) => matching.includes(type))) return;
  if (!attachments.length) throw unsupported(protocol, 'carry attachments', 'Send the message without them.');
  throw unsupported(protocol, `carry "${name}" (${mediaType})`, `Attach one of: ${attachments.join(', ')}.`);
}

function checkParts(protocol: Protocol, parts: Part[]): void {
  for (const part of parts) {
    if (part.type === 'file') checkFile(protocol, part);
    if (part.type === 'context' && !protocol.carriesContext) {
      throw unsupported(protocol, 'carry context', 'Put it in body instead.');
    }
  }
}

function send(conversation: Conversation, command: CommandOf<'send' | 'act'>): void {
  const { turnId: id, parts, direct, config, isPinned } = command;
  const { journal, env } = conversation;
  const protocol = protocolOf(env, config);
  if (journal.find(id) || journal.head.withdrawn?.includes(id)) return;
  if (direct && !protocol.direct) throw unsupported(protocol, 'start direct runs');
  checkParts(protocol, parts ?? []);
  const live = journal.turns.filter(isLive);
  if (live.filter(({ answer }) => !answer).length >= config.limits.queue) {
    throw limitError('The number of unsent messages', 'queue', config.limits);
  }
  const now = env.clock.now();
  if (parts) {
    for (const turn of live) conversation.dispatch(turn, { type: 'moved-on', config });
    journal.add(newMessageTurn(id, parts, config, now));
  } else {
    const answer = { ...newAnswer(id, now), status: 'queued' } as const;
    journal.add({ id, state: {}, run: { step: 'queued', config }, direct, answer });
  }
  journal.setHead({ title: journal.head.title ?? titleOf(parts), pinned: isPinned });
}

const REVISING: readonly Mutation['type'][] = ['edit', 'regenerate', 'select-version'];

function checkRevisable({ turns, head }: Journal, turn: Turn): void {
  if (turns.indexOf(turn) >= countFixed(turns, head.person)) return;
  const cause = 'A person may have read this message, or somebody has written since, so it can have no other version.';
  throw new AgentChatError('unsupported', `${cause} Send a new message.`);
}

/** A person who asks for a request on a page takes that page for their own. Stop and Withdraw do not say as much. */
const RELEASING: readonly Mutation['type'][] = [
  'release',
  'send',
  'relay',
  'act',
  'retry',
  'regenerate',
  'edit',
  'decide',
];

function heldAfter({ type }: Mutation, { held }: Head): Head['held'] {
  if (type === 'hold') return 'user';
  return held === 'user' && !RELEASING.includes(type) ? held : undefined;
}

/** The call itself shows that it has its claim or its result, so a turn need not list two ids for each of its calls. */
function isSelfEvident(command: Mutation): boolean {
  return command.type === 'tool' && (command.step.op === 'claim' || command.step.op === 'result');
}

/** Carries out a command on the conversation in memory. Repeating one changes nothing more. */
export function carryOut(conversation: Conversation, command: Command<Mutation>): Promise<void> | void {
  const { journal, env } = conversation;
  journal.setHead({ held: heldAfter(command, journal.head) });
  if (isSending(command)) return send(conversation, command);
  if (command.type === 'receive') return receive(journal, command, env.clock.now());
  if (command.type === 'relay') return relay(conversation, command);
  if (command.type === 'note') return note(journal, command);
  if (command.type === 'keep') return keep(conversation, command);
  if (command.type === 'rename') return journal.setHead({ title: command.title });
  if (command.type === 'mark-behind') {
    // Without a date, one that is new here would expire before it has loaded.
    return journal.setHead({ behind: true, updatedAt: journal.head.updatedAt || env.clock.now() });
  }
  if (!('turnId' in command)) return;
  const turn = journal.find(command.turnId);
  if (!turn) return command.type === 'edit' ? refuseLateEdit(journal, command) : undefined;
  if (command.type === 'keep-state') return keepState(journal, turn, command);
  const protocol = protocolOf(env, command.config);
  if (command.type === 'regenerate' && !protocol.regenerates) {
    throw unsupported(protocol, 'answer a message again', 'Send it as a new message.');
  }
  if (command.type === 'cancel-call' && !protocol.cancelsCalls) {
    throw unsupported(protocol, 'cancel one call', 'Stop the whole run instead.');
  }
  const isRevising = REVISING.includes(command.type) || (command.type === 'retry' && retriesRegeneration(turn));
  if (isRevising && !turn.commands?.includes(command.id)) checkRevisable(journal, turn);
  if (command.type === 'rate')
    return conversation.lookUp(turn, command.config, [{ name: 'rating', id: command.value }]);
  const isVersioned = hasVersions(protocol, command.config);
  if (command.type === 'edit' || command.type === 'select-version') {
    if (!isVersioned) throw unsupported(protocol, 'keep versions', 'Send a new message.');
    return changeVersion(conversation, turn, command);
  }
  if (command.type === 'regenerate' && isVersioned) return changeVersion(conversation, turn, command);
  if (command.type === 'retry' && retriesRegeneration(turn)) return changeVersion(conversation, turn, command);
  conversation.dispatch(turn, { ...command, commandId: isSelfEvident(command) ? undefined : command.id });
}

// Edit, Regenerate and the switch between versions. The shown turns are stored as in a conversation with no versions,
// so no other part of the engine, and no earlier release, has to know of these. A change swaps the conversation's end
// for another in one commit.
import { NOT_WITHDRAWABLE } from '../../compat/records.js';
import { draftOf } from '../../model/change.js';
import type { Config } from '../../model/config.js';
import { isLive, newId, type Turn } from '../../model/conversation.js';
import { indexed } from '../../model/indexed.js';
import { AgentChatError } from '../../model/problem.js';
import { isSentData } from '../../model/sent-data.js';
import { allKeys, shownKey, versionsOf, withAnswer, withEdit, withFilesOf, withShown } from '../../model/versions.js';
import type { Protocol } from '../../protocols/protocol.js';
import { recordName, toHiddenTurns, toRecord } from '../store/hidden-versions.js';
import type { Journal } from '../store/journal.js';
import type { Store } from '../store/store.js';
import { hasOutput } from '../turn/earlier-turns.js';
import { newMessageTurn } from '../turn/record.js';
import type { CommandOf } from '../wire/commands.js';
import type { Conversation } from './conversation.js';
import { keepingTitleTrue } from './title.js';
import { REMEMBERED_COMMANDS, rememberWithdrawn } from './withdrawn.js';

export function hasVersions(protocol: Protocol, { body }: Config): boolean {
  return !!protocol.fork || (!!protocol.sendsHistory && !protocol.isKeptByServer?.(body));
}

export async function readVersion(store: Store, id: string, key: string, journal?: Journal): Promise<Turn[]> {
  const name = recordName(key);
  return toHiddenTurns(await (journal ? journal.readExtra(name) : store.readExtra(id, name)));
}

/** The turns, and one that stands for the runs of the hidden versions: sent at the last switch, with no known end. */
export function withHiddenRuns({ turns, head: { switchedAtRev } }: Journal): readonly Turn[] {
  return switchedAtRev ? [...turns, { id: '', order: Infinity, state: {}, sentAtRev: switchedAtRev }] : turns;
}

/** Whether the server may be on a hidden version, since no turn but this one has been answered after the last switch. */
export function isServerElsewhere({ head: { switchedAtRev }, turns }: Journal, turn?: Turn): boolean {
  if (!switchedAtRev) return false;
  return !turns.some((other) => other !== turn && (other.sentAtRev ?? 0) > switchedAtRev && hasOutput(other.answer));
}

export function changeVersion(
  conversation: Conversation,
  turn: Turn,
  command: CommandOf<'edit' | 'regenerate' | 'retry' | 'select-version'>,
): Promise<void> | void {
  if (turn.commands?.includes(command.id)) return;
  if (command.type === 'edit') return edit(conversation, turn, command);
  if (command.type === 'select-version') return select(conversation, turn, command);
  regenerate(conversation, turn, command);
}

/** The message of this edit is no longer shown. Unless the edit itself has hidden it, the person has to know. */
export function refuseLateEdit(journal: Journal, { newId: id }: CommandOf<'edit'>): void {
  if (journal.find(id) || journal.head.withdrawn?.includes(id)) return;
  throw new AgentChatError('unsupported', 'That message is no longer shown. Edit the version that is.');
}

function edit({ journal, env }: Conversation, turn: Turn, { newId: id, text, config }: CommandOf<'edit'>): void {
  const versions = versionsOf(turn);
  if (!turn.user || allKeys(versions).includes(id)) return;
  // The person cannot see a view's data, so that must not go on speaking for words that they have changed.
  const attached = turn.user.parts.filter((part) => part.type !== 'text' && !isSentData(part));
  const parts = text.trim() ? [{ id: 'text', type: 'text', text } as const, ...attached] : attached;
  const edited = newMessageTurn(id, parts, config, env.clock.now());
  replaceEnd(journal, turn, [{ ...edited, sentAtRev: NOT_WITHDRAWABLE, versions: withEdit(versions, id) }]);
}

function regenerate(conversation: Conversation, turn: Turn, command: CommandOf<'regenerate' | 'retry'>): void {
  const { journal } = conversation;
  const versions = withAnswer(versionsOf(turn), command.id);
  const hasLater = turn !== journal.turns.at(-1);
  if (hasLater && turn.user && turn.answer) {
    replaceEnd(journal, turn, [{ ...draftOf(turn), versions }]);
  } else if (turn.user && !isLive(turn) && hasOutput(turn.answer)) {
    // The turn stays in its place, because the cancel of a Stop may still be on its way.
    keep(journal, [turn]);
    journal.change(turn, [{ op: 'turn', values: { versions } }]);
  }
  conversation.dispatch(journal.find(turn.id)!, { ...command, commandId: command.id });
}

async function select(conversation: Conversation, turn: Turn, command: CommandOf<'select-version'>): Promise<void> {
  const { journal } = conversation;
  const { key } = command;
  const versions = versionsOf(turn);
  if (key === shownKey(versions) || !allKeys(versions).includes(key)) return;
  const name = recordName(key);
  const record = await journal.readExtra(name);
  // Another command may have changed the versions during the read.
  const shown = journal.find(turn.id);
  if (shown !== turn || turn.versions !== versions) return shown && changeVersion(conversation, shown, command);
  const [first, ...following] = withFilesOf(turn, toHiddenTurns(record)).map(draftOf);
  const commands = [...(turn.commands ?? []), command.id].slice(-REMEMBERED_COMMANDS);
  replaceEnd(journal, turn, [{ ...first!, commands, versions: withShown(versions, key) }, ...following]);
  journal.setExtra(name, undefined);
}

/** Hides the turn with all that follows it, and shows these in their place. */
function replaceEnd(journal: Journal, turn: Turn, shown: Omit<Turn, 'order'>[]): void {
  const { head } = journal;
  const hidden = journal.turns.slice(journal.turns.indexOf(turn));
  if (hidden.some((other) => isLive(other) || other.actions?.length)) {
    throw new AgentChatError('unsupported', 'A request is still under way. Stop it or wait for it, and try again.');
  }
  keep(journal, hidden);
  keepingTitleTrue(journal, () => {
    for (const other of hidden) journal.drop(other);
    for (const [index, other] of indexed(shown)) journal.add(other, turn.order + index);
  });
  rememberWithdrawn(journal, hidden.map(({ id }) => id).reverse());
  journal.setHead({ switchedAtRev: head.rev });
}

/** Stores the turns as the version that the first of them shows. */
function keep(journal: Journal, turns: Turn[]): void {
  const [first, ...following] = turns.map(withOwnEnding).map(atRest);
  const name = recordName(shownKey(versionsOf(first!)));
  journal.setExtra(name, toRecord([{ ...first!, versions: undefined }, ...following]));
}

/** The failure of a Regenerate is no part of the answer that it was to replace. */
function withOwnEnding(turn: Turn): Turn {
  const { versions, answer, run } = turn;
  if (!versions?.ownEnding || !answer) return turn;
  const { ownEnding, ...counted } = versions;
  return { ...turn, versions: counted, answer: { ...answer, ...ownEnding }, run: ownEnding.error ? run : undefined };
}

/** By the time of a Retry, the server's run of this id may be another version's. So that asks afresh. */
function atRest(turn: Turn): Turn {
  const { run, answer } = turn;
  const mayHaveRun = !!answer || run?.step !== 'queued';
  const regeneration = mayHaveRun ? newId() : run.regeneration;
  const halted = run && ({ step: 'queued', halted: true, config: run.config, regeneration } as const);
  return { ...draftOf(turn), run: halted, actions: undefined };
}

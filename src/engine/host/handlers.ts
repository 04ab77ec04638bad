// The table of commands.
import { isArrival, releasesItself } from '../../compat/commands.js';
import type { Config } from '../../model/config.js';
import { AgentChatError, toProblem, type Problem } from '../../model/problem.js';
import type { Protocol } from '../../protocols/protocol.js';
import { hasVersions, readVersion } from '../drive/versions.js';
import { contextOf } from '../net/requests.js';
import { findProtocol, protocolOf } from '../protocols.js';
import { damagedProblem, unsavedProblem } from '../store/problems.js';
import {
  WIRE_VERSION,
  type Capabilities,
  type Command,
  type CommandOf,
  type CommandType,
  type Greeting,
  type Mutation,
  type Results,
} from '../wire/commands.js';
import type { Head } from '../wire/view.js';
import { activeCalls, cancelTarget } from './control.js';
import { cancelRuns } from './last-cancels.js';
import type { Scope } from './scope.js';
import { inherit } from './sign-in.js';
import { tell } from './users.js';

type Handlers = {
  [Type in CommandType]: (scope: Scope, command: CommandOf<Type>) => Promise<Results[Type]> | Results[Type];
};

export const HANDLERS: Handlers = {
  hello,
  open,
  wake: (scope, { conversations, unsaved }) => Promise.all(conversations.map((id) => wake(scope, id, id === unsaved))),
  older: ({ catalog }, { conversationId, before, count }) => catalog.older(conversationId!, before, count),
  version: ({ ownership, store }, { conversationId: id, key }) =>
    readVersion(store, id!, key, ownership.journalOf(id!)),
  'under-way': (scope, { commandId }) => scope.isUnderWay(commandId),
  'take-outcomes': ({ store }) => store.outcomes.take(),
  list: ({ catalog }) => catalog.heads(),
  select: ({ catalog }, { conversationId }) => catalog.select(conversationId),
  delete: (scope, command) => erase(scope, command, command.conversationId),
  clear: (scope, command) => erase(scope, command),
  cancel: cancelTarget,
  'active-calls': activeCalls,
  send: mutate,
  act: mutate,
  'keep-state': mutate,
  stop: mutate,
  retry: mutate,
  regenerate: mutate,
  edit: mutate,
  'select-version': mutate,
  withdraw: mutate,
  decide: mutate,
  'cancel-call': mutate,
  tool: mutate,
  rate: mutate,
  receive: mutate,
  relay: mutate,
  note: mutate,
  keep: mutate,
  'catch-up': catchUp,
  subscribe,
  inherit,
  move: mutate,
  rename: mutate,
  'mark-behind': mutate,
  hold: mutate,
  release: mutate,
};

/** These are safe to carry out twice. */
export const READS: readonly CommandType[] = [
  'hello',
  'open',
  'older',
  'version',
  'wake',
  'under-way',
  'subscribe',
  'list',
];

function hello({ env }: Scope, { config }: Command): Greeting {
  return {
    version: WIRE_VERSION,
    knowsProtocol: !!findProtocol(env, config),
    commands: Object.keys(HANDLERS),
    protocols: env.protocols().map(({ name }) => name),
  };
}

async function open(scope: Scope, command: CommandOf<'open'>): Promise<Results['open']> {
  const { catalog, ownership } = scope;
  const { config, conversationId, unsaved, erased, from, keepDays } = command;
  const protocol = protocolOf(scope.env, config);
  if (erased && ownership.journalOf(erased)?.head.unsaved) catalog.forget(erased);
  if (unsaved) await ownership.adopt(unsaved);
  const expired = isArrival(command) ? await scope.users.arrive(command) : [];
  const { kept: heads } = await catalog.expire(keepDays);
  const id = conversationId ?? (await catalog.current());
  const found = id ? await catalog.view(id, from?.id === id ? from.order : undefined) : undefined;
  const view = found && { head: found.head, turns: found.turns, hasOlder: found.hasOlder };

  const problems: Problem[] = [];
  if (view?.head.unsaved && !unsaved?.head.unsaved) problems.push(unsavedProblem(view.head.unsaved));
  if (found?.damaged && !from) problems.push(damagedProblem(found.damaged));

  // The page shows what is stored without waiting for any of this.
  const busy = heads.filter((head) => head.id !== id && head.busy).map((head) => head.id);
  if (view?.head.busy) busy.push(view.head.id);
  for (const busyId of busy) scope.inBackground(() => ownership.use(busyId, (scheduler) => scheduler.hurryIfOffline()));
  for (const head of heads.filter(({ held }) => held === 'headers')) {
    const hasItsPage = head.id === id ? !releasesItself(command) : !conversationId && head.pinned === false;
    if (hasItsPage) scope.inBackground(() => tell(scope, command, head.id, 'release'));
  }
  if (config.wantsOutcomes) scope.inBackground(() => tellOfOutcomes(scope));
  const hasHistory = !!protocol.history?.(contextOf(config, id ?? ''));
  const isNewHere = conversationId && !view?.turns.length && hasHistory;
  if (isNewHere || view?.head.behind) {
    scope.inBackground(() => ownership.use(id!, (scheduler) => scheduler.load(config, !!conversationId)));
  }

  return { view, busy, problems, expired, hasHistory, capabilities: capabilitiesOf(protocol, config) };
}

async function tellOfOutcomes({ store, peers }: Scope): Promise<void> {
  if (await store.outcomes.exist()) peers.post({ type: 'outcomes' });
}

function capabilitiesOf(protocol: Protocol, config: Config): Capabilities {
  return {
    attachments: protocol.attachments ?? [],
    regenerate: protocol.regenerates ?? false,
    cancelCalls: protocol.cancelsCalls ?? false,
    versions: hasVersions(protocol, config),
    pageTools: !!protocol.callsPageTools,
    context: !!protocol.carriesContext,
    ...(protocol.takesRatings && { ratings: true }),
  };
}

/** Takes up a conversation's work if its engine has died, and tells how it stands. */
async function wake({ ownership, store, peers }: Scope, id: string, isUnsaved: boolean): Promise<Head> {
  const none = store.emptyHead(id);
  // What is stored of it is out of date, so the page must hand its copy back first.
  if (isUnsaved && !ownership.journalOf(id)) return none;
  const owned = await ownership.use(id, ({ journal }) => journal.told).catch((error) => peers.report(toProblem(error)));
  // If the head cannot be read either, the page pings again.
  return owned?.result ?? store.readHead(id).catch(() => ({ ...none, busy: true }));
}

function erase(scope: Scope, { isKnown = false, client }: Command, conversationId?: string): Promise<void> {
  return scope.catalog.erase(conversationId, isKnown, (work) => cancelRuns(scope, work, client));
}

async function subscribe(scope: Scope, command: CommandOf<'subscribe'>): Promise<Results['subscribe']> {
  const { client, config, isVisible, isFresh, isOwn } = command;
  const conversationId = command.conversationId!;
  if (isOwn) await scope.displacement.set(false);
  const line = await scope.listeners.subscribe({ conversationId, client, config, isVisible, isFresh });
  return { line, head: await scope.catalog.head(conversationId) };
}

async function catchUp(scope: Scope, command: CommandOf<'catch-up'>): Promise<Head> {
  const isOfAnotherUser = !command.config.hasHeaders && (await scope.displacement.exists());
  return isOfAnotherUser ? scope.catalog.head(command.conversationId!) : mutate(scope, command);
}

async function mutate(scope: Scope, command: Command<Mutation>): Promise<Head> {
  const { catalog } = scope;
  // An unknown protocol must throw before a conversation is started.
  protocolOf(scope.env, command.config);
  const conversationId = command.conversationId ?? (await catalog.current()) ?? (await catalog.select());
  const { result, problem } = await scope.mutate(conversationId, command);
  if (problem) throw new AgentChatError(problem.code, problem.message);
  return result as Head;
}

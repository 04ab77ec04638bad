import type { Json } from '../model/json.js';
import { AgentChatError, toProblem, type Problem } from '../model/problem.js';
import type { Request } from '../protocols/protocol.js';
import { contextOf, findProtocol, protocolOf, unsupported } from './context.js';
import { Credentials } from './credentials.js';
import type { Environment } from './environment.js';
import { describe, Http, readReply, shownUrl } from './http.js';
import { unsavedProblem } from './journal.js';
import { WIRE_VERSION, type Command, type Head, type Query, type Reply, type Results } from './messages.js';
import { Scope } from './scope.js';
import { readHeads } from './store.js';

const DAY = 86_400_000;
/** A little less than a page waits for an engine's reply. */
const CONTROL_LIMIT = 9000;
/** How many finished commands are remembered, for the repetitions that are still on their way. */
const REMEMBERED_REPLIES = 32;

type CommandOf<Type> = Command<Query & { type: Type }>;

/** Answers pages' commands. With no work it holds nothing: no lock, connection, timer or channel. */
export class Engine {
  readonly #env: Environment;
  readonly #scopes = new Map<string, Scope>();
  readonly #replies = new Map<string, Promise<Reply>>();
  readonly #idlers: (() => void)[] = [];

  constructor(env: Environment) {
    this.#env = env;
  }

  /** Never rejects. */
  handle(command: Command): Promise<Reply> {
    if (command?.version !== WIRE_VERSION) return Promise.resolve({ mismatch: true });
    const known = this.#replies.get(command.id);
    if (known) return known;
    const reply = this.#within(command.scope, (scope) => this.#dispatch(scope, command)).catch((error): Reply => ({
      problem: toProblem(error),
    }));
    // Reads are safe to repeat, and their replies are large.
    if (!/^(hello|open|older|wake|list)$/.test(command.type)) this.#replies.set(command.id, reply);
    if (this.#replies.size > REMEMBERED_REPLIES) this.#replies.delete(this.#replies.keys().next().value!);
    return reply;
  }

  /** Resolves once there is no work. */
  idle(): Promise<void> {
    return new Promise((resolve) => {
      this.#idlers.push(resolve);
      this.#rest();
    });
  }

  /** Takes up all stored work, with no page asking for it. */
  async drain(): Promise<void> {
    for (const { scope: name, id, busy } of await readHeads(this.#env.storage)) {
      if (busy) await this.#within(name, (scope) => scope.own(id, (session) => session.hurry()));
    }
  }

  /** Drops all work, as if the engine had died. The next command takes it up again. */
  suspend(): void {
    for (const scope of this.#scopes.values()) scope.leave();
  }

  async #within<Result>(name: string, task: (scope: Scope) => Promise<Result>): Promise<Result> {
    const host = { handle: (command: Command) => this.handle(command), rested: () => this.#rest() };
    const scope = this.#scopes.get(name) ?? new Scope(this.#env, name, host);
    this.#scopes.set(name, scope);
    scope.commands++;
    try {
      scope.join();
      return await task(scope);
    } finally {
      scope.commands--;
      this.#rest();
    }
  }

  #rest(): void {
    let isWorking = false;
    for (const [name, scope] of this.#scopes) {
      if (scope.isWorking) isWorking = true;
      else if (!scope.hasUnsaved) {
        this.#scopes.delete(name);
        scope.leave();
      }
    }
    if (!isWorking) for (const resolve of this.#idlers.splice(0)) resolve();
  }

  async #dispatch(scope: Scope, command: Command): Promise<Reply> {
    const { config, conversationId } = command;
    scope.meet(command);
    switch (command.type) {
      case 'hello':
        return { result: { version: WIRE_VERSION, knowsProtocol: !!findProtocol(this.#env, config) } };
      case 'open':
        return { result: await this.#open(scope, command) };
      case 'older':
        return { result: await this.#older(scope, command) };
      case 'wake':
        return { result: await Promise.all(command.conversations.map((id) => this.#wake(scope, id, command.unsaved))) };
      case 'list':
        return { result: await scope.heads() };
      case 'select':
        return { result: await scope.select(conversationId) };
      case 'delete':
      case 'clear':
        return { result: await scope.erase(command.type === 'delete' ? conversationId : undefined, command) };
      case 'cancel':
      case 'active-calls':
        return { result: await this.#control(scope, command) };
      default:
        protocolOf(this.#env, config);
        return scope.mutate(conversationId ?? (await scope.current()) ?? (await scope.select()), command);
    }
  }

  async #open(scope: Scope, command: CommandOf<'open'>): Promise<Results['open']> {
    const { config, conversationId, unsaved, from, keepDays } = command;
    const protocol = protocolOf(this.#env, config);
    if (unsaved) await scope.adopt(unsaved);
    const heads = await this.#expire(scope, await scope.heads(), keepDays);
    const id = conversationId ?? (await scope.current());
    const found = id ? await scope.view(id, from?.id === id ? from.order : undefined) : undefined;
    const view = found && { head: found.head, turns: found.turns, hasOlder: found.hasOlder };
    const problems: Problem[] = [];
    if (view?.head.unsaved && !unsaved?.head.unsaved) problems.push(unsavedProblem(view.head.unsaved));
    if (found?.damaged && !from) {
      const message = `${found.damaged} stored record(s) were damaged and left out. The rest of the conversation is shown.`;
      problems.push({ code: 'storage', message });
    }
    const busy = [...heads.filter((head) => head.id !== id), view?.head].flatMap((head) => (head?.busy ? head.id : []));
    // The page shows what is stored without waiting for any of this.
    for (const busyId of busy) void this.#within(scope.name, () => scope.own(busyId, (session) => session.hurry(true)));
    if (conversationId && !view?.turns.length && protocol.history?.(contextOf(config, conversationId))) {
      void this.#within(scope.name, () => scope.own(conversationId, (session) => session.load(config)));
    }
    const { attachments = [], regenerates = false, cancelsCalls = false } = protocol;
    return { view, busy, problems, capabilities: { attachments, regenerate: regenerates, cancelCalls: cancelsCalls } };
  }

  /** Returns the heads that are left. */
  async #expire(scope: Scope, heads: Head[], keepDays = 0): Promise<Head[]> {
    const isExpired = ({ updatedAt, unsent, busy, unsaved }: Head): boolean =>
      keepDays > 0 && !unsent && !busy && !unsaved && this.#env.clock.now() - updatedAt > keepDays * DAY;
    for (const { id, rev } of heads.filter(isExpired)) await scope.erase(id, { rev }).catch(() => undefined);
    return heads.filter((head) => !isExpired(head));
  }

  async #older(scope: Scope, { conversationId, before, count }: CommandOf<'older'>): Promise<Results['older']> {
    const journal = scope.journal(conversationId!);
    if (!journal?.head.unsaved) {
      const { turns, hasOlder } = await scope.store.readOlder(conversationId!, before, count);
      return { turns, hasOlder };
    }
    await journal.loadAll();
    const turns = (await journal.view(0)).turns.filter(({ order }) => order < before);
    return { turns: turns.slice(-count), hasOlder: turns.length > count };
  }

  async #wake(scope: Scope, id: string, unsaved: string | undefined): Promise<Head> {
    const none = scope.store.emptyHead(id);
    // What is stored of it is out of date, so the page must hand its copy back first.
    if (id === unsaved && !scope.journal(id)) return none;
    const owned = await scope.own(id, ({ journal }) => journal.told);
    return owned?.result ?? scope.store.readHead(id).catch(() => ({ ...none, busy: true }));
  }

  /** A program's request about work on the server. It is made once, outside of the outbox, and the program hears how it went. */
  async #control(scope: Scope, command: CommandOf<'cancel' | 'active-calls'>): Promise<Json> {
    const { config } = command;
    const protocol = protocolOf(this.#env, config);
    const context = contextOf(config, command.conversationId ?? '');
    const listing = command.type === 'active-calls' ? protocol.activeCalls?.(context) : undefined;
    const request: Request | undefined =
      command.type === 'cancel' ? protocol.cancelTarget?.(context, command.target) : listing;
    if (!request) throw unsupported(protocol, 'list or cancel work by its id');
    const controller = new AbortController();
    const { signal } = controller;
    const cancelDeadline = this.#env.clock.after(CONTROL_LIMIT, () => controller.abort());
    const url = new URL(request.url, config.endpoint).href;
    const response = await new Http(this.#env, new Credentials(scope, signal))
      .send(request, config, { signal })
      .catch((error) => {
        if (!signal.aborted) throw error;
      })
      .finally(cancelDeadline);
    if (!response) throw new AgentChatError('http', `${shownUrl(url)} did not answer. Check the connection and CORS.`);
    if (!response.ok) {
      const { code, message } = await describe(response, url);
      throw new AgentChatError(code, message);
    }
    const reply = (await readReply(response, config.limits.frame)) ?? null;
    return listing ? listing.ids(reply) : reply;
  }
}

import { toProblem } from '../model/problem.js';
import { Erasures } from './host/erasures.js';
import { HANDLERS, READS } from './host/handlers.js';
import { Scope, type ScopeHost } from './host/scope.js';
import { Users } from './host/users.js';
import { WaitingTails } from './host/waiting.js';
import { speaksForCertain } from './protocols.js';
import { readHeads } from './store/store.js';
import { configsOfWork } from './turn/outbox.js';
import { WIRE_VERSION, type Command, type Reply } from './wire/commands.js';
import type { Environment } from './wire/environment.js';

/** How many finished commands are remembered, for the repetitions that are still on their way. */
const REMEMBERED_REPLIES = 32;

function isKnown(command: Command): boolean {
  return Object.hasOwn(HANDLERS, command.type);
}

/** Answers pages' commands. With no work it holds nothing: no lock, connection, timer or channel. */
export class Engine {
  readonly #env: Environment;
  readonly #scopes = new Map<string, Scope>();
  readonly #replies = new Map<string, Promise<Reply>>();
  readonly #underWay = new Map<string, Promise<Reply>>();
  readonly #host: ScopeHost;
  readonly #idlers = new Set<{ isReady(): boolean; resolve(): void }>();

  constructor(env: Environment) {
    this.#env = env;
    this.#host = {
      waiting: new WaitingTails(),
      erasures: new Erasures(env.clock),
      users: new Users(env, { names: () => [...this.#scopes.keys()], enter: (name, task) => this.#enter(name, task) }),
      enter: (name, task) => this.#enter(name, task),
      knows: isKnown,
      handle: (command) => this.handle(command),
      isUnderWay: (id) => this.#underWay.has(id),
      rested: () => this.#rest(),
    };
  }

  /** Never rejects. */
  handle(command: Command): Promise<Reply> {
    if (command?.version !== WIRE_VERSION) return Promise.resolve({ mismatch: true });
    const reply = this.#replies.get(command.id) ?? this.#share(command);
    // The replies of reads are large, and need not be kept.
    if (!READS.includes(command.type)) this.#replies.set(command.id, reply);
    const [oldest] = this.#replies.keys();
    if (this.#replies.size > REMEMBERED_REPLIES) this.#replies.delete(oldest!);
    return reply;
  }

  /** Whether it reads `routes.live` for a page. That is no work: it may be dropped at any time. */
  get isListening(): boolean {
    return [...this.#scopes.values()].some(({ listeners }) => listeners.isListening);
  }

  /** Resolves once there is no work, and `isReady` agrees. That is asked whenever a command or a listener has ended. */
  idle(isReady = (): boolean => true): Promise<void> {
    return new Promise((resolve) => {
      this.#idlers.add({ isReady, resolve });
      this.#rest();
    });
  }

  /** Takes up all stored work, with no page asking for it. */
  async drain(): Promise<void> {
    for (const { scope: name, id, busy } of await readHeads(this.#env.storage)) {
      if (!busy) continue;
      await this.#enter(name, async (scope) => {
        // The work of a protocol that this worker lacks is left to the worker that has it.
        const { turns } = await scope.ownership.read(id);
        if (!configsOfWork(turns).every((config) => speaksForCertain(this.#env, config))) return;
        await scope.ownership.use(id, (scheduler) => scheduler.hurry());
      });
    }
  }

  /** Drops all work, as if the engine had died. The next command takes it up again. */
  suspend(): void {
    for (const scope of this.#scopes.values()) scope.leave();
  }

  /** A repetition joins the work that is under way. */
  #share(command: Command): Promise<Reply> {
    const { id } = command;
    const reply = this.#underWay.get(id) ?? this.#carryOut(command).finally(() => this.#underWay.delete(id));
    this.#underWay.set(id, reply);
    return reply;
  }

  async #carryOut(command: Command): Promise<Reply> {
    if (!isKnown(command)) {
      const message = `The chat engine is of an earlier release, and cannot carry out "${command.type}". Reload the page.`;
      return { problem: { code: 'unsupported', message } };
    }
    const handle = HANDLERS[command.type] as (scope: Scope, command: Command) => unknown;
    try {
      const result = await this.#enter(command.scope, async (scope) => {
        scope.peers.meet(command);
        return await handle(scope, command);
      });
      return { result };
    } catch (error) {
      return { problem: toProblem(error) };
    }
  }

  #enter<Result>(name: string, task: (scope: Scope) => Promise<Result>): Promise<Result> {
    const scope = this.#scopes.get(name) ?? new Scope(this.#env, name, this.#host);
    this.#scopes.set(name, scope);
    return scope.during(() => task(scope));
  }

  #rest(): void {
    let isWorking = false;
    for (const [name, scope] of this.#scopes) {
      if (scope.isWorking) isWorking = true;
      else if (!scope.hasUnsaved && !scope.listeners.isListening) {
        this.#scopes.delete(name);
        scope.leave();
      }
    }
    if (isWorking) return;
    for (const idler of this.#idlers) if (idler.isReady() && this.#idlers.delete(idler)) idler.resolve();
  }
}

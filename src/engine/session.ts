import type { Config } from '../model/config.js';
import { isLive, type Ending, type PastTurn, type Run, type Turn } from '../model/conversation.js';
import { eventsOf } from '../model/events.js';
import type { Json } from '../model/json.js';
import { toProblem } from '../model/problem.js';
import { Writer } from '../model/writer.js';
import type { Context } from '../protocols/protocol.js';
import { contextOf } from './context.js';
import { Courier } from './courier.js';
import { Credentials } from './credentials.js';
import { childOf, type Environment } from './environment.js';
import type { Outcome } from './exchange.js';
import { createGuard } from './guard.js';
import { mergeHistory } from './history.js';
import { Http } from './http.js';
import type { Journal } from './journal.js';
import { fetchHistory, type Sequel } from './loader.js';
import type { Command, Head, Mutation } from './messages.js';
import { mutate } from './mutations.js';
import { Runner } from './runner.js';
import type { Scope } from './scope.js';
import { addAction, refreshStatus, settle } from './turns.js';
import { dueActions, nextTurn, type LiveTurn } from './work.js';

const LOAD_LIMIT = 15_000;

/** One engine's ownership of one conversation. It lasts as long as there is work, and holds the lock meanwhile. */
export class Session {
  readonly env: Environment;
  readonly http: Http;
  readonly #lifetime = new AbortController();
  readonly #credentials: Credentials;
  readonly #couriers = new Set<Courier>();
  readonly #onClose: () => void;
  #runner?: Runner;
  #isLoading = false;
  /** How many tasks are under way. The last to end closes the session. */
  #tasks = 0;

  constructor(
    readonly scope: Scope,
    readonly journal: Journal,
    onClose: () => void,
  ) {
    this.env = scope.env;
    this.#credentials = new Credentials(scope, this.signal);
    this.http = new Http(this.env, this.#credentials);
    this.#onClose = onClose;
  }

  get signal(): AbortSignal {
    return this.#lifetime.signal;
  }

  /** Resolves once the command's effect is stored. */
  async command(command: Command<Mutation>): Promise<Head> {
    this.#tasks++;
    try {
      if (command.isKnown && !this.journal.head.rev && !this.journal.turns.length) return this.journal.told;
      // The host may have other headers by now.
      if (command.type !== 'rename') this.#credentials.forget();
      if ('turnId' in command && command.type !== 'send' && !this.journal.find(command.turnId)) {
        await this.journal.loadAll();
      }
      mutate(this, command);
      if (command.type === 'send') this.hurry(true);
      return await this.journal.flush();
    } finally {
      this.#taskEnded();
    }
  }

  /** Starts whatever work is due, or closes the session if there is none. */
  pump(): void {
    if (this.signal.aborted) return;
    const { journal } = this;
    const turn = !this.#runner && !this.#isLoading && nextTurn(journal.turns);
    if (turn) this.#startRunner(turn);
    for (const turn of journal.turns) {
      for (const action of dueActions(turn)) {
        if ([...this.#couriers].some((courier) => courier.carries(action))) continue;
        const courier = new Courier(this, turn, action);
        this.#couriers.add(courier);
        this.#start(() => courier.run().finally(() => this.#couriers.delete(courier)));
      }
    }
    if (!this.#tasks) void journal.flush().then(() => this.#tasks || this.close(), noop);
  }

  /** Fetches a conversation that this browser has never seen, and joins its run if it has one. */
  load(config: Config): void {
    if (this.#isLoading || this.journal.turns.length) return;
    this.#isLoading = true;
    this.#start(async () => {
      const controller = childOf(this.signal);
      const cancelDeadline = this.env.clock.after(LOAD_LIMIT, () => controller.abort());
      let connection = { signal: controller.signal, isSpare: false, alive: noop, claim: noop };
      const take = (turns: PastTurn[]): Sequel<Outcome> | void => {
        cancelDeadline();
        mergeHistory(this.journal, turns, config, this.env.clock.now());
        const turn = nextTurn(this.journal.turns);
        let sequel: Sequel<Outcome> | undefined;
        if (turn?.run.step !== 'open') return;
        this.#startRunner(turn, async (exchange, watched) => {
          const reader = exchange.reader((connection = watched), true);
          watched.signal.addEventListener('abort', () => controller.abort());
          sequel = (frame) => reader.frame(frame);
          const end = await fetching;
          return typeof end === 'string' ? { type: 'cut' } : end;
        });
        return sequel;
      };
      const fetching = fetchHistory(this, config, undefined, { ...connection, alive: () => connection.alive() }, take);
      await fetching.catch((error) => controller.signal.aborted || this.journal.report(toProblem(error)));
      cancelDeadline();
      controller.abort();
      this.#isLoading = false;
    });
  }

  /** With `ifOffline`, only where the wait is for the network. */
  hurry(ifOffline = false): void {
    if (ifOffline && this.journal.head.phase !== 'offline') return;
    this.#runner?.hurry();
    for (const courier of this.#couriers) courier.hurry();
  }

  /** Drops all work at once, and lets go of the lock. What is stored stays as it is. */
  close(): void {
    if (this.signal.aborted) return;
    this.#lifetime.abort();
    this.#onClose();
  }

  context(config: Config, turn?: Turn): Context {
    return contextOf(config, this.journal.head.id, this.journal.turns, turn);
  }

  /** Lets a protocol write to a turn outside of a stream. */
  write<Result>(turn: Turn, config: Config, write: (out: Writer) => Result): Result {
    const out = new Writer(turn, createGuard(config.limits));
    try {
      return write(out);
    } finally {
      this.journal.record(turn, out.changes);
      for (const lookup of out.signals.lookups ?? [])
        addAction(this.journal, turn, { type: 'lookup', ...lookup, config });
      if (out.changes.length && turn.run?.step === 'open') refreshStatus(this.journal, turn);
      if (this.scope.hasListeners) this.journal.emit(eventsOf(turn, out.changes, null));
    }
  }

  end(turn: LiveTurn, ending: Ending, raw: Json = null, retryStep?: Run['step']): void {
    settle(this.journal, turn, ending, retryStep);
    if (this.scope.hasListeners) this.journal.emit([{ type: 'end', ...ending, messageId: turn.id, raw }]);
  }

  abortRun(turn: Turn): void {
    if (this.#runner?.turn === turn) this.#runner.abort();
  }

  /** A decision was delivered. Returns whether a runner takes over the stream that came in reply. */
  decided(turn: Turn, continuation?: Response): boolean {
    if (!isLive(turn)) return false;
    if (this.#runner?.turn === turn) this.#runner.decided(continuation);
    else if (continuation && !this.#runner) {
      this.#startRunner(turn, (exchange, connection) => exchange.follow(continuation, connection, false));
    } else return false;
    return true;
  }

  /** Whether to make a request now. On a network that seems to be down a probe goes first, and sooner for one that cannot be repeated. */
  async maySend(config: Config, isRepeatable: boolean, signal: AbortSignal): Promise<boolean> {
    const { phase, unreachable } = this.journal.head;
    const isDoubtful = !this.scope.isOnline || (unreachable && (!isRepeatable || phase === 'offline'));
    return !isDoubtful || this.http.probe(config, signal);
  }

  /** With `isAside`, a run's own state is left to stand. */
  goOffline(isAside = false): void {
    if (!isAside || !this.#runner) this.journal.setHead({ phase: 'offline' });
    this.env.wentOffline?.();
  }

  /** A request beside the stream got a reply. */
  goOnline(): void {
    this.journal.setHead(this.#runner ? { unreachable: undefined } : { unreachable: undefined, phase: undefined });
  }

  #startRunner(turn: LiveTurn, first?: Parameters<Runner['run']>[0]): void {
    const runner = (this.#runner = new Runner(this, turn));
    this.#start(() => runner.run(first).finally(() => (this.#runner = undefined)));
  }

  #start(task: () => Promise<void>): void {
    this.#tasks++;
    // A task rejects only when no page can give headers, or the session is over. Its work stays in the outbox.
    // While a stream is being read the session must last, so the task starts again instead.
    task().then(
      () => this.#taskEnded(),
      () => (this.#runner ? this.#taskEnded() : this.journal.flush().then(() => this.close(), noop)),
    );
  }

  #taskEnded(): void {
    this.#tasks--;
    this.pump();
  }
}

function noop(): void {}

import type { Config } from '../model/config.js';
import { isLive, newId, type Ending, type Run } from '../model/conversation.js';
import type { Json } from '../model/json.js';
import { toProblem, type Problem } from '../model/problem.js';
import type { Protocol } from '../protocols/protocol.js';
import { Backoff } from './backoff.js';
import { protocolOf } from './context.js';
import { NoPageError } from './credentials.js';
import { childOf } from './environment.js';
import { Exchange, type Outcome } from './exchange.js';
import { discard } from './http.js';
import { FAILED } from './history.js';
import type { Session } from './session.js';
import { refreshStatus, setActions, setLast, setRun } from './turns.js';
import { Watchdog, type Connection } from './watchdog.js';
import { hasPending, isReady, type LiveTurn } from './work.js';

/** Attempts in a row that bring nothing, before the person is asked. They take about a minute. */
const MOST_FRUITLESS = 8;
/** Tries that settle what a single one cannot: whether a run is not there yet, or CORS is the cause. */
const FEW = 3;
/** How long trailing frames may take after the protocol's ending. */
const TRAILING_LIMIT = 3000;

const LOST: Problem = {
  code: 'interrupted',
  message: 'The connection was lost, and the server cannot resume this answer. Retry to ask again.',
};
const UNCONFIRMED: Problem = {
  code: 'interrupted',
  message: 'The connection was lost before the server replied, so it may or may not have this. Retry to send it again.',
};
const FRUITLESS: Problem = {
  code: 'interrupted',
  message: 'The server keeps closing the connection without sending more. Retry to reconnect.',
};

/** Takes one turn from the outbox to its ending, through whatever happens to its connections. */
export class Runner {
  readonly #session: Session;
  readonly #lifetime: AbortController;
  readonly #backoff: Backoff;
  #protocol!: Protocol;
  #exchange!: Exchange;
  #watchdog?: Watchdog<Outcome>;
  /** The reply to a decision, where that is the stream that goes on with the answer. */
  #continuation?: Response;
  /** The count of frames when a decision was last delivered. */
  #decidedAt?: number;
  #fruitless = 0;
  #silences = 0;
  /** Requests in a row that failed although the server answers a probe. */
  #refusals = 0;

  constructor(
    session: Session,
    readonly turn: LiveTurn,
  ) {
    this.#session = session;
    this.#lifetime = childOf(session.signal);
    this.#backoff = new Backoff(session.env.clock);
  }

  /** Resolves when the turn has ended or waits for a person. `first` takes the place of the first request. */
  async run(first?: (exchange: Exchange, connection: Connection) => Promise<Outcome>): Promise<void> {
    const { turn } = this;
    const { signal } = this.#lifetime;
    try {
      this.#protocol = protocolOf(this.#session.env, turn.run.config);
      this.#exchange = new Exchange(this.#session, turn, this.#protocol);
      // A Retry that rejoins is shown as queued until its turn has come.
      if (turn.run.step === 'open') refreshStatus(this.#session.journal, turn);
      if (first) await this.#attempt((connection) => first(this.#exchange, connection));
      while (!signal.aborted && isReady(turn)) await this.#step();
    } catch (error) {
      if (signal.aborted) return;
      if (error instanceof NoPageError) throw error;
      this.#halt(toProblem(error));
    } finally {
      this.abort();
    }
  }

  abort(): void {
    this.#lifetime.abort();
    discard(this.#continuation);
  }

  hurry(): void {
    this.#backoff.hurry();
    this.#watchdog?.hurry();
  }

  /** A decision reached the server beside the stream. */
  decided(continuation?: Response): void {
    this.#decidedAt = this.turn.run.frames;
    this.#continuation ??= continuation;
    this.#watchdog?.touch();
  }

  get #config(): Config {
    return this.turn.run.config;
  }

  async #step(): Promise<void> {
    const { journal } = this.#session;
    const { turn } = this;
    const exchange = this.#exchange;
    const { step, ending } = turn.run;
    const continuation = this.#continuation;
    if (ending) return this.#finish(ending);
    if (step === 'paused') return this.#unpause();
    this.#continuation = undefined;
    if (continuation) return this.#attempt((connection) => exchange.follow(continuation, connection, false));
    const isSubmit = step === 'queued' || (step === 'sent' && exchange.isRepeatable);
    // While the network is down, each try would make the status flicker.
    if (journal.head.phase !== 'offline') journal.setHead({ phase: isSubmit ? 'sending' : 'reconnecting' });
    return this.#attempt((connection) =>
      isSubmit ? exchange.submit(connection) : exchange.rejoin(connection, this.#fruitless < FEW - 1),
    );
  }

  #unpause(): void {
    const { journal } = this.#session;
    const { turn } = this;
    const decisions = turn.actions?.filter(({ held }) => held).map(({ id }) => id!);
    if (decisions?.length) {
      const base = { parts: [...turn.answer!.parts], state: turn.state };
      journal.change(turn, { op: 'turn', values: { run: { step: 'queued', config: this.#config, decisions, base } } });
      setActions(
        journal,
        turn,
        turn.actions?.filter(({ held }) => !held),
      );
    } else setRun(journal, turn, { step: 'open' });
    refreshStatus(journal, turn);
  }

  async #watch(open: (connection: Connection) => Promise<Outcome>): Promise<Outcome> {
    const { journal, env } = this.#session;
    const { turn } = this;
    const { signal } = this.#lifetime;
    const watch = {
      limit: () => (turn.run.ending ? TRAILING_LIMIT : this.#config.limits.stall),
      recovered: () => journal.setHead({ phase: 'streaming' }),
      silent: (isOverdue?: boolean) => {
        if (signal.aborted || turn.run.ending) return { outcome: { type: 'cut' } as const };
        if (turn.run.step === 'queued' || hasPending(turn)) return {};
        if (isOverdue) journal.setHead({ phase: 'stalled' });
        return { spare: (connection: Connection) => this.#exchange.rejoin(connection) };
      },
    };
    this.#watchdog = new Watchdog<Outcome>(env.clock, signal, watch, open);
    const outcome = await this.#watchdog.outcome.finally(() => (this.#watchdog = undefined));
    signal.throwIfAborted();
    return outcome;
  }

  async #attempt(open: (connection: Connection) => Promise<Outcome>): Promise<void> {
    const { clock } = this.#session.env;
    const exchange = this.#exchange;
    const [startedAt, wasOpen] = [clock.now(), this.turn.run.step === 'open'];
    const news = (exchange.news = { frames: false, progress: false, life: false });
    const outcome = await this.#watch(open);
    const { run } = this.turn;
    const isProgress = news.progress || (!wasOpen && run.step === 'open');
    if (isProgress) this.#backoff.reset();
    // A server may close a quiet stream now and then while its run goes on.
    if (isProgress || news.life || (news.frames && clock.now() - startedAt > 10_000)) this.#fruitless = 0;
    if (outcome.type === 'ended') return this.#finish(outcome.ending, outcome.raw);
    if (run.ending) return;
    if (outcome.type === 'silent') return this.#silent(outcome);
    if (outcome.type === 'gone') return this.#gone();
    this.#silences = this.#refusals = 0;
    if (outcome.type === 'refused') return this.#halt(outcome.problem);
    const problem = outcome.type === 'busy' ? outcome.problem : FRUITLESS;
    if (!isProgress && ++this.#fruitless >= MOST_FRUITLESS) return this.#halt(problem);
    if (this.#continuation) return;
    this.#session.journal.setHead({ phase: 'reconnecting' });
    const demand = outcome.type === 'busy' ? outcome.demand : 0;
    await this.#backoff.wait(this.#lifetime.signal, { hint: run.retry, demand, isRefusal: outcome.type !== 'cut' });
  }

  /** No reply came. That is never the end, unless the server is there and the browser will not let us talk to it. */
  async #silent({ isCrossOrigin, isProbe }: Outcome & { type: 'silent' }): Promise<void> {
    const session = this.#session;
    const { signal } = this.#lifetime;
    const isReachable = !!isCrossOrigin && (await session.http.probe(this.#config, signal));
    this.#refusals = isReachable ? this.#refusals + 1 : 0;
    // Gateways send their errors without CORS headers, so a server that has answered before gets more time.
    if (this.#refusals >= (this.turn.answer ? MOST_FRUITLESS : FEW)) {
      return this.#halt(session.http.corsProblem(this.#config));
    }
    const isOffline = !isReachable && (this.#silences++ > 0 || !!isProbe || !session.scope.isOnline);
    session.journal.setHead({ unreachable: true, phase: 'reconnecting' });
    if (isOffline) session.goOffline();
    await this.#backoff.wait(signal, {
      hint: isOffline ? 0 : this.turn.run.retry,
      isRefusal: isOffline,
      isOffline,
      isProbe,
    });
  }

  /** The run cannot be joined, and the server has no answer to give. */
  #gone(): void {
    const session = this.#session;
    const { turn } = this;
    const { step, retried, duplicate } = turn.run;
    if (retried && !duplicate && step === 'open') {
      // The person pressed Retry, and rejoining turned out not to be possible.
      setRun(session.journal, turn, { step: 'queued', decisions: undefined, base: undefined });
      return setLast(session.journal, turn, { status: 'queued' });
    }
    let error = step === 'open' ? LOST : UNCONFIRMED;
    if (this.#refusals && step !== 'open') error = session.http.corsProblem(this.#config);
    this.#finish({ status: 'interrupted', error }, null, 'queued');
  }

  /** Retry rejoins a run that the server itself calls interrupted, since it may restart from a checkpoint. */
  #finish(
    ending: Ending,
    raw: Json = null,
    retryStep: Run['step'] = ending.status === 'interrupted' ? 'open' : 'queued',
  ): void {
    const { journal, env } = this.#session;
    const { turn } = this;
    const { duplicate, frames, config } = turn.run;
    const mayPause = ending.status === 'done' && (this.#protocol.decisions ?? 'live') !== 'live';
    const isDeciding = hasPending(turn) || turn.actions?.some(({ type }) => type === 'respond');
    const awaitsOutput = !!this.#continuation || (this.#decidedAt !== undefined && this.#decidedAt === frames);
    this.#decidedAt = undefined;
    if (mayPause && (isDeciding || awaitsOutput)) {
      return setRun(journal, turn, { step: this.#continuation ? 'open' : 'paused', ending: undefined });
    }
    const isBad = ending.status === 'failed' || ending.status === 'interrupted';
    if (isBad) ending = { error: ending.status === 'failed' ? FAILED : LOST, ...ending };
    this.#session.end(turn, ending, raw, retryStep);
    if (isBad && duplicate && turn.user) {
      // Retry met a server that has this id and will not run it again, so the message goes as a new one.
      const id = newId();
      const user = { ...turn.user, id, status: 'queued' as const, createdAt: env.clock.now() };
      journal.change(turn, { op: 'turn', values: { run: undefined } });
      journal.add({ id, user, state: {}, run: { step: 'queued', config } });
    }
  }

  /** Ends the turn for now. Retry goes on from the same step, with the same cursor. */
  #halt(error: Problem): void {
    const { turn } = this;
    if (!isLive(turn)) return;
    const { step } = turn.run;
    const isFinal = error.code === 'limit' || error.code === 'not-a-stream';
    const status = step === 'open' && !isFinal ? 'interrupted' : 'failed';
    this.#session.end(turn, { status, error }, null, step === 'open' && !isFinal ? step : 'queued');
  }
}

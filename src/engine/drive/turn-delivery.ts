import type { Config } from '../../model/config.js';
import type { LiveTurn, Setback } from '../../model/conversation.js';
import type { Problem } from '../../model/problem.js';
import { stateOf } from '../../model/turn-state.js';
import { failureOf } from '../net/failure.js';
import { unopenedProblem } from '../net/socket-transport.js';
import { Watchdog, type Connection, type Watch } from '../net/watchdog.js';
import type { Frames } from '../stream/frames.js';
import { NO_ATTEMPTS, type Gain } from '../turn/attempts.js';
import type { Attempt, DeliveryEvent, Effect, Outcome } from '../turn/events.js';
import { hasPending, isReady } from '../turn/outbox.js';
import { blockedProblem } from '../turn/problems.js';
import type { Approach } from './approach.js';
import { Delivery, type AttemptResult, type Shared } from './delivery.js';
import { Reading } from './reading.js';
import { rejoin } from './rejoin.js';
import { send } from './send.js';
import { isSendRepeatable, protocolOfTurn } from './turn-requests.js';

/** How long trailing frames may take after the protocol's ending. */
const TRAILING_LIMIT = 3000;
/** A server may close a quiet stream now and then while its run goes on. One that lasted this long showed life. */
const LONG_STREAM = 10_000;

const UNREACHED: readonly Outcome['type'][] = ['no-reply', 'held-back', 'blocked'];

/** A stream that another request has opened: the reply to a decision, or the rest of a history. */
export interface HandedStream {
  frames: Frames;
  isResumed: boolean;
}

/** Delivers a turn's own request, and reads its answer. Each attempt is under a watchdog until its stream ends. */
export class TurnDelivery extends Delivery {
  protected readonly probesFirstLoss = false;
  #watchdog?: Watchdog<Outcome>;
  #handed?: HandedStream;
  /** The count of frames when a decision was last delivered. */
  #decidedAt?: number;
  /** A rejoined stream has been shown, so the resume route works. */
  #hasRejoined = false;
  /** The present stream may end before the output of a decision whose own stream was dropped. */
  #mustRejoin = false;
  /** What the frames of the present attempt have brought. */
  #gains = new Set<Gain>();

  constructor(
    shared: Shared,
    readonly turn: LiveTurn,
    handed?: HandedStream,
  ) {
    super(shared);
    this.#handed = handed;
  }

  get config(): Config {
    return this.turn.run.config;
  }

  protected get isDue(): boolean {
    return isReady(this.turn);
  }

  protected get setback(): Setback | undefined {
    return this.turn.run.setback;
  }

  get wasSent(): boolean {
    return stateOf(this.turn) === 'sent';
  }

  get isRepeatable(): boolean {
    return isSendRepeatable(this.conversation, this.turn);
  }

  dispatch(event: DeliveryEvent, attempts = NO_ATTEMPTS): Effect[] {
    const { turn } = this;
    const awaitsOutput = this.#mustRejoin || (this.#decidedAt !== undefined && this.#decidedAt === turn.run?.frames);
    const endsStream = event.type === 'ended' || (event.type === 'due' && stateOf(turn) === 'closing');
    if (endsStream) this.#decidedAt = undefined;
    const blocked = attempts.blocked ? this.#blockedProblem() : undefined;
    return this.conversation.dispatch(turn, event, { attempts, awaitsOutput, hasStream: !!this.#handed, blocked });
  }

  protected prepare({ how }: Attempt): boolean {
    const { journal } = this.conversation;
    // While the network is down, each attempt would make the status flicker.
    const isShown = how !== 'follow' && journal.head.phase !== 'offline';
    if (isShown) journal.setHead({ phase: how === 'send' ? 'sending' : 'reconnecting' });
    return true;
  }

  protected async attempt(attempt: Attempt, signal: AbortSignal): Promise<AttemptResult> {
    const { clock } = this.conversation.env;
    const startedAt = clock.monotonic();
    const wasOpen = this.turn.run.step === 'open';
    const gains = (this.#gains = new Set());
    this.#mustRejoin = false;
    this.#watchdog = new Watchdog(clock, signal, this.#watch(signal), (connection) => this.#open(attempt, connection));
    const outcome = await this.#watchdog.outcome.finally(() => (this.#watchdog = undefined));
    signal.throwIfAborted();
    const wasAccepted = !wasOpen && this.turn.run.step === 'open';
    if (wasAccepted || gains.has('progress')) return { outcome, gain: 'progress' };
    const hasLasted = gains.size > 0 && clock.monotonic() - startedAt > LONG_STREAM;
    return { outcome, gain: hasLasted || gains.has('life') ? 'life' : 'nothing' };
  }

  protected showWait(isOffline: boolean, outcome?: Outcome): void {
    const { journal } = this.conversation;
    if (outcome && UNREACHED.includes(outcome.type)) journal.setHead({ unreachable: true });
    journal.setHead({ phase: isOffline ? 'offline' : 'reconnecting' });
  }

  override hurry(): void {
    super.hurry();
    this.#watchdog?.hurry();
  }

  /** A decision has reached the server beside the stream. */
  decided(frames?: Frames): void {
    this.#decidedAt = this.turn.run.frames;
    if (this.#handed) frames?.cancel();
    else this.#handed = frames && { frames, isResumed: false };
    this.#dropSecondStream();
    this.#watchdog?.touch();
  }

  /** Closes a stream that was handed over and never read. */
  release(): void {
    this.#handed?.frames.cancel();
  }

  /** Why the latest request got no reply from a server that is there, where the request itself tells more. */
  #blockedProblem(): Problem | undefined {
    const request = this.unanswered;
    if (request?.socket) return unopenedProblem(request, this.config);
    if (!request?.ifBlocked) return undefined;
    const problem = blockedProblem(this.config, this.conversation.env.origin);
    return problem.code === 'cors' ? { ...problem, message: `${problem.message} ${request.ifBlocked}` } : problem;
  }

  /** A rejoined stream can bring the same output as a decision's reply. Reading both would show it twice. */
  #dropSecondStream(): void {
    if (!this.#hasRejoined || !this.#handed) return;
    this.#handed.frames.cancel();
    this.#handed = undefined;
    this.#mustRejoin = true;
  }

  #watch(signal: AbortSignal): Watch<Outcome> {
    const { journal } = this.conversation;
    const { turn } = this;
    return {
      limit: () => (stateOf(turn) === 'closing' ? TRAILING_LIMIT : (turn.run?.config.limits.stall ?? 0)),
      recovered: () => journal.setHead({ phase: 'streaming' }),
      silent: (isOverdue) => {
        const state = stateOf(turn);
        if (signal.aborted || state === 'closing') return { outcome: { type: 'cut' } };
        // Silence is no fault while a person is being asked.
        if (hasPending(turn)) return {};
        if (isOverdue) journal.setHead({ phase: 'stalled' });
        // The request has not left, since the host's headers have not come.
        if (state === 'queued') return {};
        return { spare: (connection) => rejoin(this.#approach(connection), false) };
      },
    };
  }

  async #open({ how, isPatient = false }: Attempt, connection: Connection): Promise<Outcome> {
    if (how === 'rejoin') return rejoin(this.#approach(connection), isPatient);
    if (how === 'send') return send(this.#approach(connection));
    const { frames, isResumed } = this.#handed!;
    this.#handed = undefined;
    return this.#read(frames, connection, isResumed);
  }

  #approach(connection: Connection): Approach {
    const follow = (frames: Frames, isResumed: boolean): Promise<Outcome> => this.#read(frames, connection, isResumed);
    return { delivery: this, turn: this.turn, connection, follow };
  }

  async #read(frames: Frames, connection: Connection, isResumed: boolean): Promise<Outcome> {
    const { conversation, turn } = this;
    const { journal } = conversation;
    const stream = { isResumed, isSocket: frames.isSocket };
    const reading = new Reading(conversation, turn, protocolOfTurn(conversation, turn), stream, {
      claim: () => {
        connection.claim();
        this.#hasRejoined ||= isResumed;
        this.#dropSecondStream();
      },
      took: (gain) => this.#gains.add(gain),
    });
    if (!connection.isSpare) journal.setHead({ phase: 'streaming' });
    connection.alive();
    const end = await frames.read(connection.signal, {
      frame: (frame) => reading.frame(frame),
      retry(retry) {
        if (retry !== turn.run.retry) journal.change(turn, [{ op: 'run', values: { retry } }]);
      },
      alive: connection.alive,
      backlog: () => journal.backlog(),
    });
    if (end === 'broken') return { type: 'cut' };
    if (end !== 'closed') return end;
    const dubious = reading.cursor.count ? undefined : frames.dubious;
    if (!dubious) return reading.closed(frames.closeCode);
    if (isResumed) return { type: 'gone' };
    const { config } = this;
    return failureOf(dubious, 'refused', config.endpoint, conversation.env.clock, config);
  }
}

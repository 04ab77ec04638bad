import { findPart } from '../../model/change.js';
import type { Config } from '../../model/config.js';
import { isLive, type Action, type Setback, type Turn } from '../../model/conversation.js';
import { isRequest } from '../../model/parts.js';
import type { Problem } from '../../model/problem.js';
import type { Request } from '../../protocols/protocol.js';
import { patienceOf } from '../net/body.js';
import { Deadline } from '../net/deadline.js';
import { cancelRequest } from '../net/requests.js';
import type { Reply } from '../net/transport.js';
import { protocolOf, unsupported } from '../protocols.js';
import type { Frames } from '../stream/frames.js';
import { NO_ATTEMPTS } from '../turn/attempts.js';
import type { DeliveryEvent, Effect, Outcome } from '../turn/events.js';
import { isSameAction } from '../turn/outbox.js';
import { waitFor } from '../wire/clock.js';
import { Delivery, type AttemptResult, type Shared, type Transmission } from './delivery.js';

const DELIVERED: Outcome = { type: 'delivered' };
/** A run can wait in one branch and write on in another, so it may never be quiet. */
const MOST_QUIET_WAITS = 10;

/** Delivers one action beside the stream: a cancel, a decision or a lookup. */
export class ActionDelivery extends Delivery {
  protected readonly probesFirstLoss = true;
  #request?: Request;
  readonly #turn: Turn;
  readonly #onDecided: (stream?: Frames) => void;

  /** `onDecided` hears that a decision has arrived, with the stream that came in reply if there was one. */
  constructor(
    shared: Shared,
    turn: Turn,
    public action: Action,
    onDecided: (stream?: Frames) => void,
  ) {
    super(shared);
    this.#turn = turn;
    this.#onDecided = onDecided;
  }

  get config(): Config {
    return this.action.config;
  }

  protected get isDue(): boolean {
    return !!this.#turn.actions?.includes(this.action);
  }

  protected get setback(): Setback | undefined {
    return this.action.setback;
  }

  get wasSent(): boolean {
    return !!this.action.sent;
  }

  get isRepeatable(): boolean {
    return this.action.type !== 'respond' || this.config.idempotent || !!this.#build()?.repeatable;
  }

  dispatch(event: DeliveryEvent, attempts = NO_ATTEMPTS): Effect[] {
    const { action, isDue } = this;
    const turn = this.#turn;
    const isRepeatable = event.type === 'lost' && this.isRepeatable;
    const effects = this.conversation.dispatch(turn, { ...event, action }, { attempts, isRepeatable });
    // A mark replaces the stored action.
    if (isDue) this.action = turn.actions?.find((other) => isSameAction(other, action)) ?? action;
    const failed = effects.find((effect) => effect.type === 'lookup-failed');
    if (failed) this.#lookupFailed(failed.problem);
    return effects;
  }

  /** A server need not have a route for a cancel. */
  protected prepare(): boolean {
    this.#request = this.#build();
    return !!this.#request;
  }

  protected async attempt(): Promise<AttemptResult> {
    const { afterQuiet } = this.#request!;
    return afterQuiet ? this.#attemptWhenQuiet(afterQuiet) : this.#attemptNow();
  }

  /** While this is in the outbox, no other like it gets in. So it goes again if the run moved while it was under way. */
  async #attemptWhenQuiet(quiet: number): Promise<AttemptResult> {
    const turn = this.#turn;
    for (;;) {
      await this.#untilQuiet(quiet);
      if (!isLive(turn)) return { outcome: DELIVERED, gain: 'nothing' };
      const { state } = turn;
      const result = await this.#attemptNow();
      if (result.outcome !== DELIVERED || turn.state === state) return result;
    }
  }

  async #untilQuiet(quiet: number): Promise<void> {
    for (let waits = 0; waits < MOST_QUIET_WAITS; waits++) {
      const { state } = this.#turn;
      await waitFor(this.conversation.env.clock, quiet, this.shared.signal);
      if (this.#turn.state === state) return;
    }
  }

  async #attemptNow(): Promise<AttemptResult> {
    // The stream that comes in reply outlives this delivery, so its request must too.
    const deadline = new Deadline(this.conversation.env.clock, patienceOf(this.config.limits), this.shared.signal);
    const outcome = await this.#send(this.#request!, deadline).catch(deadline.excuse).finally(deadline.lift);
    return { outcome: outcome ?? { type: 'no-reply' }, gain: 'nothing' };
  }

  protected showWait(isOffline: boolean, outcome?: Outcome): void {
    const { journal } = this.conversation;
    if (outcome?.type === 'no-reply') journal.setHead({ unreachable: true });
    if (isOffline && !this.shared.isDeliveringTurn()) journal.setHead({ phase: 'offline' });
  }

  /** A lookup with no way to fail was a guess, such as whether an approval is pending, and nobody waits for it. */
  #lookupFailed(problem: Problem): void {
    const request = this.#request;
    if (!request?.failed) return;
    this.conversation.write(this.#turn, this.config, (out) => request.failed!(problem.message, out));
    this.conversation.journal.report(problem);
  }

  #build(): Request | undefined {
    const { type, id, name, config } = this.action;
    const protocol = protocolOf(this.conversation.env, config);
    const context = this.conversation.context(config, this.#turn);
    if (type === 'cancel') return cancelRequest(protocol, context, id);
    if (type === 'lookup') return protocol.lookup?.(context, name!, id);
    if (!protocol.respond) throw unsupported(protocol, 'send decisions');
    const part = findPart(this.#turn.answer?.parts, id);
    return isRequest(part) ? protocol.respond(context, [part]) : undefined;
  }

  #send(request: Request, deadline: Deadline): Promise<Outcome> {
    const { type, id } = this.action;
    const { wasSent, config } = this;
    const isDecision = type === 'respond';
    const key = isDecision && config.idempotent ? encodeURIComponent(`${this.#turn.id}:${id}`) : '';
    const transmission: Transmission = {
      kind: isDecision ? 'decision' : type,
      request,
      signal: deadline.signal,
      headers: { 'idempotency-key': key },
      marks: {
        before: { wasSent },
        leaving: () => (this.isDue ? this.dispatch({ type: 'leaving' }) : deadline.end()),
      },
    };
    return this.transmit(transmission, (received) => this.#receive(request, received, deadline));
  }

  async #receive(request: Request, received: Reply, deadline: Deadline): Promise<Outcome> {
    const { meaning } = received;
    if (meaning === 'value') return this.#read(request, received, deadline);
    if (meaning === 'stream') {
      this.#onDecided(received.frames());
      return DELIVERED;
    }
    if (meaning === 'unfit' && request.ifUnfit) {
      received.discard();
      return this.#send(request.ifUnfit, deadline);
    }
    const isEarly = meaning === 'missing' && !!request.patient;
    const failure = await received.failure(isEarly ? 'busy' : meaning);
    // The run is over already, or the server has no way to stop one.
    const hasNothingToCancel = this.action.type === 'cancel' && (meaning === 'missing' || meaning === 'moot');
    if (!hasNothingToCancel) return failure;
    return isEarly ? { type: 'not-yet' } : DELIVERED;
  }

  async #read(request: Request, received: Reply, deadline: Deadline): Promise<Outcome> {
    // The status says all, and a body that never ends must not put it in doubt.
    if (!request.read) received.discard();
    const body = request.read ? await received.value('run') : null;
    this.shared.signal.throwIfAborted();
    if (body === undefined) return { type: 'no-reply' };
    const following = this.conversation.write(this.#turn, this.config, (out) => request.read?.(body, out));
    if (following === request) return { type: 'not-yet' };
    if (following) return this.#send(following, deadline);
    if (this.action.type === 'respond') this.#onDecided();
    deadline.end();
    return DELIVERED;
  }
}

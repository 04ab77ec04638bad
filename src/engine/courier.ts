import { findPart } from '../model/change.js';
import type { Action, Turn } from '../model/conversation.js';
import { isRequest } from '../model/parts.js';
import { toProblem, type Problem } from '../model/problem.js';
import type { Request } from '../protocols/protocol.js';
import { Backoff } from './backoff.js';
import { cancelRequest, protocolOf, unsupported } from './context.js';
import { NoPageError } from './credentials.js';
import { childOf } from './environment.js';
import { contentType, describe, discard, isLost, isMissing, isRefusal, isStream, readReply } from './http.js';
import type { Session } from './session.js';
import { refreshStatus, setActions, setRun } from './turns.js';

/** Tries that a reachable server may turn away. A Stop that holds up a message gets fewer. */
const MOST_TRIES = 7;
const FEWEST_TRIES = 3;

const UNCONFIRMED: Problem = {
  code: 'interrupted',
  message: 'The connection was lost before the server confirmed this. Send it again if the agent still waits.',
};

/** What is to happen after one try. Without `again`, the action leaves the outbox. */
interface Result {
  again?: boolean;
  problem?: Problem;
  demand?: number;
  isOffline?: boolean;
}

/** Delivers one action of the outbox: a Stop, a decision or a lookup. */
export class Courier {
  readonly #session: Session;
  readonly #turn: Turn;
  readonly #backoff: Backoff;
  #action: Action;
  #request?: Request;

  constructor(session: Session, turn: Turn, action: Action) {
    this.#session = session;
    this.#turn = turn;
    this.#action = action;
    this.#backoff = new Backoff(session.env.clock);
  }

  carries(action: Action): boolean {
    return action === this.#action;
  }

  hurry(): void {
    this.#backoff.hurry();
  }

  async run(): Promise<void> {
    const { signal, journal } = this.#session;
    let problem: Problem | undefined;
    try {
      for (let tries = 1; this.#isWanted;) {
        const result = await this.#try();
        const { again, demand, isOffline } = result;
        problem = result.problem;
        const isHoldingUp = this.#action.type === 'cancel' && journal.turns.some(({ run }) => run && !run.halted);
        if (!again || (!isOffline && tries++ >= (isHoldingUp ? FEWEST_TRIES : MOST_TRIES))) break;
        if (isOffline) this.#session.goOffline(true);
        await this.#backoff.wait(signal, { demand, isRefusal: true, isOffline, isProbe: isOffline });
      }
    } catch (error) {
      if (signal.aborted || error instanceof NoPageError) throw error;
      problem = toProblem(error);
    }
    if (!this.#isWanted) return;
    this.#replace(undefined);
    if (problem) this.#failed(problem);
  }

  /** The end of a run takes its undelivered decisions out of the outbox. */
  get #isWanted(): boolean {
    return !!this.#turn.actions?.includes(this.#action);
  }

  #replace(next: Action | undefined): void {
    const actions = this.#turn.actions?.flatMap((action) => (action === this.#action ? (next ?? []) : action));
    this.#action = next ?? this.#action;
    setActions(this.#session.journal, this.#turn, actions);
  }

  #build(): Request | undefined {
    const { type, id, name, config } = this.#action;
    const protocol = protocolOf(this.#session.env, config);
    const context = this.#session.context(config, this.#turn);
    if (type === 'cancel') return cancelRequest(protocol, context, id);
    if (type === 'lookup') return protocol.lookup?.(context, name!, id);
    if (!protocol.respond) throw unsupported(protocol, 'send decisions');
    const part = findPart(this.#turn.answer?.parts, id);
    return isRequest(part) ? protocol.respond(context, [part]) : undefined;
  }

  async #try(): Promise<Result> {
    const session = this.#session;
    const { type, config, sent, id } = this.#action;
    const request = (this.#request = this.#build());
    if (!request) return {};
    const isRepeatable = type !== 'respond' || !!request.repeatable || config.idempotent;
    if (sent && !isRepeatable) return { problem: UNCONFIRMED };
    if (!(await session.maySend(config, isRepeatable, session.signal))) return { again: true, isOffline: true };
    const controller = childOf(session.signal);
    // Nothing watches these requests as the watchdog does a stream, so they get a deadline.
    const cancelDeadline = session.env.clock.after(Math.max(config.limits.stall, 10_000), () => controller.abort());
    try {
      const key = type === 'respond' && config.idempotent ? encodeURIComponent(`${this.#turn.id}:${id}`) : '';
      const result = await this.#exchange(request, controller, { 'idempotency-key': key });
      if (result) return result;
    } catch (error) {
      if (session.signal.aborted || !controller.signal.aborted) throw error;
    } finally {
      cancelDeadline();
    }
    controller.abort();
    if (await session.http.probe(config, session.signal)) return { again: true, problem: UNCONFIRMED };
    session.journal.setHead({ unreachable: true });
    return { again: true, isOffline: true };
  }

  /** Resolves with nothing if no whole reply came. */
  async #exchange(
    request: Request,
    controller: AbortController,
    headers: Record<string, string>,
  ): Promise<Result | undefined> {
    const session = this.#session;
    const turn = this.#turn;
    const { http, journal } = session;
    const { type, config, sent } = this.#action;
    const mark = async (mayArrive: boolean): Promise<void> => {
      if (!this.#isWanted) controller.abort();
      else if (type === 'respond') this.#replace({ ...this.#action, sent: mayArrive || sent });
      // An engine that died now must not take up a run that the server was told to stop.
      await journal.flush();
    };
    const response = await http.send(request, config, { signal: controller.signal, mark, headers });
    if (!response) return undefined;
    session.goOnline();
    if (type === 'respond' && response.ok && isStream(response)) {
      if (turn.run?.step === 'paused') setRun(journal, turn, { step: 'open' });
      if (!session.decided(turn, response)) discard(response);
      return {};
    }
    if (!response.ok || (type !== 'cancel' && /html/i.test(contentType(response)))) {
      const again = isRefusal(response) || response.status >= 500 || (!!request.patient && isMissing(response));
      const demand = http.retryAfter(response);
      const problem = await describe(response, new URL(request.url, config.endpoint).href);
      if (!isLost(response) && response.status !== 500) await mark(false);
      // The run is over already, or the server has no way to stop one.
      const isMoot = type === 'cancel' && [404, 405, 409, 410].includes(response.status);
      return { again, demand, problem: isMoot ? undefined : problem };
    }
    const reply = await readReply(response, config.limits.run);
    session.signal.throwIfAborted();
    if (reply === undefined && request.read) return undefined;
    const next = session.write(turn, config, (out) => request.read?.(reply ?? null, out));
    if (next === request) return { again: true };
    if (next) return this.#exchange(next, controller, headers);
    if (type === 'respond') session.decided(turn);
    controller.abort();
    return {};
  }

  #failed(problem: Problem): void {
    const session = this.#session;
    const turn = this.#turn;
    const { type, id, config } = this.#action;
    const part = findPart(turn.answer?.parts, id);
    if (type === 'lookup')
      return void session.write(turn, config, (out) => this.#request?.failed?.(problem.message, out));
    if (type === 'respond' && isRequest(part)) {
      // The person decides again, rather than the engine repeating what may have arrived.
      session.write(turn, config, (out) => out.put({ ...part, status: 'pending', error: problem.message }));
      refreshStatus(session.journal, turn);
    }
    session.journal.report(problem);
  }
}

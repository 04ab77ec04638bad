import type { Config } from '../model/config.js';
import type { PastTurn } from '../model/conversation.js';
import { isRequest } from '../model/parts.js';
import type { Problem } from '../model/problem.js';
import type { Context, Protocol, Request } from '../protocols/protocol.js';
import { historyHasOwnRun, joinsOwnRun } from './attribution.js';
import { resumeRequest, unsupported } from './context.js';
import { readFrames } from './frames.js';
import { describe, discard, isDocument, isLost, isMissing, isRefusal, isStream, readReply } from './http.js';
import { fetchHistory } from './loader.js';
import { Reader, type Verdict } from './reader.js';
import type { Session } from './session.js';
import { accept, keepDecision, nextRev, setRun, setSent, startsAfresh } from './turns.js';
import type { Connection } from './watchdog.js';
import type { LiveTurn } from './work.js';

/** How one request and its stream ended. */
export type Outcome =
  | Verdict
  /** The stream ended before the protocol's ending, or the run is to be joined. */
  | { type: 'cut' }
  /** No reply came. With `isProbe`, the request was held back. */
  | { type: 'silent'; isCrossOrigin?: boolean; isProbe?: boolean }
  /** The server may have nothing to resume yet. */
  | { type: 'early' }
  | { type: 'busy'; problem: Problem; demand: number }
  | { type: 'refused'; problem: Problem };

const ACCEPT = { accept: 'text/event-stream' };

/** Header values are bytes. An event id can be any text. */
const asHeader = (text: string): string =>
  Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');

/** The requests of one turn's run. */
export class Exchange {
  /** What the streams have brought since the runner last looked. */
  news = { frames: false, progress: false, life: false };
  readonly #session: Session;
  readonly #turn: LiveTurn;
  readonly #protocol: Protocol;

  constructor(session: Session, turn: LiveTurn, protocol: Protocol) {
    this.#session = session;
    this.#turn = turn;
    this.#protocol = protocol;
  }

  get #config(): Config {
    return this.#turn.run.config;
  }

  /** Whether the turn's request can be made again although it may have arrived. */
  get isRepeatable(): boolean {
    const { direct, run } = this.#turn;
    if (direct || this.#config.idempotent) return !direct;
    return !!(run.decisions ? this.#request().repeatable : this.#protocol.deduplicates);
  }

  /** Sends the message, the decisions or the direct call, and follows the reply. */
  async submit(connection: Connection): Promise<Outcome> {
    const { journal, http, env } = this.#session;
    const [turn, config, { signal }] = [this.#turn, this.#config, connection];
    if (!(await this.#session.maySend(config, this.isRepeatable, signal))) return { type: 'silent', isProbe: true };
    if (this.#protocol.sendsHistory) await journal.loadAll();
    const request = this.#request();
    const { step: before, decisions = [], regeneration = [], retried } = turn.run;
    const key = config.idempotent ? asHeader([turn.id, regeneration, decisions].flat().join(':')) : '';
    const earlier = turn.sentAtRev;
    // A server that deduplicates starts no run for a Retry, unless its reply says so.
    const isRepeat = earlier && retried && this.isRepeatable;
    const mark = (mayArrive: boolean): Promise<unknown> => {
      setRun(journal, turn, { step: mayArrive ? 'sent' : before });
      if (!isRepeat) setSent(journal, turn, mayArrive ? nextRev(journal) : earlier);
      return journal.flush();
    };
    const response = await http.send(request, config, { signal, mark, headers: { ...ACCEPT, 'idempotency-key': key } });
    if (!response) return { type: 'silent', isCrossOrigin: http.isCrossOrigin(request, config) };
    journal.setHead({ unreachable: undefined });
    connection.claim();
    if (response.ok && !isDocument(response)) {
      if (isRepeat) setSent(journal, turn, nextRev(journal));
      accept(journal, turn, env.clock.now());
      return this.follow(response, connection, false);
    }
    if (response.status === 409 && !turn.direct) {
      const reply = (await readReply(response.clone(), config.limits.frame)) ?? null;
      signal.throwIfAborted();
      const fallback = this.isRepeatable ? 'attach' : 'fail';
      const choice = this.#session.write(turn, config, (out) => this.#protocol.conflict?.(reply, out, this.#context()));
      if ((choice ?? fallback) === 'attach') {
        accept(journal, turn, env.clock.now(), true);
        return { type: 'cut' };
      }
      if (choice === 'wait') {
        await mark(false);
        return this.#failure(response, request, true);
      }
    }
    if (!isLost(response)) await mark(false);
    return this.#failure(response, request, isRefusal(response) || isLost(response));
  }

  /** Joins the run, or else takes its answer from the server's history. With `isPatient`, it may not be there yet. */
  async rejoin(connection: Connection, isPatient = false): Promise<Outcome> {
    const outcome = await this.#resume(connection);
    const isGone = outcome.type === 'gone' || (outcome.type === 'early' && !isPatient);
    return isGone ? this.#recover(connection) : outcome;
  }

  async #resume(connection: Connection): Promise<Outcome> {
    const { journal, http } = this.#session;
    const [turn, config, { signal }] = [this.#turn, this.#config, connection];
    for (let request = await this.#resumeRequest(); request;) {
      const cursor = this.#protocol.resumes === 'replay' || turn.run.step !== 'open' ? '' : (turn.run.cursor ?? '');
      const headers = { ...ACCEPT, 'last-event-id': asHeader(cursor) };
      const response = await http.send(request, config, { signal, headers });
      if (!response) return { type: 'silent', isCrossOrigin: http.isCrossOrigin(request, config) };
      journal.setHead({ unreachable: undefined });
      if (isMissing(response)) {
        discard(response);
        // A resume can overtake the request that it asks about.
        return { type: request.patient || turn.run.step === 'sent' ? 'early' : 'gone' };
      }
      if (!response.ok) {
        const failure = await this.#failure(response, request, isRefusal(response) || response.status >= 500);
        return failure.type === 'refused' && failure.problem.code === 'http' ? { type: 'gone' } : failure;
      }
      if (!isDocument(response)) return this.follow(response, connection, true);
      const reply = await readReply(response, config.limits.frame);
      signal.throwIfAborted();
      if (reply === undefined) return { type: 'cut' };
      const asked: Request = request;
      request = this.#session.write(turn, config, (out) => asked.read?.(reply, out)) ?? undefined;
      if (request === asked) return { type: 'early' };
    }
    return { type: 'gone' };
  }

  async #recover(connection: Connection): Promise<Outcome> {
    const session = this.#session;
    const turn = this.#turn;
    if (!historyHasOwnRun(turn) || turn.direct || this.#protocol.resumes === 'snapshot') return { type: 'gone' };
    let past: PastTurn | undefined;
    const take = (turns: PastTurn[]): void => void (past = turns.find(({ id }) => id === turn.id));
    if ((await fetchHistory(session, this.#config, turn, connection, take)) === 'broken') return { type: 'cut' };
    const { answer, status = 'done', state = {} } = past ?? {};
    // A server may save a run that failed as an answer with nothing in it.
    if (!answer?.length || status === 'streaming') return { type: 'gone' };
    connection.claim();
    if (startsAfresh(turn)) accept(session.journal, turn, session.env.clock.now());
    session.write(turn, this.#config, (out) => {
      out.adopt(
        answer.map((part) => keepDecision(turn, part)),
        status === 'done',
      );
      out.remember(state);
    });
    return { type: 'ended', ending: { status } };
  }

  reader(connection: Connection, resumed: boolean): Reader {
    const { journal } = this.#session;
    return new Reader(this.#session, this.#turn, this.#protocol, resumed, {
      claim: () => connection.claim(),
      took: (isProgress, isAlive) => {
        const { news } = this;
        news.frames = true;
        news.progress ||= isProgress;
        news.life ||= isAlive;
        journal.setHead({ phase: 'streaming' });
        if (isProgress && this.#turn.run.retried)
          setRun(journal, this.#turn, { retried: undefined, duplicate: undefined });
      },
    });
  }

  async follow(response: Response, connection: Connection, resumed: boolean): Promise<Outcome> {
    const { journal } = this.#session;
    const reader = this.reader(connection, resumed);
    if (!connection.isSpare) journal.setHead({ phase: 'streaming' });
    connection.alive();
    const end = await readFrames(response, this.#config.limits, connection.signal, {
      frame: (frame) => reader.frame(frame),
      retry: (retry) => retry !== this.#turn.run.retry && setRun(journal, this.#turn, { retry }),
      alive: () => connection.alive(),
      backlog: () => journal.backlog(),
    });
    if (end === 'closed' && !reader.count && !isStream(response) && response.status !== 204) {
      return resumed ? { type: 'gone' } : { type: 'refused', problem: await describe(response, this.#config.endpoint) };
    }
    return (end === 'closed' ? reader.closed() : end !== 'broken' && end) || { type: 'cut' };
  }

  #context(): Context {
    const context = this.#session.context(this.#config, this.#turn);
    // What an earlier attempt left behind is no part of a new one.
    const isLeftOver = this.#turn.answer && startsAfresh(this.#turn);
    return isLeftOver ? { ...context, answer: undefined, state: {}, cursor: undefined } : context;
  }

  #request(): Request {
    const { direct, run, answer } = this.#turn;
    const protocol = this.#protocol;
    if (run.decisions) {
      if (!protocol.respond) throw unsupported(protocol, 'send decisions');
      const decided = answer!.parts.filter(isRequest).filter(({ id }) => run.decisions!.includes(id));
      return protocol.respond(this.#context(), decided);
    }
    return direct ? protocol.direct!(this.#context(), direct) : protocol.send(this.#context());
  }

  async #resumeRequest(): Promise<Request | undefined> {
    const { journal } = this.#session;
    const [turn, protocol] = [this.#turn, this.#protocol];
    const request = turn.direct ? undefined : resumeRequest(protocol, this.#context());
    if (!request) return undefined;
    await journal.loadAll();
    return joinsOwnRun(journal.turns, turn, request, protocol.resumes === 'snapshot') ? request : undefined;
  }

  async #failure(response: Response, request: Request, isPassing: boolean): Promise<Outcome> {
    const demand = this.#session.http.retryAfter(response);
    const problem = await describe(response, new URL(request.url, this.#config.endpoint).href);
    return isPassing ? { type: 'busy', problem, demand } : { type: 'refused', problem };
  }
}

import type { Config } from '../../model/config.js';
import type { LiveTurn } from '../../model/conversation.js';
import type { Json } from '../../model/json.js';
import { isRequest, textOf } from '../../model/parts.js';
import type { Context, Protocol, Request } from '../../protocols/protocol.js';
import { discard, readValue } from '../net/body.js';
import { fetchHistory } from '../net/history.js';
import { asHeaderValue, resumeRequest } from '../net/requests.js';
import type { Connection } from '../net/watchdog.js';
import { protocolOf, unsupported } from '../protocols.js';
import { FrameReader } from '../stream/frames.js';
import { historyHasOwnRun, isRepeatedRetry, joinsOwnRun, needsOlderTurns, startsAfresh } from '../turn/attribution.js';
import type { Outcome } from '../turn/events.js';
import { keepDecision } from '../turn/parts.js';
import type { Conversation } from './conversation.js';
import { findFork } from './fork.js';
import type { Job } from './job.js';
import type { Received, Sender, Transmission } from './sender.js';
import { withHiddenRuns } from './versions.js';

const ACCEPT = { accept: 'text/event-stream' };

const GONE: Outcome = { type: 'gone' };
const CUT: Outcome = { type: 'cut' };
const NOT_YET: Outcome = { type: 'not-yet' };

/** Reads a stream to its end. */
type Follow = (frames: FrameReader) => Promise<Outcome>;

/** The requests that get a turn its stream: the one that starts its run, and those that find the run again. */
export class RunRequests {
  readonly #conversation: Conversation;
  readonly #sender: Sender;
  readonly #turn: LiveTurn;
  readonly #job: Job;

  constructor(conversation: Conversation, sender: Sender, turn: LiveTurn, job: Job) {
    this.#conversation = conversation;
    this.#sender = sender;
    this.#turn = turn;
    this.#job = job;
  }

  get protocol(): Protocol {
    return protocolOf(this.#conversation.env, this.#config);
  }

  get isRepeatable(): boolean {
    const { direct, run } = this.#turn;
    if (direct) return false;
    if (this.#config.idempotent) return true;
    if (run.decisions) return !!this.#build().repeatable;
    return !!this.protocol.deduplicates && this.#build().repeatable !== false;
  }

  get #config(): Config {
    return this.#turn.run.config;
  }

  /** Sends the message, the decisions or the direct call. */
  async send(connection: Connection, follow: Follow): Promise<Outcome> {
    const conversation = this.#conversation;
    const job = this.#job;
    const turn = this.#turn;
    const { protocol } = this;
    const { signal } = connection;
    if (protocol.sendsHistory) await conversation.journal.loadAll();
    const setback =
      protocol.fork && (await findFork({ conversation, sender: this.#sender, protocol, turn, job, signal }));
    if (setback) return setback;
    const request = this.#build();
    const before = { wasSent: job.wasSent, sentAtRev: turn.sentAtRev };
    const retry = { isRepeatedRetry: isRepeatedRetry(turn, this.isRepeatable) };
    const transmission: Transmission = {
      kind: 'send',
      request,
      signal,
      headers: { ...ACCEPT, 'idempotency-key': this.#idempotencyKey() },
      marks: { before, leaving: () => job.dispatch({ type: 'leaving', ...retry }) },
    };
    return this.#sender.transmit(job, transmission, (received) => {
      connection.claim();
      if (received.meaning === 'conflict' && !turn.direct) return this.#settleConflict(received, connection);
      if (received.meaning !== 'stream') return received.failure();
      conversation.dispatch(turn, { type: 'accepted', ...retry });
      return follow(new FrameReader(received.response, this.#config.limits, request.framing));
    });
  }

  /** Asks the resume route for the run. */
  async resume({ signal }: Connection, follow: Follow): Promise<Outcome> {
    const request = await this.#buildResume();
    return request ? this.#askForRun(request, signal, follow) : GONE;
  }

  /** Takes the answer of a run that is gone from the server's history. Resolves with nothing if that has none. */
  async recover(connection: Connection, shortestWhole = 0): Promise<Outcome | undefined> {
    const conversation = this.#conversation;
    const { protocol } = this;
    const turn = this.#turn;
    const config = this.#config;
    // A snapshot is the history, and it did not have the turn.
    if (!historyHasOwnRun(turn) || turn.direct || protocol.resumes === 'snapshot') return undefined;
    const context = conversation.context(config, turn);
    const { signal, alive } = connection;
    const { clock } = conversation.env;
    const history = await fetchHistory({ http: this.#sender.http, clock, protocol, config, context, signal, alive });
    if (history.type === 'busy') return history;
    if (history.type !== 'history') {
      if (history.problem.code === 'unauthorized') return { type: 'gone', doubt: history.problem };
      return void conversation.journal.report(history.problem);
    }
    const { answer, status = 'done', state = {} } = history.turns.find(({ id }) => id === turn.id) ?? {};
    // A server may save a run that failed as an answer with nothing in it.
    if (!answer?.length || status === 'streaming' || textOf(answer).length < shortestWhole) return undefined;
    connection.claim();
    if (startsAfresh(turn.run)) conversation.dispatch(turn, { type: 'accepted' });
    const parts = answer.map((part) => keepDecision(turn, part));
    conversation.write(turn, config, (out) => {
      out.adopt(parts, status === 'done');
      out.remember(state);
    });
    return { type: 'ended', ending: { status } };
  }

  #askForRun(request: Request, signal: AbortSignal, follow: Follow): Promise<Outcome> {
    const turn = this.#turn;
    const config = this.#config;
    const hasCursor = this.protocol.resumes !== 'replay' && turn.run.step === 'open';
    const headers = { ...ACCEPT, 'last-event-id': hasCursor ? asHeaderValue(turn.run.cursor ?? '') : '' };
    return this.#sender.transmit(this.#job, { kind: 'resume', request, signal, headers }, async (received) => {
      const { response, meaning } = received;
      if (meaning === 'stream') return follow(new FrameReader(response, config.limits, request.framing));
      if (meaning === 'missing' || meaning === 'moot') {
        discard(response);
        // A resume can overtake the request that it asks about.
        const mayBeEarly = request.patient || turn.run.step === 'sent';
        return meaning === 'missing' && mayBeEarly ? NOT_YET : GONE;
      }
      if (meaning === 'doubtful') return { type: 'gone', doubt: (await received.failure()).problem };
      if (meaning !== 'value') return received.failure();
      const body = await this.#readValue(response);
      signal.throwIfAborted();
      if (body === undefined) return CUT;
      const following = this.#conversation.write(turn, config, (out) => request.read?.(body, out));
      if (following === request) return NOT_YET;
      return following ? this.#askForRun(following, signal, follow) : GONE;
    });
  }

  async #settleConflict(received: Received, { signal }: Connection): Promise<Outcome> {
    const conversation = this.#conversation;
    const turn = this.#turn;
    const body = (await this.#readValue(received.response.clone())) ?? null;
    signal.throwIfAborted();
    const usual = this.isRepeatable ? 'attach' : 'fail';
    const choice = conversation.write(turn, this.#config, (out) =>
      this.protocol.conflict?.(body, out, this.#context()),
    );
    if ((choice ?? usual) !== 'attach') return received.failure(choice === 'wait' ? 'busy' : 'refused');
    discard(received.response);
    conversation.dispatch(turn, { type: 'attached' });
    return CUT;
  }

  #readValue(response: Response): Promise<Json | undefined> {
    return readValue(response, this.#conversation.env.clock, this.#config.limits, 'frame');
  }

  #idempotencyKey(): string {
    const { id, run } = this.#turn;
    if (!run.config.idempotent) return '';
    return asHeaderValue([id, run.regeneration ?? [], run.decisions ?? []].flat().join(':'));
  }

  #context(): Context {
    const turn = this.#turn;
    const context = this.#conversation.context(this.#config, turn);
    // What an earlier attempt left behind is no part of a new one.
    const isLeftOver = turn.answer && startsAfresh(turn.run);
    return isLeftOver ? { ...context, answer: undefined, state: {}, cursor: undefined } : context;
  }

  #build(): Request {
    const { direct, run, answer } = this.#turn;
    const { protocol } = this;
    if (run.decisions) {
      if (!protocol.respond) throw unsupported(protocol, 'send decisions');
      const decided = answer!.parts.filter(isRequest).filter(({ id }) => run.decisions!.includes(id));
      return protocol.respond(this.#context(), decided);
    }
    return direct ? protocol.direct!(this.#context(), direct) : protocol.send(this.#context());
  }

  async #buildResume(): Promise<Request | undefined> {
    const { journal } = this.#conversation;
    const { protocol } = this;
    const turn = this.#turn;
    const request = turn.direct ? undefined : resumeRequest(protocol, this.#context());
    if (!request) return undefined;
    if (needsOlderTurns(journal.turns, turn, journal.head.firstResent)) await journal.loadAll();
    return joinsOwnRun(withHiddenRuns(journal), turn, request, protocol.resumes === 'snapshot') ? request : undefined;
  }
}

import { randomSeries } from '../../support/fakes/clock.js';
import { page, reply, signInRedirect } from '../../support/fakes/http.js';
import { Connection } from './connection.js';
import { Run } from './run.js';

export const RETRY_AFTER = 2000;

/**
 * An agent's server behind an unreliable network. A subclass speaks one protocol: it has the chat's `options`,
 * `describe(request, path)` for the log, `route(entry, request)` for the reply, and the events of a run.
 */
export class Server {
  runs = [];
  /**
   * Every request but the probes, in the order in which they left the browser:
   * - `kind` ('send', 'resume', 'history', 'cancel' or 'decision'), `conversationId`, and `messageId` where it tells;
   * - `request`, `at`, `user`, and `prompt` for a message that was ever sent;
   * - `fault` if it never reached its route, `status` and `repliedAt` if the browser got a reply, and `connection`;
   * - `refusedFile`, the name of a file in it that the model could not read.
   */
  log = [];
  /** What goes wrong with the next requests, in order, as `{ fault, kind? }`. */
  faults = [];
  isReachable = true;
  /** People sign in with a cookie, and this is the user whose cookie the browser has. */
  hasCookie = false;
  cookieUser;
  /** The next HEAD requests with a cookie are redirected too. */
  #isSigningIn = false;
  onRequest = () => {};
  canResume = true;
  deduplicates = false;
  takesDecisionsTwice = false;
  regenerates = false;
  asksQuestions = false;
  hasIdlessFrames = false;
  takesFiles = false;
  /** It knows of a conversation only what each request carries. */
  takesHistory = false;
  readsScans = false;
  /** Its resume and its cancel name no message, and act on the conversation's latest run. */
  knowsLatestRunOnly = false;
  /** A run's stream ends while it waits for a person. */
  pauses = false;
  /** The close of a stream is its only ending, so no client could tell a clean cut from it. */
  endsByClosing = false;
  #tokenCount = 0;
  #prompts = new Map();
  #lastArrival = 0;

  constructor(clock, seed) {
    this.clock = clock;
    this.seed = seed;
    this.random = randomSeries(seed, 'server');
  }

  tokenOf(user) {
    return `secret-${this.#tokenCount} ${user}`;
  }

  expireTokens() {
    this.#tokenCount++;
  }

  async serve(request) {
    const entry = request.method === 'HEAD' ? undefined : this.#note(request);
    await this.clock.sleep(this.#latency());
    if (!this.isReachable) {
      if (entry) entry.fault = 'offline';
      throw new TypeError('Failed to fetch');
    }
    if (!entry) return this.#isSigningIn ? signInRedirect(request) : reply(405);
    this.#isSigningIn = false;
    const response = this.#answer(entry, request);
    if (!request.isAbandoned())
      Object.assign(entry, { status: response.status, isGateway: response.isGateway, repliedAt: this.clock.time });
    return response;
  }

  runsOf(conversationId) {
    return this.runs.filter((run) => run.conversationId === conversationId);
  }

  runOf(messageId) {
    return this.runs.findLast((run) => run.messageId === messageId);
  }

  runAsking(requestId) {
    return this.runs.find((run) => run.requestId === requestId);
  }

  start(entry) {
    if (this.deduplicates && this.runOf(entry.messageId)) return reply(409);
    const run = new Run(this, entry);
    return this.follow(run, run.frames);
  }

  connect() {
    return new Connection(this.clock, randomSeries(this.seed, `connection ${this.random()}`), this.seed % 2 === 1);
  }

  follow(run, frames) {
    const connection = this.connect();
    if (run.isBrief) connection.hasten();
    for (const frame of frames) this.deliver(run, connection, frame);
    if (run.status === 'running' || (run.status === 'waiting' && !this.pauses)) run.connections.push(connection);
    else this.close(run, connection);
    return connection;
  }

  cancel(run, entry) {
    run?.cancel(entry);
    return reply(run ? 200 : 404);
  }

  cancelled(run) {
    run.closeConnections();
  }

  framed(run, data) {
    return { data };
  }

  deliver(run, connection, { data, id }) {
    connection.emit(data, { id });
  }

  close(run, connection) {
    connection.end();
  }

  #note(request) {
    const entry = { ...this.describe(request, request.path.split('/').slice(2)), request, at: request.at };
    if (entry.prompt) this.#prompts.set(entry.messageId, entry.prompt);
    entry.prompt = this.#prompts.get(entry.messageId);
    entry.user = this.hasCookie ? this.cookieUser : request.headers.authorization?.split(' ')[1];
    this.log.push(entry);
    this.onRequest(entry);
    return entry;
  }

  #latency() {
    const latency = this.random() * 40;
    if (!this.knowsLatestRunOnly) return latency;
    // No client could tell such a server's runs apart if a later request overtook an earlier one.
    this.#lastArrival = Math.max(this.#lastArrival, this.clock.time + latency);
    return this.#lastArrival - this.clock.time;
  }

  #takeFault({ kind }) {
    const at = this.faults.findIndex((planned) => (planned.kind ?? kind) === kind);
    return at < 0 ? undefined : this.faults.splice(at, 1)[0].fault;
  }

  #answer(entry, request) {
    const isSignedIn = this.hasCookie || request.headers.authorization === this.tokenOf(entry.user);
    const fault = isSignedIn ? this.#takeFault(entry) : 401;
    // A gateway that times out has passed the request on.
    if (fault && !['lose-reply', 504, 'router-503'].includes(fault)) {
      entry.fault = fault;
      if (fault === 'sign-in') return ((this.#isSigningIn = true), signInRedirect(request));
      if (fault === 'lose-request') throw new TypeError('Load failed');
      return reply(fault, {}, fault === 429 ? { 'retry-after': `${RETRY_AFTER / 1000}` } : {});
    }
    const response = this.route(entry, request);
    if (!fault) return response instanceof Connection ? (entry.connection = response) : response;
    response.drop();
    if (fault === 504) return reply(504);
    if (fault === 'router-503') return Object.assign(page(503), { isGateway: true });
    throw new TypeError('NetworkError when attempting to fetch resource.');
  }
}

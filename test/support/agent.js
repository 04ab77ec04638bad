import { Run, Stream } from './run.js';
import { allowCors, listen, readBody, reply } from './server.js';
import { until } from './until.js';
import { WIRES } from './wires.js';

/** The kinds of agent that can give the rest of a run after a cut. */
export const RESUMABLE = ['snapshot', 'replay', 'cursor'];

/**
 * Starts a mock agent, whose runs the test drives step by step (see run.js). Its kind is how it resumes:
 * - 'snapshot': AgentFlow. A repeated message id gets 409.
 * - 'snapshot-missing': AgentFlow whose conversation stream is a 404.
 * - 'replay': the AI SDK. It replays a live run from its start, and answers 204 once the run has ended.
 * - 'cursor': Flow AI with event ids and `routes.resume`.
 * - 'none': Flow AI with neither.
 *
 * Options:
 * - `site`: serve under that site's /api/. By default the agent has an origin of its own, and allows CORS.
 * - `history`: for 'replay', set `routes.history` too.
 * - `idempotent`: a repeated message id gets 409 whatever the kind, and the attributes say so.
 */
export async function startAgent(kind = 'snapshot', { site, ...options } = {}) {
  if (!WIRES[kind]) throw new Error(`There is no "${kind}" agent. Use one of: ${Object.keys(WIRES).join(', ')}.`);
  const agent = new Agent(WIRES[kind], options);
  const handle = (request, response) => agent.handle(request, response);
  site?.mount('/api/', handle);
  return Object.assign(agent, site ? { origin: site.origin, close() {} } : await listen(handle));
}

/**
 * A route is 'send', 'resume', 'cancel', 'history', 'probe' (any HEAD) or 'other'.
 * AgentFlow's conversation stream is a 'resume' where it rejoins a run, and a 'look' where it is read as the history.
 */
class Agent {
  /** Every run that was started. */
  runs = [];
  /** Every request that got through, but for preflights: `{ route, method, path, headers, body, at, status }`. */
  requests = [];
  /** How many requests came while it was unreachable. */
  turnedAway = 0;
  /** Called with each new run. `agent.onRun = (run) => run.finish('Hi')` answers everything. */
  onRun;
  /** When set, a request without `Authorization: Bearer <token>` gets 401. */
  token;
  /** When set, every stream opens with this `retry:` hint, in milliseconds. */
  retry;
  /** Set it to false to send no CORS headers. */
  cors = true;
  #reachable = true;
  #interceptors = [];
  #wire;
  #options;

  constructor(Wire, options) {
    this.#wire = new Wire(this);
    this.#options = options;
  }

  /** The attributes that point an <agent-chat> at this agent. */
  get attributes() {
    const { protocol, endpoint, routes } = this.#wire;
    const { history, idempotent } = this.#options;
    const urls = Object.entries(routes)
      .filter(([name]) => name !== 'history' || history)
      .map(([name, path]) => [name, this.origin + path]);
    return {
      endpoint: this.origin + endpoint,
      protocol,
      ...(urls.length > 0 && { routes: Object.fromEntries(urls) }),
      ...(idempotent && { idempotent }),
    };
  }

  get openStreams() {
    return this.runs.flatMap((run) => run.openStreams);
  }

  requestsTo(route) {
    return this.requests.filter((request) => request.route === route);
  }

  count(route) {
    return this.requestsTo(route).length;
  }

  /** Waits for the run with this index, counted from 0. */
  run(index = 0) {
    return until(() => this.runs[index], `run ${index} to start`);
  }

  /** Waits for the request with this index on a route, counted from 0. */
  request(route, index = 0) {
    return until(() => this.requestsTo(route)[index], `${route} request ${index}`);
  }

  /** Starts a run that no browser asked for, as another device would. */
  seed({ conversationId, prompt, messageId = `seeded-${this.runs.length}` }) {
    const run = new Run(this.#wire, { id: `call-${this.runs.length}`, conversationId, messageId, prompt });
    this.runs.push(run);
    return run.emit(...this.#wire.start(run));
  }

  /** Answers the next requests on a route with `{ status, headers, body }` and does nothing else for them. */
  answerNext(route, answer, times = 1) {
    this.#intercept(route, times, (request, response) => reply(response, answer));
  }

  /** Starts a run for the next send, but breaks the connection before the first byte of the response. */
  loseAcknowledgement(times = 1) {
    this.#intercept('send', times, (request, response) => {
      const run = this.#accept(request);
      response.destroy();
      if (run) this.onRun?.(run);
    });
  }

  /** Leaves the next request on a route unhandled until the returned function is called. */
  hold(route) {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    this.#intercept(route, 1, (request, response) => released.then(() => this.#serve(request, response)));
    return async () => release();
  }

  /** Breaks every open connection and each new one. Runs go on. */
  goUnreachable() {
    this.#reachable = false;
    for (const run of this.runs) run.drop();
  }

  comeBack() {
    this.#reachable = true;
  }

  async handle(incoming, response) {
    if (!this.#reachable) {
      this.turnedAway++;
      return response.destroy();
    }
    // Chromium repeats a request by itself when a reused socket dies, which would spoil the counts.
    response.setHeader('connection', 'close');
    if (this.cors && allowCors(incoming, response)) return;
    if (incoming.method === 'OPTIONS') return reply(response, { status: 405 });

    const request = await this.#record(incoming, response).catch(() => undefined);
    if (!request) return; // The client left in the middle of its request.
    if (request.route === 'probe') return reply(response, { status: 405 });
    if (this.token && request.headers.authorization !== `Bearer ${this.token}`) {
      return reply(response, { status: 401, body: { detail: 'The token is missing or has expired' } });
    }
    const interceptor = this.#interceptors.find(({ route, times }) => route === request.route && times > 0);
    if (!interceptor) return this.#serve(request, response);
    interceptor.times--;
    interceptor.handle(request, response);
  }

  #intercept(route, times, handle) {
    this.#interceptors.push({ route, times, handle });
  }

  async #record(incoming, response) {
    const { method, headers } = incoming;
    const path = new URL(incoming.url, this.origin).pathname;
    const body = await readBody(incoming);
    const request = {
      ...this.#routeOf(method, path, headers),
      ...{ method, path, headers, body, at: Date.now() },
      get status() {
        return response.headersSent ? response.statusCode : undefined;
      },
    };
    this.requests.push(request);
    return request;
  }

  #routeOf(method, path, { accept }) {
    if (method === 'HEAD') return { route: 'probe' };
    if (method === 'POST' && path === this.#wire.endpoint) return { route: 'send' };
    for (const [route, pattern] of Object.entries(this.#wire.paths)) {
      const match = pattern.exec(`${method} ${path}`);
      const isLook = route === 'resume' && accept !== 'text/event-stream';
      if (match) return { route: isLook ? 'look' : route, id: decodeURIComponent(match[1]) };
    }
    return { route: 'other' };
  }

  #serve(request, response) {
    const open = (run) => {
      const stream = new Stream(response, request.route);
      if (response.destroyed) stream.isOpen = false;
      if (this.retry !== undefined) stream.write(`retry: ${this.retry}\n\n`);
      run.streams.push(stream);
      return stream;
    };
    const routes = {
      send: () => this.#send(request, open),
      resume: () => this.#wire.resume(request, open),
      look: () => this.#wire.resume(request, open),
      history: () => this.#wire.history(request),
      cancel: () => this.#cancel(request),
      other: () => ({ status: 404, body: { detail: 'No such route' } }),
    };
    const answer = routes[request.route]();
    if (answer) reply(response, answer);
  }

  #send(request, open) {
    const run = this.#accept(request);
    if (!run) return { status: 409, body: { detail: 'This message was already submitted' } };
    const stream = open(run);
    for (const frame of run.frames) stream.send(frame);
    this.onRun?.(run);
  }

  /** The new run, with the `body` of its request, unless the message is a duplicate. */
  #accept({ body }) {
    const message = this.#wire.readSend(body);
    const deduplicates = this.#wire.deduplicates || this.#options.idempotent;
    if (deduplicates && this.runs.some(({ messageId }) => messageId === message.messageId)) return undefined;
    return Object.assign(this.seed(message), { body });
  }

  #cancel(request) {
    const run = this.#wire.cancelled(request);
    if (!run) return { status: 404, body: { detail: 'No such run' } };
    if (run.status === 'running') run.cancel();
    return { body: { success: true } };
  }
}

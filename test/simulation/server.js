// An agent server on the fake clock, for each way of resuming. Its runs go on whether or not anyone listens.
import { FakeStream, ORIGIN, reply } from '../engine/fakes.js';

const WORDS = 6;

class Run {
  text = '';
  status = 'running';
  /** The frames of its current stream. */
  frames = [];
  streams = [];
  decisions = 0;
  cancels = 0;
  #words = 0;

  constructor(server, messageId, prompt) {
    Object.assign(this, { server, messageId, prompt, id: `run${server.runs.push(this)}` });
    this.needsApproval = prompt.includes('ask');
    this.emit(server.started(this));
    this.#next();
  }

  get approvalId() {
    return `approval-${this.id}`;
  }

  emit(frames) {
    for (const data of frames) {
      const frame = this.server.framed(this, data);
      this.frames.push(frame);
      for (const stream of this.streams) if (!stream.isSilent) this.server.deliver(this, stream, frame);
    }
  }

  closeStreams() {
    for (const stream of this.streams.splice(0)) if (!stream.isSilent) this.server.close(this, stream);
  }

  decide() {
    this.decisions++;
    if (this.status !== 'waiting') return;
    this.status = 'running';
    this.emit(this.server.decided(this));
    this.#next();
  }

  cancel() {
    this.cancels++;
    if (this.status === 'completed') return;
    this.status = 'cancelled';
    this.closeStreams();
  }

  #next() {
    const { server } = this;
    server.clock.after(server.clock.random() * 300, () => {
      if (this.status !== 'running') return;
      if (this.needsApproval && this.#words === WORDS / 2) {
        this.needsApproval = false;
        this.status = 'waiting';
        return server.ask(this);
      }
      if (this.#words === WORDS) {
        this.status = 'completed';
        this.emit(server.finished(this));
        return this.closeStreams();
      }
      const word = `${this.id}.${this.#words++} `;
      this.text += word;
      this.emit(server.said(this, word));
      this.#next();
    });
  }
}

class Server {
  runs = [];
  /** What goes wrong with the next requests, in order. */
  faults = [];
  /** The messages that got a 409 as a fault, which claims that the server has them whether or not it does. */
  falselyConfirmed = new Set();
  isReachable = true;
  token = 'secret-0';
  config = {};
  deduplicates = false;

  constructor(clock) {
    this.clock = clock;
  }

  async serve(request) {
    await new Promise((resolve) => this.clock.after(this.latency(), resolve));
    if (!this.isReachable) throw new TypeError('Failed to fetch');
    if (request.method === 'HEAD') return reply(405);
    const fault = this.faults.shift();
    if (fault === 'lose-request') throw new TypeError('Load failed');
    if (fault === 409) this.falselyConfirmed.add(request.body?.message_id);
    if (typeof fault === 'number') return reply(fault, {}, fault === 429 ? { 'retry-after': '2' } : {});
    if (request.headers.authorization !== this.token) return reply(401);
    const response = this.route(request, request.path.split('/').slice(2));
    if (fault !== 'lose-reply') return response;
    response.drop();
    throw new TypeError('NetworkError when attempting to fetch resource.');
  }

  latency() {
    return this.clock.random() * 40;
  }

  start(messageId, prompt) {
    if (this.deduplicates && this.runOf(messageId)) return reply(409);
    const run = new Run(this, messageId, prompt);
    return this.follow(run, run.frames);
  }

  runOf(messageId) {
    return this.runs.findLast((run) => run.messageId === messageId);
  }

  follow(run, frames) {
    const stream = new FakeStream();
    for (const frame of frames) this.deliver(run, stream, frame);
    if (run.status === 'running' || run.status === 'waiting') run.streams.push(stream);
    else this.close(run, stream);
    return stream;
  }

  cancel(run) {
    run?.cancel();
    return reply(run ? 200 : 404);
  }

  decide(approvalId) {
    this.runs.find((run) => run.approvalId === approvalId).decide();
    return reply(200);
  }

  framed(run, data) {
    return { data };
  }

  deliver(run, stream, { data, id }) {
    stream.send(data, { id });
  }

  close(run, stream) {
    stream.close();
  }
}

class NoResumeServer extends Server {
  canResume = false;
  config = {
    protocol: 'flowai',
    endpoint: `${ORIGIN}/api/chat`,
    routes: { cancel: `${ORIGIN}/api/cancel/{messageId}` },
  };

  route({ body, headers }, [route, id, approvalId]) {
    if (route === 'cancel') return this.cancel(this.runOf(id));
    if (approvalId) return this.decide(approvalId);
    if (route === 'chat') return this.start(body.message_id, body.message);
    const run = this.runOf(id);
    if (!run) return reply(404);
    // Every other resume ignores the cursor, as a careless server does.
    const isCareless = this.clock.random() < 0.5;
    return this.follow(run, run.frames.slice(isCareless ? 0 : Number(headers['last-event-id'] ?? 0)));
  }

  started = () => [{ type: 'step-start' }];
  said = (run, text) => [{ type: 'text', text }];
  finished = () => [{ type: 'finish', finishReason: 'stop' }];
  decided = (run) => [{ type: 'approval-decision', data: { id: run.approvalId, outcome: { outcome: 'approve' } } }];

  ask(run) {
    run.emit([{ type: 'approval-required', data: { id: run.approvalId, kind: 'tool', target: 'pay', payload: {} } }]);
  }
}

class CursorServer extends NoResumeServer {
  canResume = true;
  config = { ...this.config, routes: { ...this.config.routes, resume: `${ORIGIN}/api/stream/{messageId}` } };

  framed(run, data) {
    return { data, id: run.frames.length + 1 };
  }
}

class IdempotentCursorServer extends CursorServer {
  deduplicates = true;
  config = { ...this.config, idempotent: true };
}

class SnapshotServer extends Server {
  canResume = true;
  deduplicates = true;
  config = { protocol: 'agentflow', endpoint: `${ORIGIN}/api/agent/a/chat` };
  #seq = 0;

  route({ body }, [route, id]) {
    if (route === 'agent') return this.start(body.message_id, body.message);
    if (route === 'approvals') return this.decide(id);
    if (route === 'cancel')
      return this.cancel(this.runs.find((run) => run.id === id || run.messageId === body?.message_id));
    if (!this.runs.length) return reply(404);
    const stream = Object.assign(new FakeStream(), { isSnapshots: true });
    const active = this.runs.filter(({ status }) => status === 'running' || status === 'waiting');
    this.#sendState(stream, 'conversation_snapshot');
    for (const run of active) run.streams.push(stream);
    if (!active.length) this.close(undefined, stream);
    return stream;
  }

  started = () => [{ type: 'start', content: {} }];
  said = (run, content) => [{ type: 'delta', content, metadata: { content_type: 'markdown' } }];
  finished = (run) => [{ type: 'end', content: run.text }];
  decided = (run) => [{ type: 'approval_approved', content: { approval_id: run.approvalId } }];

  ask(run) {
    run.emit([{ type: 'approval_required', content: this.#approval(run) }]);
  }

  framed(run, event) {
    const seq = ++this.#seq;
    return { id: seq, data: { ...event, call_id: run.id, parent_call_id: null, root_call_id: run.id, seq } };
  }

  deliver(run, stream, frame) {
    if (stream.isSnapshots) this.#sendState(stream, 'conversation_update');
    else super.deliver(run, stream, frame);
  }

  close(run, stream) {
    if (!stream.isSnapshots) return void stream.close();
    this.#sendState(stream, 'conversation_update');
    if (this.#isActive) return;
    stream.send({ type: 'conversation_stream_complete', content: {}, seq: this.#seq }).close();
  }

  get #isActive() {
    return this.runs.some(({ status }) => status === 'running' || status === 'waiting');
  }

  #approval(run) {
    return { approval_id: run.approvalId, tool_name: 'pay', arguments: {}, message_id: run.messageId };
  }

  #sendState(stream, type) {
    const content = {
      is_active: this.#isActive,
      runs: this.runs.map(({ id, messageId, status }) => ({
        id,
        message_id: messageId,
        root_call_id: id,
        status: status === 'waiting' ? 'running' : status,
      })),
      messages: this.runs.flatMap(({ id, messageId, prompt, text }) => [
        { id: messageId, role: 'user', content: prompt },
        ...(text ? [{ id: `answer-${id}`, role: 'assistant', content: text }] : []),
      ]),
      approvals: this.runs.filter(({ status }) => status === 'waiting').map((run) => this.#approval(run)),
      cursor: { max_seq: this.#seq },
    };
    stream.send({ type, content, seq: this.#seq }, { id: `conversation:c:seq:${this.#seq}` });
  }
}

class ReplayServer extends Server {
  canResume = true;
  regenerates = true;
  config = {
    protocol: 'ai-sdk',
    endpoint: `${ORIGIN}/api/chat`,
    routes: { history: `${ORIGIN}/api/history`, cancel: `${ORIGIN}/api/chat/c/stop` },
  };
  #lastArrival = 0;
  /** The run of the latest POST, which is all that the AI SDK's resume and stop routes know of. */
  #latest;

  /** Its resume names no run, so no client could tell them apart if a later message overtook an earlier one. */
  latency() {
    this.#lastArrival = Math.max(this.#lastArrival, this.clock.now() + super.latency());
    return this.#lastArrival - this.clock.now();
  }

  route({ body }, [route, , action]) {
    const active = this.#latest?.status === 'running' ? this.#latest : undefined;
    if (route === 'history') {
      // A message that is asked again loses its earlier answer.
      const messages = this.runs.flatMap((run) => (run === this.runOf(run.messageId) ? this.#messages(run) : []));
      return reply(200, messages);
    }
    if (action === 'stop') return this.cancel(active);
    if (action === 'stream') return active ? this.follow(active, active.frames) : reply(204);
    const last = body.messages.at(-1);
    if (last.role === 'user') {
      const stream = this.start(last.id, last.parts[0].text);
      this.#latest = this.runs.at(-1);
      return stream;
    }
    const run = (this.#latest = this.runs.find(({ id }) => `answer-${id}` === last.id));
    if (run.status === 'waiting') run.frames = [];
    run.decide();
    return this.follow(run, run.frames);
  }

  started = (run) => [{ type: 'start', messageId: `answer-${run.id}` }];
  said = (run, delta) => [
    ...(run.frames.at(-1).data.type === 'text-delta' ? [] : [{ type: 'text-start', id: 't' }]),
    { type: 'text-delta', id: 't', delta },
  ];
  finished = () => [{ type: 'text-end', id: 't' }, { type: 'finish' }, '[DONE]'];
  decided = (run) => [...this.started(run), { type: 'tool-output-available', toolCallId: `call-${run.id}`, output: 1 }];

  ask(run) {
    const toolCallId = `call-${run.id}`;
    run.textBeforeApproval = run.text;
    run.emit([
      { type: 'text-end', id: 't' },
      { type: 'tool-input-available', toolCallId, toolName: 'pay', input: {} },
      { type: 'tool-approval-request', toolCallId, approvalId: run.approvalId },
      { type: 'finish', finishReason: 'tool-calls' },
      '[DONE]',
    ]);
    run.closeStreams();
  }

  #messages({ id, messageId, prompt, status, text, textBeforeApproval, approvalId }) {
    const user = { id: messageId, role: 'user', parts: [{ type: 'text', text: prompt }] };
    const state = status === 'waiting' ? 'approval-requested' : 'output-available';
    const approval = { id: approvalId, approved: status === 'waiting' ? undefined : true };
    const parts = textBeforeApproval
      ? [
          { type: 'text', text: textBeforeApproval },
          { type: 'tool-pay', toolCallId: `call-${id}`, input: {}, state, approval },
          { type: 'text', text: text.slice(textBeforeApproval.length) },
        ]
      : [{ type: 'text', text }];
    return status === 'running' ? [user] : [user, { id: `answer-${id}`, role: 'assistant', parts }];
  }
}

export const SERVERS = {
  snapshot: SnapshotServer,
  cursor: CursorServer,
  'cursor, idempotent': IdempotentCursorServer,
  replay: ReplayServer,
  none: NoResumeServer,
};

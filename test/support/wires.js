// How each kind of mock agent looks on the wire. A wire names its routes, words a run's events and answers a resume.
import { splitInlineFiles } from './inline-files.js';

/** What the wires share: frames go out as they are, and a run can be rejoined only while it lasts. */
class Wire {
  /** The `routes` attribute's entries, relative to the agent's origin. */
  routes = {};

  constructor(agent) {
    this.agent = agent;
  }

  runsOf(conversationId) {
    return this.agent.runs.filter((run) => run.conversationId === conversationId);
  }

  readSend(body) {
    return { conversationId: body.conversation_id, messageId: body.message_id, prompt: body.message };
  }

  frame(run, data) {
    return { data };
  }

  deliver(run, stream, frame) {
    stream.send(frame);
  }

  cancel() {
    return [];
  }

  cancelled({ id }) {
    return this.runsOf(id).at(-1);
  }
}

class AgentFlow extends Wire {
  protocol = 'agentflow';
  endpoint = '/api/v1/agent/mock/chat';
  deduplicates = true;
  paths = {
    resume: /^GET \/api\/v1\/conversations\/([^/]+)\/stream$/,
    cancel: /^POST \/api\/v1\/cancel\/(.+)$/,
  };
  #seq = 0;

  frame(run, event) {
    const envelope = { call_id: run.id, parent_call_id: null, root_call_id: run.id, metadata: {}, seq: ++this.#seq };
    const data = { ...envelope, timestamp: new Date().toISOString(), ...event };
    return { data, id: data.seq };
  }

  start() {
    return [{ type: 'start', content: {}, metadata: { display_name: 'Mock agent' } }];
  }

  text(run, content) {
    return [{ type: 'delta', content, metadata: { content_type: 'markdown' } }];
  }

  finish(run) {
    return [{ type: 'end', content: { result: run.text } }];
  }

  fail(message) {
    return [{ type: 'error', content: { message } }];
  }

  deliver(run, stream, frame) {
    if (stream.route === 'send') stream.send(frame);
    else this.update(run, stream);
  }

  update(run, stream, type = 'conversation_update') {
    if (stream.route === 'send') return;
    const runs = this.runsOf(run.conversationId);
    this.#sendState(run, stream, type, {
      is_active: runs.some(({ status }) => status === 'running'),
      runs: runs.map(({ id, messageId, status, heartbeatAt }) => ({
        id: `run-${id}`,
        message_id: messageId,
        root_call_id: id,
        status,
        last_heartbeat_at: heartbeatAt.toISOString(),
      })),
      messages: runs.flatMap(({ id, messageId, prompt, text }) => [
        { id: messageId, role: 'user', content: prompt },
        ...(text ? [{ id: `answer-${id}`, role: 'assistant', content: text }] : []),
      ]),
      ...run.snapshot,
    });
  }

  ended(run, stream) {
    if (stream.route === 'send') return;
    this.update(run, stream);
    this.#complete(run, stream);
  }

  resume({ id }, open) {
    const run = this.runsOf(id).at(-1);
    if (!run) return { status: 404, body: { detail: 'No such conversation' } };
    const stream = open(run);
    this.update(run, stream, 'conversation_snapshot');
    if (run.status !== 'running') this.#complete(run, stream);
  }

  cancelled({ id, body }) {
    return this.agent.runs.find((run) =>
      id === 'conversation-message'
        ? run.conversationId === body.conversation_id && run.messageId === body.message_id
        : id === run.id || id === `run/run-${run.id}`,
    );
  }

  #complete(run, stream) {
    this.#sendState(run, stream, 'conversation_stream_complete', { conversation_id: run.conversationId });
    stream.close();
  }

  #sendState({ conversationId }, stream, type, content) {
    const seq = this.#seq;
    stream.send({
      id: `conversation:${conversationId}:seq:${seq}`,
      data: { type, conversation_id: conversationId, content: { ...content, cursor: { max_seq: seq } }, seq },
    });
  }
}

class AgentFlowWithoutSnapshots extends AgentFlow {
  resume() {
    return { status: 404, body: { detail: 'No such route' } };
  }
}

class AiSdk extends Wire {
  protocol = 'ai-sdk';
  endpoint = '/api/chat';
  routes = { cancel: '/api/chat/{conversationId}/stop', history: '/api/chat/{conversationId}' };
  paths = {
    resume: /^GET \/api\/chat\/([^/]+)\/stream$/,
    cancel: /^POST \/api\/chat\/([^/]+)\/stop$/,
    history: /^GET \/api\/chat\/([^/]+)$/,
  };

  readSend({ id, messages }) {
    const message = messages.findLast(({ role }) => role === 'user');
    const { words } = splitInlineFiles(message.parts.map(({ text }) => text).join(''));
    return { conversationId: id, messageId: message.id, prompt: words };
  }

  start(run) {
    return [{ type: 'start', messageId: `answer-${run.id}` }, { type: 'start-step' }];
  }

  text(run, delta) {
    return [...(this.#inText(run) ? [] : [{ type: 'text-start', id: 't' }]), { type: 'text-delta', id: 't', delta }];
  }

  finish(run) {
    const ending = [{ type: 'finish-step' }, { type: 'finish', finishReason: 'stop' }, '[DONE]'];
    return this.#inText(run) ? [{ type: 'text-end', id: 't' }, ...ending] : ending;
  }

  fail(errorText) {
    return [{ type: 'error', errorText }, '[DONE]'];
  }

  cancel() {
    return [{ type: 'abort' }, '[DONE]'];
  }

  resume({ id }, open) {
    const run = this.runsOf(id).at(-1);
    if (run?.status !== 'running') return { status: 204 };
    const stream = open(run);
    for (const frame of run.frames) stream.send(frame);
  }

  history({ id }) {
    const message = (id, role, text) => ({ id, role, parts: [{ type: 'text', text }] });
    const body = this.runsOf(id).flatMap((run) => [
      message(run.messageId, 'user', run.prompt),
      ...(run.status === 'running' ? [] : [message(`answer-${run.id}`, 'assistant', run.text)]),
    ]);
    return { body };
  }

  #inText(run) {
    return run.frames.at(-1).data.type === 'text-delta';
  }
}

class FlowAi extends Wire {
  protocol = 'flowai';
  endpoint = '/api/flow';
  routes = { cancel: '/api/flow/{conversationId}/cancel' };
  paths = { cancel: /^POST \/api\/flow\/([^/]+)\/cancel$/ };

  start() {
    return [{ type: 'step-start' }];
  }

  text(run, text) {
    return [{ type: 'text', text }];
  }

  finish() {
    return [{ type: 'finish', finishReason: 'stop' }];
  }

  fail(message) {
    return [{ type: 'error', error: { message } }];
  }
}

class FlowAiWithCursor extends FlowAi {
  routes = { ...this.routes, resume: '/api/flow/{messageId}/stream' };
  paths = { ...this.paths, resume: /^GET \/api\/flow\/([^/]+)\/stream$/ };

  frame(run, data) {
    return { data, id: run.frames.length + 1 };
  }

  resume({ id, headers }, open) {
    const run = this.agent.runs.findLast(({ messageId }) => messageId === id);
    if (!run) return { status: 404 };
    const stream = open(run);
    for (const frame of run.frames.slice(Number(headers['last-event-id'] ?? 0))) stream.send(frame);
    if (run.status !== 'running') stream.close();
  }
}

export const WIRES = {
  snapshot: AgentFlow,
  'snapshot-missing': AgentFlowWithoutSnapshots,
  replay: AiSdk,
  cursor: FlowAiWithCursor,
  none: FlowAi,
};

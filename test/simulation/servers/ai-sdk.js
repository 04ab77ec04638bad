import { ORIGIN, page, reply } from '../../support/fakes/http.js';
import { Server } from './server.js';

export const callOf = (run) => `call-${run.id}`;

export const askingFrames = (run) => [
  { type: 'tool-input-available', toolCallId: callOf(run), toolName: 'pay', input: {} },
  { type: 'tool-approval-request', toolCallId: callOf(run), approvalId: run.requestId },
];

export function outputFrame(run, verdict) {
  if (verdict === 'denied') return { type: 'tool-output-denied', toolCallId: callOf(run) };
  return { type: 'tool-output-available', toolCallId: callOf(run), output: 1 };
}

const approvalIn = (message) => message.parts.find(({ state }) => state === 'approval-responded').approval;

/** Gives the verdict and its reason. */
export function decisionIn(message) {
  const { approved, reason } = approvalIn(message);
  return [approved ? 'approved' : 'denied', reason];
}

export class ReplayServer extends Server {
  regenerates = true;
  takesFiles = true;
  takesHistory = true;
  /** How many files a body has room for. */
  mostFiles = 1;
  knowsLatestRunOnly = true;
  pauses = true;
  options = {
    protocol: 'ai-sdk',
    endpoint: `${ORIGIN}/api/chat`,
    routes: {
      history: `${ORIGIN}/api/chat/{conversationId}/history`,
      cancel: `${ORIGIN}/api/chat/{conversationId}/cancel`,
    },
  };
  /** The run of each conversation's latest POST. */
  #latest = new Map();

  describe({ body }, [, conversationId, action]) {
    if (action) return { kind: action === 'stream' ? 'resume' : action, conversationId, messageId: body?.message_id };
    const { id, parts } = body.messages.findLast(({ role }) => role === 'user');
    const kind = body.messages.at(-1).role === 'user' ? 'send' : 'decision';
    return { kind, conversationId: body.id, messageId: id, prompt: parts[0].text };
  }

  route(entry, { body }) {
    const { kind, conversationId } = entry;
    const latest = this.#latest.get(conversationId);
    const live = latest?.status === 'running' ? latest : undefined;
    if (kind === 'cancel') return this.cancel(live, entry);
    if (kind === 'resume') return live ? this.follow(live, live.frames) : reply(204);
    if (kind === 'history') {
      // A message that is asked again loses its earlier answer.
      const runs = this.runsOf(conversationId).filter((run) => run === this.runOf(run.messageId));
      return reply(200, runs.flatMap(messagesOf));
    }
    const refusal = this.#refuseFiles(entry, body.messages);
    if (refusal) return refusal;
    if (kind === 'send') {
      const connection = this.start(entry);
      this.#latest.set(conversationId, this.runs.at(-1));
      return connection;
    }
    const answer = body.messages.at(-1);
    const run = this.runAsking(approvalIn(answer).id);
    this.#latest.set(conversationId, run);
    if (run.status === 'waiting') run.frames = [];
    run.decide(...decisionIn(answer));
    return this.follow(run, run.frames);
  }

  /** A model refuses a scan inside a stream, wherever in the history it is. */
  #refuseFiles(entry, messages) {
    const names = messages.flatMap(({ parts }) => parts.flatMap(({ filename }) => filename ?? []));
    if (names.length > this.mostFiles) return page(413);
    if (this.readsScans || entry.kind !== 'send' || !names[0]?.startsWith('scan')) return undefined;
    entry.refusedFile = names[0];
    const connection = this.connect();
    connection.emit({ type: 'error', errorText: `Cannot read the ${names[0]}` });
    connection.end();
    return connection;
  }

  // By default the AI SDK names no message, so a replay does not tell whose run it is.
  started = (run) => [{ type: 'start', messageId: this.seed % 4 ? undefined : `answer-${run.id}` }];
  said = (run, delta) => [
    ...(run.frames.at(-1).data.type === 'text-delta' ? [] : [{ type: 'text-start', id: 't' }]),
    { type: 'text-delta', id: 't', delta },
  ];
  failed = () => [{ type: 'error', errorText: 'The model failed' }];
  finished = () => [{ type: 'text-end', id: 't' }, { type: 'finish' }, '[DONE]'];
  decided = (run, verdict) => [...this.started(run), outputFrame(run, verdict)];

  ask(run) {
    const finish = { type: 'finish', finishReason: 'tool-calls' };
    run.emit([{ type: 'text-end', id: 't' }, ...askingFrames(run), finish, '[DONE]']);
    run.closeConnections();
  }
}

function messagesOf(run) {
  const { id, messageId, prompt, status, text, textBeforeAsking, verdicts } = run;
  const user = { id: messageId, role: 'user', parts: [{ type: 'text', text: prompt }] };
  if (status === 'running' || status === 'failed') return [user];
  const state = { approved: 'output-available', denied: 'output-denied' }[verdicts[0]] ?? 'approval-requested';
  const approval = { id: run.requestId, approved: verdicts[0] && verdicts[0] === 'approved' };
  const parts = textBeforeAsking
    ? [
        { type: 'text', text: textBeforeAsking },
        { type: 'tool-pay', toolCallId: callOf(run), input: {}, state, approval },
        { type: 'text', text: text.slice(textBeforeAsking.length) },
      ]
    : [{ type: 'text', text }];
  return [user, { id: `answer-${id}`, role: 'assistant', parts }];
}

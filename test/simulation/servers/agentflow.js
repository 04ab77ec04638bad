import { ORIGIN, reply } from '../../support/fakes/http.js';
import { Server } from './server.js';

export class SnapshotServer extends Server {
  deduplicates = true;
  asksQuestions = true;
  options = { protocol: 'agentflow', endpoint: `${ORIGIN}/api/agent/a/chat` };
  #seq = 0;
  /** The connections that get the conversation's state, instead of one run's events. */
  #watchers = new WeakSet();

  describe({ body }, [route, id]) {
    if (route === 'conversations') return { kind: 'resume', conversationId: id };
    const run = route === 'cancel' ? this.runs.find((run) => run.id === id) : this.runAsking(id);
    const { conversationId = body.conversation_id, messageId = body.message_id } = run ?? {};
    if (route === 'agent') return { kind: 'send', conversationId, messageId, prompt: body.message };
    return { kind: route === 'cancel' ? 'cancel' : 'decision', conversationId, messageId };
  }

  route(entry, { body }) {
    if (entry.kind === 'send') return this.start(entry);
    if (entry.kind === 'cancel') return this.cancel(this.runOf(entry.messageId), entry);
    if (entry.kind === 'decision') {
      this.runOf(entry.messageId).decide(body.decision ?? body.answer, body.reason);
      return reply(200);
    }
    const runs = this.runsOf(entry.conversationId);
    if (!runs.length) return reply(404);
    const connection = this.connect();
    this.#watchers.add(connection);
    this.#sendState(connection, 'conversation_snapshot', runs);
    const active = runs.filter((run) => run.isActive);
    for (const run of active) run.connections.push(connection);
    if (!active.length) this.close(runs[0], connection);
    return connection;
  }

  started = () => [{ type: 'start', content: {} }];
  said = (run, content) => [{ type: 'delta', content, metadata: { content_type: 'markdown' } }];
  finished = (run) => [{ type: 'end', content: run.text }];

  decided({ asks, requestId }, verdict) {
    if (asks === 'approval') return [{ type: `approval_${verdict}`, content: { approval_id: requestId } }];
    return [{ type: 'question_answered', content: { question_id: requestId, answer: verdict } }];
  }

  ask(run) {
    run.emit([{ type: `${run.asks}_required`, content: requestOf(run) }]);
  }

  framed(run, event) {
    const seq = ++this.#seq;
    return { id: seq, data: { ...event, call_id: run.id, parent_call_id: null, root_call_id: run.id, seq } };
  }

  deliver(run, connection, frame) {
    if (!this.#watchers.has(connection)) return super.deliver(run, connection, frame);
    this.#sendState(connection, 'conversation_update', this.runsOf(run.conversationId));
  }

  close(run, connection) {
    if (!this.#watchers.has(connection)) return connection.end();
    const runs = this.runsOf(run.conversationId);
    this.#sendState(connection, 'conversation_update', runs);
    if (runs.some((run) => run.isActive)) return;
    connection.emit({ type: 'conversation_stream_complete', content: {}, seq: this.#seq });
    connection.end();
  }

  #sendState(connection, type, runs) {
    const waiting = (kind) => runs.filter(({ status, asks }) => status === 'waiting' && asks === kind).map(requestOf);
    const content = {
      is_active: runs.some((run) => run.isActive),
      runs: runs.map(({ id, messageId, status }) => ({
        id,
        message_id: messageId,
        root_call_id: id,
        status: status === 'waiting' ? 'running' : status,
      })),
      messages: runs.flatMap(({ id, messageId, prompt, text }) => [
        { id: messageId, role: 'user', content: prompt },
        ...(text ? [{ id: `answer-${id}`, role: 'assistant', content: text }] : []),
      ]),
      approvals: waiting('approval'),
      questions: waiting('question'),
      cursor: { max_seq: this.#seq },
    };
    connection.emit({ type, content, seq: this.#seq }, { id: `conversation:c:seq:${this.#seq}` });
  }
}

function requestOf({ asks, requestId, messageId }) {
  if (asks === 'question') return { question_id: requestId, question: 'Which one?', message_id: messageId };
  return { approval_id: requestId, tool_name: 'pay', arguments: {}, message_id: messageId };
}

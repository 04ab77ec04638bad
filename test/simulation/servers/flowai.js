import { ORIGIN, reply } from '../../support/fakes/http.js';
import { Server } from './server.js';

const ROUTES = {
  cancel: `${ORIGIN}/api/cancel/{conversationId}/{messageId}`,
  approval: `${ORIGIN}/api/decision/{conversationId}/{messageId}`,
};

export class NoResumeServer extends Server {
  canResume = false;
  options = { protocol: 'flowai', endpoint: `${ORIGIN}/api/chat`, routes: ROUTES };

  describe({ body }, [kind, conversationId, messageId]) {
    if (kind !== 'chat') return { kind, conversationId, messageId };
    return { kind: 'send', conversationId: body.conversation_id, messageId: body.message_id, prompt: body.message };
  }

  route(entry, { body, headers }) {
    if (entry.kind === 'send') return this.start(entry);
    const run = this.runOf(entry.messageId);
    if (entry.kind === 'cancel') return this.cancel(run, entry);
    if (entry.kind === 'decision') {
      this.runAsking(body.id).decide(body.approved ? 'approved' : 'denied', body.feedback);
      return reply(200);
    }
    if (!run) return reply(404);
    // The protocol has no frame that ends a cancelled run.
    if (run.status === 'cancelled') return reply(410);
    // Every other resume ignores the cursor, as a careless server does.
    const isCareless = this.random() < 0.5;
    return this.follow(run, run.frames.slice(isCareless ? 0 : Number(headers['last-event-id'] ?? 0)));
  }

  started = () => [{ type: 'step-start' }];
  said = (run, text) => [{ type: 'text', text }];
  failed = () => [{ type: 'error', error: { message: 'The model failed' } }];
  finished = () => [{ type: 'finish', finishReason: 'stop' }];

  decided(run, verdict) {
    const outcome = { outcome: verdict === 'approved' ? 'approve' : 'reject' };
    return [{ type: 'approval-decision', data: { id: run.requestId, outcome } }];
  }

  ask(run) {
    run.emit([{ type: 'approval-required', data: { id: run.requestId, kind: 'tool', target: 'pay', payload: {} } }]);
  }
}

export class CursorServer extends NoResumeServer {
  canResume = true;
  options = { ...this.options, routes: { ...ROUTES, resume: `${ORIGIN}/api/resume/{conversationId}/{messageId}` } };

  framed(run, data) {
    return { data, id: run.frames.length + 1 };
  }

  /** Some servers give no id to their heartbeats, which no resume repeats, nor to their ending. */
  deliver(run, connection, { data, id }) {
    const isSparing = this.hasIdlessFrames && this.seed % 3 === 0;
    connection.emit(data, { id: isSparing && data.type === 'finish' ? undefined : id });
    if (!isSparing || data.type !== 'text' || this.random() < 0.5) return;
    connection.emit({ type: 'ping' });
    if (id === run.frames.length && this.random() < 0.2) connection.cut('drop', true);
  }
}

export class IdempotentCursorServer extends CursorServer {
  deduplicates = true;
  takesDecisionsTwice = true;
  options = { ...this.options, idempotent: true };
}

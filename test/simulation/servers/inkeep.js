import { ORIGIN, reply } from '../../support/fakes/http.js';
import { askingFrames, decisionIn, outputFrame } from './ai-sdk.js';
import { Server } from './server.js';

/** Durable mode: the stream closes at an approval, and the reply to the decision goes on with the answer. */
export class ContinuingServer extends Server {
  deduplicates = true;
  takesDecisionsTwice = true;
  pauses = true;
  endsByClosing = true;
  options = {
    protocol: 'inkeep',
    // Nothing in this stream shows that the server has message ids.
    idempotent: true,
    endpoint: `${ORIGIN}/api/chat`,
    routes: Object.fromEntries(
      ['resume', 'cancel', 'history'].map((kind) => [kind, `${ORIGIN}/api/${kind}/{conversationId}/{messageId}`]),
    ),
  };

  describe({ body }, [kind, conversationId, messageId]) {
    if (kind !== 'chat') return { kind, conversationId, messageId };
    const [{ role, id, content, parts }] = body.messages;
    if (role === 'user') return { kind: 'send', conversationId: body.conversationId, messageId: id, prompt: content };
    const run = this.runAsking(parts[0].approval.id);
    return { kind: 'decision', conversationId: body.conversationId, messageId: run.messageId };
  }

  route(entry, { body }) {
    if (entry.kind === 'send') return this.start(entry);
    const run = this.runOf(entry.messageId);
    if (entry.kind === 'cancel') return this.cancel(run, entry);
    if (entry.kind === 'history') return reply(404);
    if (entry.kind === 'resume') return run ? this.follow(run, run.frames) : reply(404);
    const [isFirst, seen] = [run.status === 'waiting', run.frames.length];
    run.decide(...decisionIn(body.messages[0]));
    return isFirst ? this.follow(run, run.frames.slice(seen)) : reply(200);
  }

  started = () => [{ type: 'text-start', id: 't' }];
  said = (run, delta) => [{ type: 'text-delta', id: 't', delta }];
  finished = () => [{ type: 'text-end', id: 't' }];
  decided = (run, verdict) => [outputFrame(run, verdict)];

  ask(run) {
    run.emit(askingFrames(run));
    run.closeConnections();
  }
}

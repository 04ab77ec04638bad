// Takes the place of src/engine/stream/plain-framings.ts in the worker of a protocol that sends events.
import { AgentChatError } from '../../../src/model/problem.ts';

export function splitPlain() {
  throw new AgentChatError('config', 'This worker has no framing but sse. Use agent-chat-sw.js.');
}

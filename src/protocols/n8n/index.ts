import { isObject } from '../../model/json.js';
import { turnsOf } from '../common/decoding.js';
import { plainMessage, textIn } from '../common/langchain.js';
import { object, objects } from '../common/wire.js';
import type { Protocol } from '../protocol.js';
import { answerButtons, joinExecution, noteUnheard, replyToExecution } from './chat-requests.js';
import { decodeMessage, socketClosed } from './chat-socket.js';
import { isTypical } from './signature.js';
import type { State } from './state.js';
import { decodeReply, replyClosed, startExecution } from './webhook.js';

/** A Chat Trigger's webhook, and the socket of its Chat nodes. The workflow keeps the conversation, under its id. */
export const n8n: Protocol<State> = {
  name: 'n8n',
  carriesContext: true,
  attachments: ['*/*'],

  send: (context) => replyToExecution(context) ?? startExecution(context),

  acceptsText: () => true,
  recognizes: (data) => isObject(data) && isTypical(data),

  decode(frame, out) {
    if (out.state.execution) decodeMessage(frame, out);
    else decodeReply(frame, out);
  },

  closed(out, _, code) {
    if (code) socketClosed(code, out);
    else replyClosed(out);
  },

  // A new socket is told how the execution stands: it gets the open question again.
  resumes: 'snapshot',
  resume: joinExecution,

  decisions: 'next-stream',
  respond: answerButtons,

  // A button's link says so of an execution that has gone on without it.
  conflict(_, out) {
    if (!out.state.execution || !out.parts.some(({ type }) => type === 'question')) return 'fail';
    noteUnheard(out);
    return 'attach';
  },

  // Its messages have no ids, so the history cannot say which is the answer to one that was cut.
  history(context) {
    if (context.messageId) return undefined;
    const body = { ...context.body, action: 'loadPreviousSession', sessionId: context.conversationId };
    return { url: context.route('history') ?? context.endpoint, body };
  },

  readHistory(reply) {
    const messages = objects(object(reply).data).map(plainMessage);
    return { turns: turnsOf(messages, (message, out) => out.text(textIn(message), out.nextId('text'))) };
  },
};

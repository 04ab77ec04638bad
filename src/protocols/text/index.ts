import { isObject, parseJson, type JsonObject } from '../../model/json.js';
import type { Message } from '../../model/conversation.js';
import { textOf, type Part } from '../../model/parts.js';
import { withAlternatingRoles, withJoinedAnswers } from '../common/endings.js';
import { list, string } from '../common/wire.js';
import { isTypical as isN8nLine } from '../n8n/signature.js';
import type { Protocol } from '../protocol.js';

const isText = (part: Part): boolean => part.type === 'text' && !!part.text;

function toMessage(message: Message | undefined): JsonObject[] {
  return message ? [{ role: message.role, content: textOf(message.parts) }] : [];
}

/** The body of the reply is the answer. A clean close is its only ending. */
export const text: Protocol = {
  name: 'text',
  sendsHistory: true,
  regenerates: true,

  send({ endpoint, body, history, user }) {
    const earlier = withAlternatingRoles(withJoinedAnswers(history), isText).flatMap((turn) => [
      turn.user,
      turn.answer,
    ]);
    return {
      url: endpoint,
      framing: 'text',
      headers: { accept: 'text/plain, */*' },
      body: { ...body, messages: [...list(body.messages), ...[...earlier, user].flatMap(toMessage)] },
    };
  },

  // Anything but a string came as a server-sent event, so the server speaks another protocol.
  decode({ data, event }, out) {
    if (typeof data !== 'string') out.unknown(string(event) ?? 'event', data);
    else if (data !== '[DONE]' || !out.parts.some(({ type }) => type === 'data')) out.text(data);
  },

  closed(out) {
    const firstLine = parseJson(textOf(out.parts).split('\n', 1)[0]!);
    if (!isObject(firstLine) || !isN8nLine(firstLine)) return out.end();
    const message = 'The reply does not fit the protocol "text". It looks like n8n: set protocol="n8n".';
    out.end('failed', { code: 'wrong-protocol', message });
  },

  recognizes: () => false,
};

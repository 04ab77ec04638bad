import { isObject, parseJson, type Json, type JsonObject } from '../../model/json.js';
import { textOf } from '../../model/parts.js';
import type { Writer } from '../../model/writer.js';
import { turnsOf } from '../common/decoding.js';
import { plainMessage, textIn } from '../common/langchain.js';
import { asText, errorText, object, objects, string, withContext } from '../common/wire.js';
import type { Frame, Protocol } from '../protocol.js';
import { isTypical, LINE_TYPES } from './signature.js';

interface State {
  /** The runs of nodes that have begun and not ended. It is missing until the first line of a streamed reply. */
  open: string[];
  /** What the answer fails with, unless text follows. */
  error: string;
  /** The lines so far of a reply that is one JSON value, spread over several. */
  held: string;
}

type N8nWriter = Writer<State>;

const EMPTY = 'The workflow gave no reply, or only a part of one. Check its execution in n8n.';
const WEBSOCKET =
  'The workflow goes on over a WebSocket, which is not supported. Set the Response Mode of its Chat Trigger to "Streaming" or "When Last Node Finishes".';
const PROXY_PAGE = 'A proxy gave up waiting for the workflow, which may still be running. Check its execution in n8n.';

/** Each run of a node has its own `begin` and `end`, and its own paragraph. */
function readLine(line: JsonObject, out: N8nWriter): void {
  const { nodeId, runIndex } = object(line.metadata);
  const run = `${asText(nodeId)}:${asText(runIndex)}`;
  const others = (out.state.open ?? []).filter((other) => other !== run);
  const isOpen = line.type === 'begin' || line.type === 'item';
  out.remember({ open: (isOpen ? [...others, run] : others).sort() });
  if (line.type === 'error') out.remember({ error: errorText(line.content ?? line) });
  if (line.type !== 'item' || !line.content) return;
  out.remember({ error: '' });
  out.text(asText(line.content), `text:${run}`);
}

/** The reply of a workflow that does not stream: one item, or a list of them. */
function readWhole(reply: Json, out: N8nWriter): void {
  for (const item of [reply].flat()) {
    const { output, text, message, executionStarted } = object(item);
    if (executionStarted) return out.end('failed', { code: 'unsupported', message: WEBSOCKET });
    const answer = output ?? text ?? object(message).text ?? message ?? item;
    if (typeof answer === 'object') out.put({ id: out.nextId('data'), type: 'data', name: 'output', data: answer });
    else out.text(`${answer}`, out.nextId('text'));
  }
}

function readText(source: string, out: N8nWriter): void {
  const isStreaming = !!out.state.open;
  if (isStreaming && /^\s*<(!doctype|html)/i.test(source))
    return out.end('failed', { code: 'http', message: PROXY_PAGE });
  if (isStreaming) return out.skip('it is not a line of n8n');
  const opensValue = !out.parts.length && /^\s*[[{]\s*$/.test(source);
  if (opensValue) out.remember({ held: source });
  else out.text(source);
}

function decode({ data, source, event }: Frame<State>, out: N8nWriter): void {
  const { held, open } = out.state;
  // Only a server-sent event has no source, and n8n sends none.
  if (source === undefined && !(isObject(data) && isTypical(data))) {
    return isObject(data)
      ? out.unknown(string(data.type, event) ?? 'event', data)
      : out.skip('it is not a line of n8n');
  }
  if (held) return out.remember({ held: held + source });
  if (isObject(data) && (isTypical(data) || (open && LINE_TYPES.includes(data.type)))) return readLine(data, out);
  // The server sends these to keep a quiet connection open.
  if (object(data).type === 'keepalive') return;
  if (isObject(data) && open) return out.unknown(string(data.type) ?? 'line', data);
  const isWhole = typeof data === 'object' && data !== null && !open && !out.parts.length;
  if (isWhole) readWhole(data, out);
  else readText(source!, out);
}

/** A Chat Trigger's webhook. The workflow keeps the conversation, under its id. */
export const n8n: Protocol<State> = {
  name: 'n8n',
  carriesContext: true,

  send: ({ endpoint, body, conversationId, user, context }) => ({
    url: endpoint,
    framing: 'lines',
    headers: { accept: 'text/plain' },
    body: {
      ...body,
      ...withContext(body, 'metadata', context),
      action: 'sendMessage',
      sessionId: conversationId,
      chatInput: textOf(user?.parts),
    },
  }),

  acceptsText: () => true,
  decode,
  recognizes: (data) => isObject(data) && isTypical(data),

  closed(out) {
    const { held, open, error } = out.state;
    const whole = held ? parseJson(held) : undefined;
    if (whole !== undefined) {
      out.remember({ held: '' });
      out.end();
      return readWhole(whole, out);
    }
    if (error) return out.fail(error);
    // The connection closed in the middle of a node's output.
    if (open?.length) return;
    if (open || out.parts.length) out.end();
    else out.end('failed', { code: 'agent', message: EMPTY, label: 'tryAgain' });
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

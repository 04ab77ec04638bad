// The webhook's own request and reply: lines that stream, or one value.
import { blobOf } from '../../model/blobs.js';
import { isObject, parseJson, type Json, type JsonObject } from '../../model/json.js';
import { textOf, type FilePart } from '../../model/parts.js';
import { AgentChatError } from '../../model/problem.js';
import { asText, errorText, idOf, object, string, withContext } from '../common/wire.js';
import type { Context, Frame, Request } from '../protocol.js';
import { asMarkdown, buttonsIn } from './buttons.js';
import { isTypical, LINE_TYPES } from './signature.js';
import { EMPTY, type N8nWriter, type State } from './state.js';

const PROXY_PAGE = 'A proxy gave up waiting for the workflow, which may still be running. Check its execution in n8n.';
const NO_EXECUTION = 'The workflow has started, but n8n did not name its execution. Check the reply of the webhook.';
const UNPUBLISHED = 'Or the workflow is not published, or has another URL: n8n then answers with no CORS headers.';

export function filesOf({ user }: Context<State>): FilePart[] {
  return user?.parts.filter((part) => part.type === 'file') ?? [];
}

function formOf(fields: JsonObject, files: FilePart[]): FormData {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.append(name, asText(value));
  for (const file of files) {
    const { name = 'file' } = file;
    const blob = blobOf(file);
    if (!blob) throw new AgentChatError('unsupported', `n8n cannot take "${name}" as a link. Attach the file itself.`);
    form.append('files', blob, name);
  }
  return form;
}

/** The request that starts an execution. */
export function startExecution(turn: Context<State>): Request<State> {
  const { endpoint, body, conversationId, user, context } = turn;
  const files = filesOf(turn);
  const fields = {
    ...body,
    ...withContext(body, 'metadata', context),
    action: 'sendMessage',
    sessionId: conversationId,
    chatInput: textOf(user?.parts),
  };
  return {
    url: endpoint,
    framing: 'lines',
    headers: { accept: 'text/plain' },
    body: files.length ? formOf(fields, files) : fields,
    ifBlocked: UNPUBLISHED,
  };
}

/** n8n writes a node's error before it decides to go on, so the error of one that only follows the answer spares it. */
function noteError(line: JsonObject, run: string, out: N8nWriter): void {
  const { open = [], begun = {} } = out.state;
  const { nodeName } = object(line.metadata);
  // Many errors come with no words.
  const unexplained = string(nodeName) && `The node "${asText(nodeName)}" failed. Check its execution in n8n.`;
  const error = errorText(line.content ?? line.message ?? unexplained ?? line);
  const followsAnswer = !begun[run] && !open.length && !!textOf(out.parts);
  out.remember(followsAnswer ? { laterError: error } : { error });
}

/** Each `begin` of a node's run starts a paragraph. */
function readLine(line: JsonObject, out: N8nWriter): void {
  const { nodeId, runIndex } = object(line.metadata);
  const run = `${asText(nodeId)}:${asText(runIndex)}`;
  const { open = [], begun = {} } = out.state;
  if (line.type === 'error') noteError(line, run, out);
  const others = open.filter((other) => other !== run);
  const isOpen = line.type === 'begin' || line.type === 'item';
  const round = line.type === 'begin' ? (begun[run] ?? 0) + 1 : (begun[run] ?? 1);
  out.remember({ open: (isOpen ? [...others, run] : others).sort() });
  if (isOpen) out.remember({ begun: { ...begun, [run]: round } });
  if (line.type !== 'item' || !line.content) return;
  out.remember({ error: '' });
  const buttons = buttonsIn(line.content);
  if (buttons) out.text(asMarkdown(buttons), out.nextId('text'));
  else out.text(asText(line.content), round > 1 ? `text:${run}:${round}` : `text:${run}`);
}

function noteExecution({ executionId, resumeToken }: JsonObject, out: N8nWriter): void {
  const id = idOf(executionId);
  if (id) out.remember({ execution: { id, token: asText(resumeToken) } });
  else out.fail(NO_EXECUTION);
}

/** The reply of a workflow that does not stream: one item, or a list of them. */
function readWhole(reply: Json, out: N8nWriter): void {
  for (const item of [reply].flat()) {
    const { output, text, message, executionStarted } = object(item);
    if (executionStarted) return noteExecution(object(item), out);
    const answer = output ?? text ?? object(message).text ?? message ?? item;
    const buttons = buttonsIn(item) ?? buttonsIn(message) ?? buttonsIn(answer);
    if (buttons) out.text(asMarkdown(buttons), out.nextId('text'));
    else if (typeof answer !== 'object') out.text(`${answer}`, out.nextId('text'));
    else out.put({ id: out.nextId('data'), type: 'data', name: 'output', data: answer });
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

export function decodeReply({ data, source, event }: Frame<State>, out: N8nWriter): void {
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

export function replyClosed(out: N8nWriter): void {
  const { held, open, error, laterError } = out.state;
  const whole = held ? parseJson(held) : undefined;
  if (whole !== undefined) {
    out.remember({ held: '' });
    readWhole(whole, out);
  }
  // Its socket is still to be opened.
  if (out.state.execution || out.signals.ending) return;
  if (error) return out.fail(error);
  // The connection closed in the middle of a node's output.
  if (open?.length) return;
  if (laterError) out.end('done', { code: 'agent', message: `A node after the answer failed: ${laterError}` });
  else if (open || out.parts.length || whole !== undefined) out.end();
  else out.end('failed', { code: 'agent', message: EMPTY, label: 'tryAgain' });
}

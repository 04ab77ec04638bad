// Tool calls. Some models use one id for several calls, and some servers tell of one call twice.
import { defined, isEqual, parseJson, type JsonObject } from '../../model/json.js';
import type { CallPart } from '../../model/parts.js';
import { closeInput, exactText, findCall, putCall, wasDenied, type Refusal } from '../common/decoding.js';
import { asText, errorText, idOf, object, objects, string } from '../common/wire.js';
import type { AgWriter, State } from './state.js';

/** The part id of the latest call that has this id on the wire. */
export function callIdOf(wire: string, out: AgWriter): string {
  return string(out.state.renamed?.[wire]) ?? wire;
}

function rename(out: AgWriter, wire: string, id: string): void {
  out.remember({ renamed: { ...out.state.renamed, [wire]: id } });
}

/** Starts a call under an id that `earlier` had. With the same name, it may yet turn out to be that call again. */
function reuseId(out: AgWriter, wire: string, name: string, earlier: CallPart): void {
  const id = out.nextId('call');
  rename(out, wire, id);
  putCall(out, id, { name, meta: name === earlier.name ? { wire, after: earlier.id } : undefined });
}

function earlierNamesake(out: AgWriter, call: CallPart | undefined): CallPart | undefined {
  return call?.status === 'running' ? findCall(out, string(call.meta?.after)) : undefined;
}

function dropEcho(out: AgWriter, echo: CallPart, original: CallPart): void {
  out.remove(echo.id);
  rename(out, asText(echo.meta?.wire), original.id);
}

/** One message cannot make the same call twice, so the second is the first, told again. */
export function dropRetoldCalls(out: AgWriter, calls: CallPart[]): void {
  for (const call of calls) {
    const earlier = earlierNamesake(out, call);
    const isSameMessage = !!call.meta?.messageId && call.meta.messageId === earlier?.meta?.messageId;
    if (earlier && isSameMessage && isEqual(call.input, earlier.input)) dropEcho(out, call, earlier);
  }
}

export function readCall(event: JsonObject, out: AgWriter, isResumed: boolean): Refusal {
  const { type, parentMessageId: messageId } = event;
  const wire = idOf(event.toolCallId, type === 'TOOL_CALL_CHUNK' ? out.state.call : null);
  if (!wire) return 'malformed';
  const name = string(event.toolCallName);
  const earlier = findCall(out, callIdOf(wire, out));
  out.remember({ call: wire });
  if (earlier?.page && !name) return;
  // The request with this call's result was lost, and the server replays the run before it.
  if (earlier?.page && isResumed && !out.state.isNewRun) return name === earlier.name ? undefined : out.gone();
  if (name && earlier && earlier.status !== 'running') reuseId(out, wire, name, earlier);
  const id = callIdOf(wire, out);
  const parent = findCall(out, idOf(event.subagentRunId))?.id;
  putCall(out, id, { name, parent, meta: messageId ? { messageId } : undefined });
  // TanStack AI tells so of a call that the provider runs itself. No result follows.
  if (object(event.metadata).providerExecuted) putCall(out, id, { meta: { ofProvider: event.metadata } });
  out.append(id, 'inputText', string(event.delta) ?? '');
  if (type === 'TOOL_CALL_END') closeInput(out, id);
}

/** A server never answers a page's tool itself, so a call of one that comes with a result is an echo. */
function dropIfAnsweredEcho(out: AgWriter, id: string): void {
  const call = findCall(out, id);
  const earlier = earlierNamesake(out, call);
  if (call && earlier && (earlier.page ?? isEqual(call.input, earlier.input))) dropEcho(out, call, earlier);
}

export function writeResult(
  out: AgWriter,
  resultId: string | undefined,
  result: JsonObject,
  previous: Partial<State>,
): Refusal {
  const { content } = result;
  const wire = idOf(result.toolCallId);
  if (!wire) return 'malformed';
  closeInput(out, callIdOf(wire, out));
  dropIfAnsweredEcho(out, callIdOf(wire, out));
  const id = callIdOf(wire, out);
  // The page's own result is known better than the server's echo of it.
  if (findCall(out, id)?.page) return;
  // The server closes a call that this message has left behind.
  if (!findCall(out, id) && previous.unanswered?.includes(id)) return;
  const parsed = typeof content === 'string' ? parseJson(content) : undefined;
  const isError = object(object(result.metadata).tanstack).state === 'output-error';
  const error = string(result.error) ?? (isError ? errorText(parsed ?? content) : undefined);
  const status = error ? 'error' : 'done';
  putCall(out, id, {
    status: wasDenied(out, id) ? 'denied' : status,
    output: typeof parsed === 'object' ? parsed : content,
    error,
    meta: defined({ resultId, inParts: Array.isArray(content) || undefined }),
  });
}

/** A snapshot does not say which of several calls it means by their id, so those are left to their own events. */
function isReused(wire: string | undefined, out: AgWriter): boolean {
  return !!wire && callIdOf(wire, out) !== wire;
}

/** Writes the calls or the result in one of a snapshot's `messages`. */
export function readStoredCalls(
  message: JsonObject,
  messages: JsonObject[],
  out: AgWriter,
  previous: Partial<State>,
): void {
  const messageId = idOf(message.id);
  const isResult = message.role === 'tool' && !isReused(idOf(message.toolCallId), out);
  if (isResult) writeResult(out, messageId, message, previous);
  for (const call of objects(message.toolCalls)) {
    const wire = idOf(call.id);
    if (!wire) continue;
    const name = string(object(call.function).name);
    const earlier = findCall(out, callIdOf(wire, out));
    // A call that ends the thread, after a result with its id, is a new one.
    const isAgain = message === messages.at(-1) && messages.some(({ toolCallId }) => toolCallId === wire);
    if (earlier?.page && name && isAgain && out.state.isNewRun) reuseId(out, wire, name, earlier);
    else if (earlier?.page || isReused(wire, out)) continue;
    const text = object(call.function).arguments;
    const input = parseJson(asText(text)) ?? text;
    putCall(out, callIdOf(wire, out), { name, input, exactInput: exactText(input, text), meta: { messageId } });
  }
}

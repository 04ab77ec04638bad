import type { JsonObject } from '../../model/json.js';
import { isCall, isPending, type Part } from '../../model/parts.js';
import { putInternal, type Refusal } from '../common/decoding.js';
import { failWith, finishBy } from '../common/endings.js';
import { number, object, objects, string } from '../common/wire.js';
import { writeCall, writeResponse } from './calls.js';
import { closeDrafts, fileOf, writeDelta, writeGrounding, writeWholeProse } from './content.js';
import type { RunWriter } from './state.js';

const FILTERED = /^(\w*SAFETY|\w*PROHIBITED_CONTENT|\w*RECITATION|BLOCKLIST|SPII)$/;

function writePart(out: RunWriter, part: JsonObject, event: JsonObject): void {
  const file = fileOf(part);
  if (file) out.put({ ...file, id: out.nextId('file') });
  if (part.functionCall) writeCall(out, object(part.functionCall), event);
  if (part.functionResponse) writeResponse(out, object(part.functionResponse), event);
  if (part.executableCode) putInternal(out, 'executableCode', part.executableCode);
  if (part.codeExecutionResult) putInternal(out, 'codeExecutionResult', part.codeExecutionResult);
}

function writeActions(out: RunWriter, author: string, actions: JsonObject): void {
  const to = string(actions.transferToAgent);
  if (to) out.put({ id: out.nextId('handoff'), type: 'handoff', from: author, to });
  for (const name of ['stateDelta', 'artifactDelta']) {
    if (Object.keys(object(actions[name])).length) putInternal(out, name, actions[name]);
  }
}

/** Each call of a model has its own figures. */
function addUsage(out: RunWriter, figures: JsonObject): void {
  if (!Object.keys(figures).length) return;
  const [input, output] = out.state.tokens ?? [0, 0];
  const inputTokens = input + (number(figures.promptTokenCount) ?? 0);
  const outputTokens = output + (number(figures.candidatesTokenCount) ?? 0);
  out.remember({ tokens: [inputTokens, outputTokens] });
  out.usage({ inputTokens, outputTokens, details: figures });
}

/** An agent may get over an error, so only the last event with content or an error says how the run went. */
function noteFinish(out: RunWriter, { errorCode, errorMessage, finishReason }: JsonObject, hasContent: boolean): void {
  const reason = string(errorCode, finishReason);
  const message = errorCode ? string(errorMessage, errorCode) : undefined;
  if (reason) out.remember({ finish: message ? { reason, message } : { reason } });
  else if (hasContent) out.remember({ finish: null });
}

export function readEvent(event: JsonObject, out: RunWriter): Refusal {
  const author = string(event.author);
  if (!author) return event.error && !event.type ? failWith(out, event.error) : 'unknown';
  const parts = objects(object(event.content).parts);
  if (event.partial) {
    for (const part of parts) writeDelta(out, author, part);
    return out.remember({ mayEnd: false });
  }
  writeWholeProse(out, author, parts);
  for (const part of parts) writePart(out, part, event);
  if (parts.some((part) => part.functionResponse)) closeDrafts(out, author);
  writeGrounding(out, object(event.groundingMetadata));
  writeActions(out, author, object(event.actions));
  addUsage(out, object(event.usageMetadata));
  noteFinish(out, event, parts.length > 0);
  out.identify(string(event.invocationId));
  out.remember({ mayEnd: true });
}

function isRunningOnServer(part: Part): boolean {
  return isCall(part) && part.status === 'running' && !part.meta?.isLongRunning;
}

/** No event ends a stream, so its close does, unless that came in the middle of a message or of a call. */
export function readClose(out: RunWriter): void {
  const { mayEnd, finish, drafts = [] } = out.state;
  if (!mayEnd) return;
  const { reason = 'STOP', message } = finish ?? {};
  if (FILTERED.test(reason)) return finishBy(out, 'content_filter');
  if (reason === 'MAX_TOKENS') return finishBy(out, reason);
  if (message) return failWith(out, { code: reason, message });
  const isBusy = drafts.some(({ type }) => type === 'text') || out.parts.some(isRunningOnServer);
  if (!isBusy || out.parts.some(isPending)) finishBy(out, 'stop');
}

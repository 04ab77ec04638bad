// The kind of an event is its name. Its data has no type.
import { isObject, type Json, type JsonObject } from '../../model/json.js';
import { isPending } from '../../model/parts.js';
import { putInternal, type Refusal } from '../common/decoding.js';
import { failWith, finishBy } from '../common/endings.js';
import { idOf, number, object, objects, string } from '../common/wire.js';
import type { Frame } from '../protocol.js';
import { writeBreakpoint, writeInterrupt } from './interrupts.js';
import { isInTool, readChunk, readInnerMessages, readMessages } from './messages.js';
import type { GraphWriter, State } from './state.js';
import { dropHalfWritten, dropUnsaved } from './unsaved.js';

/** What the Python server says in the place of most errors' own words. */
const WITHHELD = 'An internal error occurred';

/** A subgraph's events have its namespace after a bar. */
const kindOf = (event = ''): string => event.split('|')[0]!;

/** Three kinds of event need not be objects. This wraps their data in one. */
export function asObject({ data, event }: Frame<State>): Json {
  const kind = kindOf(event);
  if (kind === 'messages' && Array.isArray(data)) return { chunk: data[0], meta: data[1] };
  if (kind === 'end') return object(data);
  return kind === 'custom' ? { custom: data } : data;
}

export function isKnownKind(event: string | undefined): boolean {
  return /^(messages|updates|values)$/.test(kindOf(event));
}

export function readEvent(data: JsonObject, out: GraphWriter, { event = '', messageId }: Frame<State>): Refusal {
  if (out.state.status || out.state.wasClosed) out.remember({ status: '', wasClosed: false });
  switch (kindOf(event)) {
    case 'metadata':
      return startRun(data, messageId, out);
    case 'messages':
      return isObject(data.chunk) ? readChunk(data.chunk, object(data.meta), out) : 'malformed';
    case 'updates':
      // A node that ran several times in a step has a list of updates.
      readStates(objects(Object.values(data).flat() as Json[]), event, out);
      if (Array.isArray(data.__interrupt__) && !data.__interrupt__.length) writeBreakpoint(out);
      return readInterrupts(data, event, out);
    case 'values':
      readStates([data], event, out);
      return readInterrupts(data, event, out);
    case 'custom':
      return putInternal(out, string(object(data.custom).type) ?? 'custom', data.custom);
    case 'error':
      if (!data.message && !data.error) return 'unknown';
      out.remember({ isSettled: true });
      return failWith(out, withCause(data));
    case 'end':
      return endRun(string(data.status) ?? 'success', out);
    default:
      return 'unknown';
  }
}

function startRun({ run_id: id, attempt }: JsonObject, messageId: string, out: GraphWriter): Refusal {
  const run = idOf(id);
  if (!run) return 'unknown';
  if ((number(attempt) ?? 1) > 1) dropHalfWritten(out);
  const { isAnswered = false, openCalls = [] } = out.state;
  out.remember({
    run,
    asked: messageId,
    isAnswered,
    openCalls,
    isWaiting: false,
    isSettled: false,
    hasSucceeded: false,
  });
}

const isOfSubgraph = (event: string): boolean => event.includes('|');

function readStates(states: JsonObject[], event: string, out: GraphWriter): void {
  if (isInTool(event)) return;
  const read = isOfSubgraph(event) ? readInnerMessages : readMessages;
  for (const { messages } of states) read(messages, out);
}

/** A subgraph's interrupt comes again from the graph around it. */
function readInterrupts(data: JsonObject, event: string, out: GraphWriter): void {
  if (!isOfSubgraph(event)) for (const interrupt of objects(data.__interrupt__)) writeInterrupt(interrupt, out);
}

function withCause(report: JsonObject): JsonObject {
  const name = string(report.error);
  if (!name || report.message !== WITHHELD) return report;
  return { ...report, message: `The run failed with ${name}. See the server's log.` };
}

/** A run that waits for a person has the status `success`. `interrupted` means that somebody cancelled it. */
export function endRun(status: string, out: GraphWriter): void {
  const isWaiting = out.parts.some(isPending);
  out.remember({ isSettled: true, isWaiting, hasSucceeded: status === 'success' });
  out.remember({ status: '', wasClosed: false });
  if (out.state.lacksIds) out.lookup('thread');
  if (status === 'interrupted') return out.end('stopped');
  const message = `The run ended with the status "${status}". See the server's log.`;
  if (status !== 'success') return out.end('failed', { code: 'agent', message, label: 'tryAgain' });
  if (isWaiting) dropHalfWritten(out, 'tool');
  else dropUnsaved(out);
  finishBy(out, out.state.finishReason);
}

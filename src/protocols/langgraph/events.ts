// The kind of an event is its name. Its data has no type.
import { isObject, type Json, type JsonObject } from '../../model/json.js';
import { isPending } from '../../model/parts.js';
import { putInternal, type Refusal } from '../common/decoding.js';
import { failWith, finishBy } from '../common/endings.js';
import { idOf, object, objects, string } from '../common/wire.js';
import type { Frame } from '../protocol.js';
import { writeInterrupt } from './interrupts.js';
import { readChunk, readMessages } from './messages.js';
import type { GraphWriter, State } from './state.js';

/** A subgraph's events have its namespace after a bar. */
const kindOf = (event = ''): string => event.split('|')[0]!;

/** Two kinds of event need not be objects. This wraps their data in one. */
export function asObject({ data, event }: Frame<State>): Json {
  const kind = kindOf(event);
  if (kind === 'messages' && Array.isArray(data)) return { chunk: data[0], meta: data[1] };
  return kind === 'custom' ? { custom: data } : data;
}

export function isKnownKind(event: string | undefined): boolean {
  return /^(messages|updates|values)$/.test(kindOf(event));
}

export function readEvent(data: JsonObject, out: GraphWriter, { event, messageId }: Frame<State>): Refusal {
  if (out.state.status) out.remember({ status: '' });
  switch (kindOf(event)) {
    case 'metadata':
      return startRun(idOf(data.run_id), messageId, out);
    case 'messages':
      return isObject(data.chunk) ? readChunk(data.chunk, object(data.meta), out) : 'malformed';
    case 'updates':
      // A node that ran several times in a step has a list of updates.
      for (const update of objects(Object.values(data).flat() as Json[])) readMessages(update.messages, out);
      return readInterrupts(data, out);
    case 'values':
      readMessages(data.messages, out);
      return readInterrupts(data, out);
    case 'custom':
      return putInternal(out, string(object(data.custom).type) ?? 'custom', data.custom);
    case 'error':
      if (!data.message && !data.error) return 'unknown';
      out.remember({ isSettled: true });
      return failWith(out, data);
    case 'end':
      return endRun(string(data.status) ?? 'success', out);
    default:
      return 'unknown';
  }
}

function startRun(run: string | undefined, messageId: string, out: GraphWriter): Refusal {
  if (!run) return 'unknown';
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

function readInterrupts(data: JsonObject, out: GraphWriter): void {
  for (const interrupt of objects(data.__interrupt__)) writeInterrupt(interrupt, out);
}

/** A run that waits for a person has the status `success`. `interrupted` means that somebody cancelled it. */
export function endRun(status: string, out: GraphWriter): void {
  out.remember({ isSettled: true, isWaiting: out.parts.some(isPending), hasSucceeded: status === 'success' });
  if (out.state.lacksIds) out.lookup('thread');
  if (status === 'interrupted') return out.end('stopped');
  const message = `The run ended with the status "${status}". See the server's log.`;
  if (status !== 'success') return out.end('failed', { code: 'agent', message, label: 'tryAgain' });
  finishBy(out, out.state.finishReason);
}

import type { JsonObject } from '../../model/json.js';
import { putInternal, type Refusal } from '../common/decoding.js';
import { failAloud, failWith } from '../common/endings.js';
import { object, string } from '../common/wire.js';
import { addSlot, findSlot, isOpen, removeItem, setOpen, updateItem, writeItem } from './items.js';
import type { ThreadWriter } from './state.js';

/** The one line of progress. It lasts until the next item. */
const PROGRESS = 'progress';

type Stage = 'added' | 'done' | 'replaced';

export function readItem(out: ThreadWriter, item: JsonObject, stage: Stage): Refusal {
  const id = string(item.id);
  if (!id) return 'malformed';
  if (item.type === 'user_message') return out.remember({ asked: out.state.asked ?? id });
  const known = findSlot(out, id);
  // An item of an earlier answer, which stays as the person saw it.
  if (!known && stage === 'replaced') return;
  const isMessage = item.type === 'assistant_message';
  // The Agents SDK gives one id to every message of a model behind Chat Completions.
  const isAnother = known && isMessage && stage !== 'replaced' && !isOpen(out, known);
  const slot = known && !isAnother ? known : addSlot(out, id);
  out.remove(PROGRESS);
  writeItem(out, slot, item);
  if (isMessage) setOpen(out, slot, stage === 'added');
  out.remember({ hasBegun: true });
}

function readThread(out: ThreadWriter, thread: JsonObject): Refusal {
  const id = string(thread.id);
  if (!id) return 'malformed';
  out.identifyConversation(id);
  out.remember({ thread: id });
  // Why the thread is now locked or closed.
  const reason = string(object(thread.status).reason);
  if (reason) out.put({ id: 'thread-status', type: 'note', label: reason, data: thread.status });
}

function readError(out: ThreadWriter, { code, message }: JsonObject): void {
  out.remove(PROGRESS);
  if (string(message)) failAloud(out, { code, message });
  else failWith(out, { code, message: 'The ChatKit server failed, and gave no cause. Look in its log.' });
}

function readNote(out: ThreadWriter, id: string, event: JsonObject): Refusal {
  const label = [string(event.title), string(event.text, event.message)].filter(Boolean).join(': ');
  if (label) out.put({ id, type: 'note', label, data: event });
  else out.remove(id);
}

export function readEvent(event: JsonObject, out: ThreadWriter): Refusal {
  const itemId = string(event.item_id);
  const slot = itemId ? findSlot(out, itemId) : undefined;
  switch (event.type) {
    case 'thread.created':
    case 'thread.updated':
      return readThread(out, object(event.thread));
    case 'thread.item.added':
      return readItem(out, object(event.item), 'added');
    case 'thread.item.done':
      return readItem(out, object(event.item), 'done');
    case 'thread.item.replaced':
      return readItem(out, object(event.item), 'replaced');
    case 'thread.item.updated':
      // A workflow can go on from the answer before.
      return itemId ? updateItem(out, slot ?? addSlot(out, itemId), object(event.update)) : 'malformed';
    case 'thread.item.removed':
      return slot && removeItem(out, slot);
    case 'stream_options':
      return out.remember({ hasBegun: true });
    case 'progress_update':
      return readNote(out, PROGRESS, event);
    case 'notice':
      return readNote(out, out.nextId('note'), event);
    case 'client_effect':
      return putInternal(out, string(event.name) ?? 'effect', event.data);
    case 'error':
      return readError(out, event);
    default:
      return 'unknown';
  }
}

/** No event ends a stream, so its close does, unless that came before the response or in the middle of a message. */
export function readClose(out: ThreadWriter): void {
  out.remove(PROGRESS);
  if (out.state.hasBegun && !out.state.open?.length) out.end();
}

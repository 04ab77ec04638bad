// The items of a thread, and the updates to them, as parts.
import type { Json, JsonObject } from '../../model/json.js';
import type { Part } from '../../model/parts.js';
import { cite, placeIn } from '../common/citations.js';
import { findCall, putCall, putInternal, type Refusal } from '../common/decoding.js';
import { setProse } from '../common/whole-text.js';
import { asText, list, number, object, objects, string } from '../common/wire.js';
import type { ThreadWriter } from './state.js';
import { textOfWidget, withComponent } from './widgets.js';

/** The place of an item among those of the answer, and its own id. */
interface Slot {
  place: number;
  id: string;
}

const partIdOf = ({ place }: Slot, index = 0): string => `item:${place}:${index}`;

function isOfSlot({ id, meta }: Part, slot: Slot): boolean {
  return id.startsWith(`item:${slot.place}:`) || meta?.item === slot.id;
}

export function findSlot(out: ThreadWriter, id: string): Slot | undefined {
  const place = out.state.items?.lastIndexOf(id) ?? -1;
  return place < 0 ? undefined : { place, id };
}

export function addSlot(out: ThreadWriter, id: string): Slot {
  const { items = [] } = out.state;
  out.remember({ items: [...items, id] });
  return { place: items.length, id };
}

export function isOpen(out: ThreadWriter, { place }: Slot): boolean {
  return !!out.state.open?.includes(place);
}

export function setOpen(out: ThreadWriter, { place }: Slot, isNowOpen: boolean): void {
  const others = out.state.open?.filter((other) => other !== place) ?? [];
  out.remember({ open: isNowOpen ? [...others, place] : others });
}

export function removeItem(out: ThreadWriter, slot: Slot): void {
  for (const { id } of out.parts.filter((part) => isOfSlot(part, slot))) out.remove(id);
  setOpen(out, slot, false);
}

function writeAnnotation(out: ThreadWriter, slot: Slot, index: number, annotation: JsonObject): void {
  const source = object(annotation.source);
  const [url, title, excerpt] = [string(source.url), string(source.title), string(source.description)];
  const key = string(url, source.filename, source.id, title);
  if (!key) return;
  const at = placeIn(out, partIdOf(slot, index), number(annotation.index));
  cite(out, { id: `source:${key}`, url, title, excerpt, meta: { item: slot.id } }, at);
}

function writeContent(out: ThreadWriter, slot: Slot, index: number, content: JsonObject): void {
  setProse(out, 'text', partIdOf(slot, index), asText(content.text));
  for (const annotation of objects(content.annotations)) writeAnnotation(out, slot, index, annotation);
}

function writeTask(out: ThreadWriter, id: string, task: JsonObject): void {
  const title = string(task.title);
  if (task.type === 'thought') {
    return setProse(out, 'reasoning', id, (title ? `**${title}**\n\n` : '') + asText(task.content));
  }
  const subject = string(task.content, task.title_query, list(task.queries).map(asText).join(', '));
  const label = [title, subject].filter(Boolean).join(': ');
  if (label) out.put({ id, type: 'note', label, data: task });
}

function writeWidget(out: ThreadWriter, slot: Slot, widget: JsonObject): void {
  out.put({ id: partIdOf(slot), type: 'data', name: 'widget', data: widget, text: textOfWidget(widget) });
}

function writeImage(out: ThreadWriter, slot: Slot, image: Json | undefined): void {
  const url = string(object(image).url);
  const mediaType = /^data:(image\/[\w.+-]+)/.exec(url ?? '')?.[1] ?? 'image/*';
  if (url) out.put({ id: partIdOf(slot), type: 'file', url, mediaType });
}

function writeCall(out: ThreadWriter, slot: Slot, item: JsonObject): void {
  const id = string(item.call_id) ?? slot.id;
  // The page knows better how its own call ended.
  if (findCall(out, id)?.page) return;
  const outcome = item.status === 'completed' ? ({ status: 'done', output: item.output ?? null } as const) : {};
  putCall(out, id, { name: string(item.name), input: item.arguments, meta: { item: slot.id }, ...outcome });
}

function writeQuestions(out: ThreadWriter, slot: Slot, item: JsonObject): void {
  for (const input of objects(item.inputs)) {
    const key = asText(input.id);
    const options = objects(input.options).map(({ value }) => asText(value));
    const answer = string(list(object(input.answer).values).map(asText).join(', '));
    const ended = answer ? 'answered' : 'expired';
    out.put({
      id: `question:${slot.id}:${key}`,
      type: 'question',
      status: (item.status ?? 'pending') === 'pending' ? 'pending' : ended,
      prompt: [string(input.question), string(input.description)].filter(Boolean).join('\n'),
      options: options.length ? options : undefined,
      answer,
      meta: { item: slot.id, key },
    });
  }
}

/** Writes an item as it stands. What it had before and has no longer goes. */
export function writeItem(out: ThreadWriter, slot: Slot, item: JsonObject): void {
  switch (item.type) {
    case 'assistant_message': {
      const contents = objects(item.content);
      contents.forEach((content, index) => writeContent(out, slot, index, content));
      for (let index = contents.length; out.find(partIdOf(slot, index), 'text'); index++) {
        out.remove(partIdOf(slot, index));
      }
      return out.identify(slot.id);
    }
    case 'workflow':
      return objects(object(item.workflow).tasks).forEach((task, index) => writeTask(out, partIdOf(slot, index), task));
    case 'task':
      return writeTask(out, partIdOf(slot), object(item.task));
    case 'widget':
      return writeWidget(out, slot, object(item.widget));
    case 'generated_image':
      return writeImage(out, slot, item.image);
    case 'client_tool_call':
      return writeCall(out, slot, item);
    case 'structured_input':
      return writeQuestions(out, slot, item);
    case 'end_of_turn':
      return;
    default:
      return putInternal(out, string(item.type) ?? 'item', item, partIdOf(slot));
  }
}

function changeWidget(
  out: ThreadWriter,
  slot: Slot,
  id: Json | undefined,
  change: (old: JsonObject) => JsonObject,
): void {
  const widget = out.find(partIdOf(slot), 'data');
  if (widget) writeWidget(out, slot, withComponent(object(widget.data), asText(id), change));
}

export function updateItem(out: ThreadWriter, slot: Slot, update: JsonObject): Refusal {
  const index = number(update.content_index, update.task_index) ?? 0;
  const delta = asText(update.delta);
  switch (update.type) {
    case 'assistant_message.content_part.text_delta':
      return out.text(delta, partIdOf(slot, index));
    case 'assistant_message.content_part.added':
    case 'assistant_message.content_part.done':
      return writeContent(out, slot, index, object(update.content));
    case 'assistant_message.content_part.annotation_added':
      return writeAnnotation(out, slot, index, object(update.annotation));
    case 'workflow.task.added':
    case 'workflow.task.updated':
      return writeTask(out, partIdOf(slot, index), object(update.task));
    case 'widget.root.updated':
      return writeWidget(out, slot, object(update.widget));
    case 'widget.component.updated':
      return changeWidget(out, slot, update.component_id, () => object(update.component));
    case 'widget.streaming_text.value_delta':
      return changeWidget(out, slot, update.component_id, (old) => ({ ...old, value: asText(old.value) + delta }));
    case 'generated_image.updated':
      return writeImage(out, slot, update.image);
    default:
      return 'unknown';
  }
}

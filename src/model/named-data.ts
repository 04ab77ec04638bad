// The data parts that the chat itself knows by their names.
import { isObject, type Json } from './json.js';
import type { DataPart, Part } from './parts.js';

/** Replies to offer. */
export const SUGGESTIONS = 'suggestions';

/** A list of A2UI messages, or of A2UI actions in what a visitor sends. */
export const A2UI = 'a2ui';
/** AG-UI's activity that holds A2UI messages. */
export const A2UI_ACTIVITY = 'a2ui-surface';

/** The list in a part. Some protocols take only an object as an event, which then has the list under the part's name. */
export function listIn({ name, data }: DataPart): Json[] | undefined {
  const list = isObject(data) ? data[name] : data;
  return Array.isArray(list) ? list : undefined;
}

/** The replies that a part offers. A part of this name with anything else in it is the host's own. */
export function repliesIn(part: Part): string[] | undefined {
  const list = part.type === 'data' && part.name === SUGGESTIONS ? listIn(part) : undefined;
  return list?.every((reply) => typeof reply === 'string') ? list : undefined;
}

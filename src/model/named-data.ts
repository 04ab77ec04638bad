// The data parts that the chat itself knows by their names.
import { isObject, type Json } from './json.js';
import type { DataPart, Part } from './parts.js';

/** Replies to offer. */
export const SUGGESTIONS = 'suggestions';

/** A list of A2UI messages. */
const A2UI = 'a2ui';
/** AG-UI's activity that holds A2UI messages. */
export const A2UI_ACTIVITY = 'a2ui-surface';

/** The tools of AG-UI's middleware, which say nothing that the surface does not. */
const A2UI_TOOLS = ['render_a2ui', 'log_a2ui_event'];

/** Whether a part has A2UI messages, or in a visitor's message an action. */
export function isSurface(part: Part): part is DataPart & { name: typeof A2UI | typeof A2UI_ACTIVITY } {
  return part.type === 'data' && (part.name === A2UI || part.name === A2UI_ACTIVITY);
}

export function isCallForSurface(part: Part): boolean {
  return part.type === 'tool' && A2UI_TOOLS.includes(part.name);
}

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

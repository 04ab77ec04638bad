// Checks the events of `routes.live`, and the messages that a host adds.
import type { Limits } from './config.js';
import { defined, isObject, type Json, type JsonObject } from './json.js';
import { SUGGESTIONS } from './named-data.js';
import type { Part } from './parts.js';
import { HANDOFF, NOTICE, toAuthor, type Author } from './unasked.js';

/** Something to add to a conversation, or to put in the place of what has its id. */
export type Post =
  | { type: 'message' | 'notice'; id: string; parts: Part[]; author?: Author }
  /** Without an author, the agent has the conversation again. */
  | { type: 'handoff'; id?: string; parts: Part[]; author?: Author };

export interface Typing {
  type: 'typing';
  author?: Author;
}

/** Its message ends a sentence that begins "... was skipped, because". */
export class BadPostError extends Error {}

export interface PostSource {
  /** What relative URLs are relative to. */
  base: string;
  limits: Limits;
  /** The id of the server-sent event. */
  eventId?: string;
}

const LONGEST_ID = 256;
const LONGEST_NAME = 200;
/** A handoff to the agent has this in its part's `to`. */
const AGENT = 'agent';

function refuse(cause: string): never {
  throw new BadPostError(cause);
}

function idIn({ id }: JsonObject): string {
  const text = typeof id === 'number' ? `${id}` : id;
  if (typeof text === 'string' && text && text.length <= LONGEST_ID) return text;
  return refuse(`its id is not a string of 1 to ${LONGEST_ID} characters`);
}

function textIn({ text }: JsonObject, { limits }: PostSource): string {
  if (text === undefined || text === null) return '';
  if (typeof text !== 'string') return refuse('its text is not a string');
  return text.length <= limits.message ? text : refuse('its text is longer than limits.message');
}

function authorIn(event: JsonObject, field: 'author' | 'to', { base }: PostSource): Author | undefined {
  if (event[field] === undefined || event[field] === null) return undefined;
  const author = toAuthor(event[field], base);
  if (author && author.name.length <= LONGEST_NAME) return author;
  return refuse(`its ${field} is not an object with a name of 1 to ${LONGEST_NAME} characters`);
}

function listIn(event: JsonObject, field: string): Json[] {
  const list = event[field] ?? [];
  return Array.isArray(list) ? list : refuse(`its ${field} are not a list`);
}

function toFilePart(file: Json, index: number, { base }: PostSource): Part {
  const { url, name, mediaType } = isObject(file) ? file : {};
  if (typeof url !== 'string' || !url || !URL.canParse(url, base)) return refuse('one of its files has no usable url');
  return defined({
    id: `file:${index}`,
    type: 'file',
    url: new URL(url, base).href,
    name: typeof name === 'string' ? name : undefined,
    mediaType: typeof mediaType === 'string' ? mediaType : undefined,
  });
}

export function toMessage(event: JsonObject, source: PostSource): Post & { id: string } {
  const id = idIn(event);
  const text = textIn(event, source);
  // AG-UI sends a text back under the id that follows the colon.
  const parts: Part[] = text.trim() ? [{ id: `text:${id}`, type: 'text', text }] : [];
  parts.push(...listIn(event, 'files').map((file, index) => toFilePart(file, index, source)));
  if (!parts.length) refuse('it has neither text nor files');
  const suggestions = listIn(event, 'suggestions');
  if (suggestions.some((reply) => typeof reply !== 'string')) refuse('its suggestions are not all strings');
  if (suggestions.length)
    parts.push({ id: SUGGESTIONS, type: 'data', name: SUGGESTIONS, data: suggestions, internal: true });
  return { type: 'message', id, parts, author: authorIn(event, 'author', source) };
}

function toNotice(event: JsonObject, source: PostSource): Post {
  const label = textIn(event, source).trim() || refuse('it has no text');
  return { type: 'notice', id: idIn(event), parts: [{ id: NOTICE, type: 'note', label }] };
}

function toHandoff(event: JsonObject, source: PostSource): Post {
  if (event.to === undefined) refuse('it has no "to", which is an author or null');
  const author = authorIn(event, 'to', source);
  // It has no id of its own, so the event's tells a repetition from a second handoff.
  const id = source.eventId ? `handoff-${source.eventId}` : undefined;
  return { type: 'handoff', id, parts: [{ id: HANDOFF, type: 'handoff', to: author?.name ?? AGENT }], author };
}

/** Throws a `BadPostError` for anything else. */
export function toLiveEvent(event: Json | undefined, source: PostSource): Post | Typing {
  if (!isObject(event)) return refuse('it is not a JSON object');
  switch (event.type) {
    case 'message':
      return toMessage(event, source);
    case 'notice':
      return toNotice(event, source);
    case 'handoff':
      return toHandoff(event, source);
    case 'typing':
      return { type: 'typing', author: authorIn(event, 'author', source) };
    default:
      return refuse('its type is not message, notice, typing or handoff');
  }
}

import type { Message } from '../../model/conversation.js';
import type { JsonObject } from '../../model/json.js';
import { textOf, type Part } from '../../model/parts.js';
import { decoder } from '../decoding.js';
import { withAlternatingRoles } from '../endings.js';
import type { Protocol } from '../protocol.js';
import { list, overDefaults } from '../wire.js';
import { closeAll, isError, readChunk, type State } from './chunks.js';

const isText = (part: Part): boolean => part.type === 'text' && !!part.text;

/** Tool calls are left out: nothing here runs them, and the API refuses a call that has no result. */
function toMessage(message: Message | undefined): JsonObject[] {
  const { role, parts = [] } = message ?? {};
  const text = textOf(parts);
  const files = parts.flatMap((part): JsonObject[] => {
    // The API takes files from the person alone.
    if (part.type !== 'file' || role !== 'user') return [];
    if (part.mediaType?.startsWith('image/')) return [{ type: 'image_url', image_url: { url: part.url } }];
    return [{ type: 'file', file: { filename: part.name, file_data: part.url } }];
  });
  if (files.length) return [{ role, content: text ? [{ type: 'text', text }, ...files] : files }];
  return text ? [{ role, content: text }] : [];
}

export function isTypical(chunk: JsonObject): boolean {
  return Array.isArray(chunk.choices) || (!chunk.type && isError(chunk));
}

/** Older llama.cpp servers do not wrap an error. */
function isBareError({ message, code }: JsonObject, event?: string): boolean {
  return event === 'error' && !!message && !!code;
}

export const openai: Protocol<State> = {
  name: 'openai',
  resumes: 'cursor',
  sendsHistory: true,
  regenerates: true,
  attachments: ['image/*', 'application/pdf'],

  send: ({ endpoint, body, history, user }) => ({
    url: endpoint,
    body: {
      ...overDefaults({ stream_options: { include_usage: true } }, body),
      stream: true,
      messages: [
        ...list(body.messages),
        ...[...withAlternatingRoles(history, isText).flatMap((turn) => [turn.user, turn.answer]), user].flatMap(
          toMessage,
        ),
      ],
    },
  }),

  ...decoder<State>({
    typical: (chunk, event) => isTypical(chunk) || isBareError(chunk, event),
    read: (chunk, out, { event }) => readChunk(isBareError(chunk, event) ? { error: chunk } : chunk, out),
    done(out) {
      closeAll(out);
      out.end();
    },
  }),
};

import type { Config } from '../../model/config.js';
import type { JsonObject } from '../../model/json.js';
import { isSummary, plainMessage, textIn } from '../common/langchain.js';
import { entryOf, type Entry, type Listing, type ListSource, type PageRequest } from '../common/list-source.js';
import { object, objects, path, string, urlAt } from '../common/wire.js';
import { DEFAULT_ASSISTANT } from './assistant.js';

/** Each thread comes with its whole state, so pages are small. */
const PAGE_SIZE = 50;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

function readThread(thread: JsonObject): Entry[] {
  const messages = objects(object(thread.values).messages).map(plainMessage);
  const question = messages.find((message) => message.role === 'user' && !isSummary(message));
  const title = string(object(thread.metadata).title, question && textIn(question));
  return entryOf(thread.thread_id, title, thread.updated_at);
}

function pageOf(endpoint: string, metadata: JsonObject, offset: number): PageRequest {
  return {
    url: urlAt(endpoint, '/threads/search'),
    body: { metadata, limit: PAGE_SIZE, offset, sort_by: 'updated_at', sort_order: 'desc' },
    readPage(reply) {
      if (!Array.isArray(reply)) return undefined;
      const next = reply.length < PAGE_SIZE ? undefined : pageOf(endpoint, metadata, offset + reply.length);
      return { entries: objects(reply).flatMap(readThread), next };
    },
  };
}

function source({ endpoint, user, body }: Config): ListSource | undefined {
  // A search without a user would show a visitor everybody's threads.
  if (!user) return undefined;
  // A run names an assistant by its id or by its graph, and the server notes both in the thread.
  const assistant = string(body.assistant_id) ?? DEFAULT_ASSISTANT;
  const metadata = { user, [UUID.test(assistant) ? 'assistant_id' : 'graph_id']: assistant };
  const threadUrl = (id: string): string => urlAt(endpoint, path`/threads/${id}`);
  return {
    firstPage: pageOf(endpoint, metadata, 0),
    isAssumed: true,
    changes: {
      rename: (id, title) => ({ url: threadUrl(id), method: 'PATCH', body: { metadata: { title } } }),
      delete: (id) => ({ url: threadUrl(id), method: 'DELETE' }),
    },
  };
}

export const listing: Listing = { loadsHistory: () => true, source };

// The list that a host serves at `routes.conversations`.
import { entryOf, type ListSource, type PageRequest } from './list-source.js';
import { object, objects, string } from './wire.js';

function pageAt(url: string): PageRequest {
  return {
    url,
    readPage(reply) {
      const items = object(reply).conversations ?? reply;
      if (!Array.isArray(items)) return undefined;
      const entries = objects(items).flatMap(({ id, title, updatedAt }) => entryOf(id, title, updatedAt));
      // Items that all lack an id are in another format, which must not pass for an empty list.
      if (items.length && !entries.length) return undefined;
      const next = string(object(reply).next);
      return { entries, next: next ? pageAt(new URL(next, url).href) : undefined };
    },
  };
}

export function routeList(url: string): ListSource {
  return { firstPage: pageAt(url) };
}

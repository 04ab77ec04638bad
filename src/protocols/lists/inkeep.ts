import type { Config } from '../../model/config.js';
import { conversationsUrl } from '../inkeep/urls.js';
import { number, object, objects } from '../wire.js';
import { entryOf, type ListSource, type PageRequest } from './source.js';

const PAGE_SIZE = 100;

function pageOf(endpoint: string, page: number): PageRequest {
  return {
    url: conversationsUrl(endpoint, '', { page, limit: PAGE_SIZE }),
    readPage(reply) {
      const { data, pagination } = object(reply);
      if (!Array.isArray(data)) return undefined;
      const entries = objects(data).flatMap(({ id, title, updatedAt }) => entryOf(id, title, updatedAt));
      const hasMore = page < (number(object(pagination).pages) ?? 1);
      return { entries, next: hasMore ? pageOf(endpoint, page + 1) : undefined };
    },
  };
}

/** The server tells the user by the token. It has no route to rename or to delete. */
export function inkeepList({ endpoint }: Config): ListSource {
  return { firstPage: pageOf(endpoint, 1), isAssumed: true };
}

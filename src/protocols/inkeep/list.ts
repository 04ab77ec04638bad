import type { Config } from '../../model/config.js';
import { entryOf, type Listing, type ListSource, type PageRequest } from '../common/list-source.js';
import { number, object, objects } from '../common/wire.js';
import { conversationsUrl } from './urls.js';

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
function source({ endpoint }: Config): ListSource {
  return { firstPage: pageOf(endpoint, 1), isAssumed: true };
}

export const listing: Listing = { loadsHistory: () => true, source };

import type { Config } from '../../model/config.js';
import { entryOf, type Listing, type ListSource, type PageRequest } from '../common/list-source.js';
import { object, objects, string } from '../common/wire.js';
import { operation } from './operation.js';

const PAGE_SIZE = 50;

function pageOf(config: Config, after?: string): PageRequest {
  return {
    ...operation(config, 'threads.list', { limit: PAGE_SIZE, order: 'desc', after }),
    readPage(reply) {
      const { data, has_more: hasMore, after: cursor } = object(reply);
      if (!Array.isArray(data)) return undefined;
      const entries = objects(data).flatMap(({ id, title, created_at: createdAt }) => entryOf(id, title, createdAt));
      return { entries, next: hasMore ? pageOf(config, string(cursor, entries.at(-1)?.id)) : undefined };
    },
  };
}

function source(config: Config): ListSource {
  return {
    firstPage: pageOf(config),
    givesStartTimes: true,
    changes: {
      rename: (id, title) => operation(config, 'threads.update', { thread_id: id, title }),
      delete: (id) => operation(config, 'threads.delete', { thread_id: id }),
    },
  };
}

export const listing: Listing = { loadsHistory: () => true, source };

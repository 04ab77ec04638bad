import { Chunk } from '../chunks/chunk.js';
import type { ChunkWaiter } from './chunk-waiter.js';

const COMMON = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\xa0', copy: '©', mdash: '—', ndash: '–' }),
);
const table = new Chunk(() => import('./entity-table.js'));

/** A rare name stays as written until the full table has arrived. */
export function decodeEntities(text: string, chunks: ChunkWaiter): string {
  return text.replace(
    /&(?:#(\d{1,7}|x[\da-f]{1,6})|([a-z][a-z\d]{1,31}));/gi,
    (entity, number: string, name?: string) => {
      if (name) return COMMON.get(name) ?? chunks.holdFor(table)?.decodeHTMLStrict(entity) ?? entity;
      const code = Number('0' + number);
      const valid = code && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
      return String.fromCodePoint(valid ? code : 0xfffd);
    },
  );
}

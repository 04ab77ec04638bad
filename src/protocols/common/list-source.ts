import type { Config } from '../../model/config.js';
import type { Json } from '../../model/json.js';
import type { Problem } from '../../model/problem.js';
import type { Request } from '../protocol.js';
import { idOf, string, time } from './wire.js';

/** A conversation as a server lists it. */
export interface Entry {
  id: string;
  title?: string;
  updatedAt?: number;
}

export interface PageRequest extends Pick<Request, 'url' | 'body'> {
  /** Gives nothing for a reply that is not a list. */
  readPage(reply: Json): { entries: Entry[]; next?: PageRequest } | undefined;
}

/** How to ask one server for its conversations, newest first. It does no I/O. */
export interface ListSource {
  firstPage: PageRequest;
  /** The host did not name the route, so a server or a proxy may well lack it. */
  isAssumed?: boolean;
  /** Its times tell when a conversation began, so this browser's own tell more. */
  givesStartTimes?: boolean;
  changes?: {
    rename(id: string, title: string): Request;
    delete(id: string): Request;
  };
}

/** What a page knows of a protocol's conversations, without the protocol itself. A folder's `list.ts` exports one. */
export interface Listing {
  /** Whether the protocol's `history` gives a request under these options. */
  loadsHistory(config: Config): boolean;
  /** The server's own list, if it has one. */
  source?(config: Config): ListSource | undefined;
}

/** What came of a request of a `ListSource`. */
export interface ServerReply {
  value?: Json;
  problem?: Problem;
  /** The problem is that the server has no such thing or route. */
  isMissing?: boolean;
}

/** By code points, so that the cut falls between characters. */
const TITLE = /\S[^]{0,199}/u;

/** One entry, or none for an item without an id. */
export function entryOf(id: Json | undefined, title: Json | undefined, updatedAt: Json | undefined): Entry[] {
  const checkedId = idOf(id);
  if (!checkedId) return [];
  const line = TITLE.exec(string(title) ?? '')?.[0].replace(/\s+/g, ' ');
  const date = new Date(time(updatedAt) ?? NaN);
  return [{ id: checkedId, title: line?.trim(), updatedAt: date.getTime() || undefined }];
}

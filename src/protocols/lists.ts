// The servers' lists of conversations. They are apart from the decoders, since a page reads them and no worker does.
import type { Config } from '../model/config.js';
import type { Listing, ListSource } from './common/list-source.js';
import { routeList } from './common/route-list.js';
import { LISTINGS } from './generated/lists.js';
import { DEFAULT_PROTOCOL, isBuiltIn } from './names.js';

export type { Entry, ListSource, PageRequest, ServerReply } from './common/list-source.js';

/** A host's own protocol is taken to know how to load a conversation. */
const OF_CUSTOM_PROTOCOL: Listing = { loadsHistory: () => true };

function listingOf({ protocol = DEFAULT_PROTOCOL }: Config): Listing | undefined {
  return isBuiltIn(protocol) ? LISTINGS[protocol] : OF_CUSTOM_PROTOCOL;
}

export function listSourceOf(config: Config): ListSource | undefined {
  if (config.routes.conversations) return routeList(config.routes.conversations);
  return listingOf(config)?.source?.(config);
}

/** Whether the server can be asked for a conversation. */
export function loadsHistory(config: Config): boolean {
  return listingOf(config)?.loadsHistory(config) ?? false;
}

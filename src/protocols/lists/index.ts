// The servers' lists of conversations. They are apart from the protocols, since a page reads them and no worker does.
import type { Config } from '../../model/config.js';
import { inkeepList } from './inkeep.js';
import { langgraphList } from './langgraph.js';
import { routeList } from './route.js';
import type { ListSource } from './source.js';

const WITHOUT_HISTORY = ['ag-ui', 'flowai', 'openai', 'openai-responses', 'text', 'zeta-alpha'];

export function listSourceOf(config: Config): ListSource | undefined {
  if (config.routes.conversations) return routeList(config.routes.conversations);
  if (config.protocol === 'inkeep') return inkeepList(config);
  if (config.protocol === 'langgraph') return langgraphList(config);
  return undefined;
}

/** Whether the server can be asked for a conversation. A host's own protocol is taken to know how. */
export function loadsHistory({ protocol = '', routes }: Config): boolean {
  if (protocol === 'ai-sdk') return !!routes.history;
  return !WITHOUT_HISTORY.includes(protocol);
}

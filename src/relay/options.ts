import { toEndpoint, toRoutes } from '../client/options/checks.js';
import { scopeOf } from '../engine/wire/scopes.js';
import { DEFAULT_LIMITS, type Config, type Limits } from '../model/config.js';
import { AgentChatError } from '../model/problem.js';
import { RELAY } from '../model/relay.js';

/** What a durable transport or connection takes beside the options of the one that it replaces. */
export interface DurableOptions {
  /** Separates what is stored for different signed-in people. */
  user?: string;
  /** The worker's URL, or `off`. By default, the one in the bundle, or else `/agent-chat-sw.js`. */
  worker?: string;
  /** URL templates with the placeholder `{conversationId}`. `resume` replays a run, and `cancel` hears of a Stop. */
  routes?: { resume?: string; cancel?: string };
  /** The server runs a request only once for each `Idempotency-Key`, so one that may have arrived can be repeated. */
  idempotent?: boolean;
  /** Erases any user's conversations that have not changed for this many days. Without it, none expires. */
  keepDays?: number;
}

/** Where one user's conversations with one endpoint are, and how a page reaches them. */
export interface Place {
  config: Config;
  worker?: string;
  keepDays?: number;
  /** For a request that this page has not built itself. */
  headers(): Promise<HeadersInit | undefined>;
}

const MIB = 2 ** 20;

/** The interfaces' own transports have no limits, so these only keep a broken server from filling the disk. */
const LIMITS: Limits = { ...DEFAULT_LIMITS, frame: 32 * MIB, run: 128 * MIB, depth: 512 };

export function placeOf(url: string, options: DurableOptions, headers: Place['headers']): Place {
  const { user, worker, routes, idempotent = false, keepDays } = options;
  if (user && typeof user !== 'string') throw new AgentChatError('config', 'user is not a string. Give an id as text.');
  const endpoint = new URL(toEndpoint(url));
  // An <agent-chat> on the same endpoint could not show these conversations, so they have a scope of their own.
  endpoint.hash = RELAY;
  const config: Config = {
    endpoint: endpoint.href,
    protocol: RELAY,
    user,
    routes: toRoutes(routes),
    body: {},
    idempotent,
    operations: false,
    hasHeaders: false,
    limits: LIMITS,
  };
  return { config, worker, keepDays, headers };
}

export function scopeAt({ config }: Place): string {
  return scopeOf(config.endpoint, config.user);
}

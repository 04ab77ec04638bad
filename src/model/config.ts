import type { JsonObject } from './json.js';
import type { Offer } from './offer.js';
import { AgentChatError } from './problem.js';

export const ROUTE_NAMES = [
  'resume',
  'cancel',
  'approval',
  'question',
  'artifact',
  'history',
  'conversations',
  'live',
  'app',
] as const;

/** URL templates, with the placeholders `{conversationId}`, `{messageId}` and `{id}`. */
export type Routes = Partial<Record<(typeof ROUTE_NAMES)[number], string>>;

export interface Limits {
  /** Characters in one event from the server, or in one line of a reply that comes as lines. */
  frame: number;
  /** Characters of content kept for one run. */
  run: number;
  /** Levels of nesting in JSON, Markdown and calls within calls. */
  depth: number;
  /** Bytes of one typed message. */
  message: number;
  /** Bytes of one attachment. */
  attachment: number;
  /** Pixels on the long side of a picture from the composer. A larger one is scaled down, a narrow one less so. 0 keeps originals. */
  image: number;
  /** Unsent messages in one conversation. */
  queue: number;
  /** Milliseconds that a stream may be silent before it counts as stalled. */
  stall: number;
  /** Milliseconds that a message or a decision may wait unsent, and still go by itself. */
  unsent: number;
  /** Rounds of page tools in one answer. Retry allows as many again. */
  steps: number;
  /** Events that `routes.live` may send in a minute. */
  live: number;
}

const MIB = 2 ** 20;

export const DEFAULT_LIMITS: Limits = {
  frame: 8 * MIB,
  run: 32 * MIB,
  depth: 64,
  message: MIB,
  attachment: 20 * MIB,
  image: 2048,
  queue: 100,
  stall: 45_000,
  unsent: 86_400_000,
  steps: 25,
  live: 1000,
};

export function limitError(what: string, name: keyof Limits, limits: Limits): AgentChatError {
  const value = limits[name];
  const amount = value % MIB ? value : `${value / MIB} MiB`;
  return new AgentChatError(
    'limit',
    `${what} is over the ${name} limit of ${amount}. Send less, or raise limits.${name}.`,
  );
}

/** All that an engine needs to make requests. It is stored with unsent work, so it holds no credentials. */
export interface Config {
  /** Absolute, as are the routes. */
  endpoint: string;
  /** Without it, the default protocol. */
  protocol?: string;
  /** The host's name for the signed-in person. */
  user?: string;
  routes: Routes;
  body: JsonObject;
  idempotent: boolean;
  operations: boolean;
  credentials?: 'omit' | 'same-origin' | 'include';
  /** The host set `headers`, so a page must be asked for them before a request. */
  hasHeaders: boolean;
  limits: Limits;
  /** A page listens for the outcomes of runs. */
  wantsOutcomes?: boolean;
  /** The page's tools and context, as they were when it asked for this request. */
  offer?: Offer;
}

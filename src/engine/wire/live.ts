// What pages and engines tell each other about `routes.live`.
import type { Config } from '../../model/config.js';
import type { Problem } from '../../model/problem.js';
import type { Author } from '../../model/unasked.js';

/** A page's wish to hear of a conversation. It lapses unless the page repeats it. */
export interface Subscription {
  conversationId: string;
  client: string;
  config: Config;
  isVisible: boolean;
  /** The page is new, or the server may have more to say than before, so the next request need not wait. */
  isFresh: boolean;
}

export interface Line {
  /** `down` is tried again by itself. `ended` waits for a fresh subscription. */
  state: 'up' | 'down' | 'ended';
  problem?: Problem;
  /** It ended because another user's page has come. */
  isDisplaced?: boolean;
}

export type LiveBroadcast =
  /** The server's history may have more in it. */
  | { type: 'history-changed'; conversationId: string }
  | { type: 'line'; conversationId: string; line: Line }
  | { type: 'typing'; conversationId: string; author?: Author }
  /** For the engine that listens, from one that does not. */
  | { type: 'subscribed'; subscription: Subscription }
  | { type: 'unsubscribed'; client: string; conversationId: string };

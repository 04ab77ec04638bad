// What is stored of the tools that a page offers, and of their calls. A page's functions never are.
import type { Json, JsonObject } from './json.js';

/** A page's tool, as the agent is told of it. */
export interface OfferedTool {
  name: string;
  description: string;
  /** A JSON Schema. */
  inputSchema: JsonObject;
}

/** What visitors and the page's own code call a tool. The agent is not offered these. */
export interface ToolNames {
  /** The name that the agent is told. */
  name: string;
  /** The page's name for it, if that is another. */
  ownName?: string;
  title?: string;
}

/** What a page gives with a request. */
export interface Offer {
  tools: OfferedTool[];
  names?: ToolNames[];
  context?: Json;
  /** All of its tools came with `siteTools`, so the next page need set no `tools`. */
  hasOnlySiteTools?: boolean;
  /** The browser said that it had no network. */
  isOffline?: boolean;
  /** The tab that is first to run the calls. */
  tab: string;
}

export interface Claimant {
  /** The chat that runs the call, and its tab. */
  client: string;
  tab: string;
  /** The call may run again if that page goes away. */
  isRepeatable?: boolean;
  /** If that page goes away, the next page of its tab gives the result. */
  spansPages?: boolean;
}

/** How far a page's call has got. It is open for as long as its status is `running`. */
export interface PageProgress {
  /** Counted from 1 within the answer. The calls of one round go back together. */
  round: number;
  claimant?: Claimant;
  /** No open page offers its tool. */
  isUnattended?: boolean;
  /** It waits for the network, to begin or to go to its page. */
  isOffline?: boolean;
  /** The agent answered while the browser said that it had no network, as on localhost, so that is no reason to wait. */
  worksOffline?: boolean;
  /** What its tool's `describe` made of the input. */
  description?: string;
  /** Fewer words, for the call's own line. */
  summary?: string;
  /** What requests carry in the place of its result, once a later call has a brief too. */
  brief?: string;
}

/** A call has sent its tab to another page, whose tools and context the next request waits for. */
export interface Navigation {
  /** The page that is left. It is empty if the page stays, and has only its offer still to give. */
  from: string;
  hadContext: boolean;
  until: number;
}

/** What a page does about a call. */
export type CallStep =
  | { op: 'claim'; callId: string; claimant: Claimant; needsApproval?: boolean; description?: string; summary?: string }
  /** Takes back the claim of `client`. */
  | { op: 'release'; callId: string; client: string }
  /** With `leaves`, the request waits for `arrive`. It is the `from` of a `Navigation`. */
  | { op: 'result'; callId: string; client: string; output?: Json; error?: string; brief?: string; leaves?: string }
  | { op: 'unattended'; callId: string }
  /** An engine that does not know this step changes nothing for it. */
  | { op: 'offline'; callId: string }
  /** The page after a navigation has given its tools and context. */
  | { op: 'arrive' };

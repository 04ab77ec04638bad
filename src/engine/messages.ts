import type { Change } from '../model/change.js';
import type { Config } from '../model/config.js';
import type { DirectCall, Turn } from '../model/conversation.js';
import type { RunEvent } from '../model/events.js';
import type { Json } from '../model/json.js';
import type { Part } from '../model/parts.js';
import type { Problem } from '../model/problem.js';
import type { CancelTarget } from '../protocols/protocol.js';

/** Raise it with any change to these messages that an older page or engine would misread. */
export const WIRE_VERSION = 1;

export type Phase = 'sending' | 'streaming' | 'stalled' | 'reconnecting' | 'offline';

/** What is known about a conversation without reading its turns. */
export interface Head {
  /** The endpoint and user that it belongs to. */
  scope: string;
  id: string;
  /** Counts commits, so that a page can tell that it missed one. */
  rev: number;
  title?: string;
  updatedAt: number;
  /** What its connection is doing. */
  phase?: Phase;
  /** There is work that needs an engine. */
  busy?: boolean;
  /** The order of the oldest turn that is not settled. Opening reads back to it. */
  firstOpen?: number;
  /** Something that a person wrote has not reached the server. */
  unsent?: boolean;
  /** The last request got no answer. */
  unreachable?: boolean;
  /** Why the conversation lives in memory only. */
  unsaved?: string;
}

/** The newest turns of a conversation, at one revision. */
export interface View {
  head: Head;
  turns: Turn[];
  hasOlder: boolean;
}

/** A new or replaced turn, changes to one, or its removal. */
export type Edit = { id: string; turn?: Turn; changes?: Change[] };

export interface Commit {
  type: 'commit';
  head: Head;
  edits: Edit[];
  events: RunEvent[];
  problems: Problem[];
  /** Turns were reordered, so pages read the conversation again. */
  reset?: boolean;
}

export interface Capabilities {
  /** The media types that a message can carry. */
  attachments: string[];
  regenerate: boolean;
  cancelCalls: boolean;
}

export type Decision = { approved: boolean; reason?: string } | { answer: string };

/** Commands that change a conversation. Each is safe to repeat. */
export type Mutation =
  | { type: 'send'; turnId: string; parts?: Part[]; direct?: DirectCall }
  | { type: 'stop' | 'retry' | 'regenerate' | 'withdraw'; turnId: string }
  /** `isAgain` if the card showed that an earlier decision was not confirmed. */
  | { type: 'decide'; turnId: string; partId: string; decision: Decision; isAgain?: boolean }
  | { type: 'cancel-call'; turnId: string; callId: string }
  | { type: 'rename'; title: string };

export type Query =
  | { type: 'hello' }
  /** `from` keeps turns that the page has loaded. `unsaved` hands back what only the page still has. */
  | { type: 'open'; from?: { id: string; order?: number }; unsaved?: View; keepDays?: number }
  | { type: 'older'; before: number; count: number }
  /** Restarts the work of these conversations if their engine has died. `unsaved` names one that must be opened instead. */
  | { type: 'wake'; conversations: string[]; unsaved?: string }
  | { type: 'list' }
  | { type: 'select' }
  | { type: 'delete' }
  | { type: 'clear' }
  | { type: 'cancel'; target: CancelTarget }
  | { type: 'active-calls' };

export interface Envelope {
  version: number;
  /** The same for every repetition of one command. */
  id: string;
  client: string;
  scope: string;
  /** Without it, the current conversation. */
  conversationId?: string;
  /** The page shows this conversation. A mutation that finds none changes nothing, and gives revision 0. */
  isKnown?: boolean;
  config: Config;
  online: boolean;
  /** The client wants events with their wire payloads. */
  listening: boolean;
}

export type Command<Body = Mutation | Query> = Envelope & Body;

export interface Results extends Record<Mutation['type'], Head> {
  hello: { version: number; knowsProtocol: boolean };
  open: { view?: View; capabilities: Capabilities; busy: string[]; problems: Problem[] };
  older: { turns: Turn[]; hasOlder: boolean };
  wake: Head[];
  list: Head[];
  select: string;
  delete: void;
  clear: void;
  cancel: Json;
  'active-calls': string[];
}

export type Reply = { result?: unknown; problem?: Problem; /** The engine speaks another version. */ mismatch?: true };

/** What pages and engines of one scope tell each other. */
export type Broadcast =
  | Commit
  | { type: 'selected'; conversationId: string }
  /** Without an id, every conversation is gone. */
  | { type: 'erased'; conversationId?: string }
  | { type: 'hurry' }
  | { type: 'listen'; client: string; listening: boolean }
  /** `client` is asked first, then all. With `last`, a page that has no headers says so. */
  | { type: 'need-headers'; id: string; client?: string; last: boolean }
  | { type: 'headers'; id: string; headers?: Record<string, string>; error?: string }
  | { type: 'forward'; command: Command<Mutation> }
  | { type: 'forwarded'; id: string; reply: Reply };

export interface Channel {
  post(message: Broadcast): void;
  close(): void;
}

/** Joins a scope's channel. A member does not hear itself. */
export type OpenChannel = (scope: string, listener: (message: Broadcast) => void) => Channel;

export const openBroadcastChannel: OpenChannel = (scope, listener) => {
  const channel = new BroadcastChannel(`agent-chat ${WIRE_VERSION} ${scope}`);
  channel.onmessage = (event: MessageEvent<Broadcast>) => listener(event.data);
  return { post: (message) => channel.postMessage(message), close: () => channel.close() };
};

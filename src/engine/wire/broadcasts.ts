import type { Problem } from '../../model/problem.js';
import { WIRE_VERSION, type Command, type Mutation, type Reply } from './commands.js';
import type { LiveBroadcast } from './live.js';
import type { Commit } from './view.js';

/** What pages and engines of one scope tell each other. A member ignores a type that it does not know. */
export type Broadcast =
  | Commit
  | LiveBroadcast
  /** Another user's page has come. */
  | { type: 'displaced' }
  | { type: 'selected'; conversationId: string }
  /** Without an id, every conversation is gone. */
  | { type: 'erased'; conversationId?: string }
  /** A page has changed the list of conversations in a way that no commit tells. */
  | { type: 'list' }
  /** A failure that no commit and no reply tells of. */
  | { type: 'problem'; problem: Problem }
  /** Runs have ended that no page has been told of. */
  | { type: 'outcomes' }
  | { type: 'hurry' }
  | { type: 'listen'; client: string; listening: boolean }
  /** `client` is asked first, then all pages of the conversation. With `last`, a page that has no headers says so. */
  | { type: 'need-headers'; id: string; conversationId?: string; isShared?: boolean; client?: string; last: boolean }
  /** The answer to the question with this id is being prepared. */
  | { type: 'coming'; id: string }
  | { type: 'headers'; id: string; headers?: Record<string, string>; error?: string }
  /** For the engine that owns the conversation. */
  | { type: 'forward'; command: Command<Mutation> }
  /** As `forward`, for a command that is newer than the first release. Only an owner that knows the command replies. */
  | { type: 'offer'; command: Command<Mutation> }
  /** Asks the owner that took the command with this id whether it is still `coming`. */
  | { type: 'awaiting'; id: string }
  | { type: 'forwarded'; id: string; reply: Reply };

export type BroadcastOf<Type extends Broadcast['type']> = Broadcast & { type: Type };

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

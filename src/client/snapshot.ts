import type { Capabilities } from '../engine/wire/commands.js';
import type { ChatMessage, ChatStatus } from './messages.js';
import type { RunsIn } from './transport/home.js';

/** What a chat shows at one moment. It is the same object until one of its values changes. */
export interface ChatSnapshot {
  messages: ChatMessage[];
  status: ChatStatus;
  conversationId: string | undefined;
  hasOlder: boolean;
  capabilities: Capabilities | undefined;
  runsIn: RunsIn | undefined;
}

const snapshots = new WeakMap<object, ChatSnapshot>();

/** The chat's last snapshot, unless this one differs from it. */
export function keepIfSame(chat: object, fresh: ChatSnapshot): ChatSnapshot {
  const old = snapshots.get(chat);
  const names = Object.keys(fresh) as (keyof ChatSnapshot)[];
  if (old && names.every((name) => old[name] === fresh[name])) return old;
  snapshots.set(chat, fresh);
  return fresh;
}

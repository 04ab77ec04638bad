import { openBroadcastChannel, type Broadcast, type OpenChannel } from '../engine/messages.js';

const members = new Set<{ scope: string; listener: (message: Broadcast) => void }>();

/** For a page that has no origin to share, or may not use its storage. Only its own engine is there to hear. */
const openLocalChannel: OpenChannel = (scope, listener) => {
  const self = { scope, listener };
  members.add(self);
  return {
    post(message) {
      for (const member of members) {
        if (member === self || member.scope !== scope) continue;
        const copy = structuredClone(message);
        queueMicrotask(() => members.has(member) && member.listener(copy));
      }
    },
    close: () => void members.delete(self),
  };
};

export const openChannel: OpenChannel = (scope, listener) => {
  try {
    if (origin !== 'null') return openBroadcastChannel(scope, listener);
  } catch {
    // Firefox refuses a channel where storage is blocked.
  }
  return openLocalChannel(scope, listener);
};

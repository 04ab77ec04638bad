// A page in the back/forward cache hears no news. This tells it afterwards whether its conversation was erased.
import type { OpenChannel } from '../../engine/wire/broadcasts.js';
import { newId } from '../../model/conversation.js';
import { conversationKey, recall, remember } from '../memory.js';

/** Only erasures go on this channel, since any message on it evicts a cached page. */
const channelOf = (scope: string): string => `${scope} erasures`;

export function announceErasure(openChannel: OpenChannel, scope: string, conversationId?: string): void {
  const channel = openChannel(channelOf(scope), () => undefined);
  channel.post({ type: 'erased', conversationId });
  channel.close();
}

/** Returns the way to stop watching, which tells whether the conversation was erased. */
export function watchForErasure(openChannel: OpenChannel, scope: string, conversationId?: string): () => boolean {
  // An erasure takes this token along with the draft.
  const key = `${conversationKey(scope, conversationId)}cached`;
  const token = recall('local', key) ?? newId();
  remember('local', key, token);
  if (recall('local', key) === token) return () => recall('local', key) !== token;

  let isErased = false;
  const channel = openChannel(channelOf(scope), (message) => {
    isErased ||= message.type === 'erased' && (message.conversationId ?? conversationId) === conversationId;
  });
  return () => {
    channel.close();
    return isErased;
  };
}

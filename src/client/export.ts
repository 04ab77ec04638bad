import type { Turn } from '../model/conversation.js';
import { allKeys, shownKey, withFilesOf } from '../model/versions.js';
import type { Follower } from './follower/follower.js';
import { messagesOf, type ChatMessage } from './messages.js';

/** A message of an exported conversation. */
export interface ExportedMessage extends ChatMessage {
  /** On a person's message: each version that is not shown, from that message to the conversation's end. */
  otherVersions?: ExportedMessage[][];
}

/** Every message of a stored conversation, with every version. */
export async function exportConversation(
  { link, commands }: Follower,
  conversationId: string,
): Promise<ExportedMessage[]> {
  async function otherVersionsOf(turn: Turn): Promise<ExportedMessage[][]> {
    const { versions } = turn;
    const others = [];
    for (const key of versions ? allKeys(versions).filter((key) => key !== shownKey(versions)) : []) {
      const hidden = await link.ask({ type: 'version', key }, conversationId);
      others.push(await exported(withFilesOf(turn, hidden)));
    }
    return others;
  }

  async function exported(turns: Turn[]): Promise<ExportedMessage[]> {
    const messages: ExportedMessage[] = [];
    for (const turn of turns) {
      const otherVersions = await otherVersionsOf(turn);
      const [first, ...rest] = messagesOf([turn]);
      if (first) messages.push(otherVersions.length ? { ...first, otherVersions } : first, ...rest);
    }
    return messages;
  }

  return commands.inOrder(async () => {
    const { turns } = await link.ask({ type: 'older', before: Infinity, count: Infinity }, conversationId);
    return exported(turns);
  });
}

// A page's side of edits and versions.
import { limitError } from '../model/config.js';
import { isLive, newId, type Turn } from '../model/conversation.js';
import { AgentChatError } from '../model/problem.js';
import { keysOfAnswers, keysOfEdits, versionsOf } from '../model/versions.js';
import type { Chat } from './chat.js';
import { turnWithMessage } from './messages.js';

/** How long the cancel of a stopped answer gets to reach the server, before an edit is refused. */
const CANCEL_LIMIT = 5000;

function turnsFrom({ turns }: Chat, first: Turn): Turn[] {
  return turns.filter(({ order }) => order >= first.order);
}

function checkText(chat: Chat, { user }: Turn, text: string): void {
  const hasFiles = user!.parts.some(({ type }) => type === 'file');
  if (typeof text !== 'string' || (!text.trim() && !hasFiles)) {
    throw new AgentChatError('config', 'There is nothing to send. Pass the text of the message.');
  }
  if (new Blob([text]).size > chat.limits.message) throw limitError('The message', 'message', chat.limits);
}

function untilCancelled(chat: Chat, first: Turn): Promise<void> {
  const isAtRest = (): boolean => !turnsFrom(chat, first).some(({ actions }) => actions?.length);
  if (isAtRest()) return Promise.resolve();
  return new Promise((resolve) => {
    const end = (): void => {
      stopWaiting();
      stopListening();
      resolve();
    };
    const stopWaiting = chat.platform.clock.after(CANCEL_LIMIT, end);
    const stopListening = chat.on('change', () => isAtRest() && end());
  });
}

/** Stops whatever is under way from that message on, and asks again in other words. Resolves with the new id. */
export async function edit(chat: Chat, messageId: string, text: string): Promise<string> {
  const id = newId();
  await chat.mutate(async (turns) => {
    const turn = turnWithMessage(turns, messageId);
    if (turn.user?.id !== messageId) {
      throw new AgentChatError('config', `"${messageId}" is not a person's message. Use regenerate for an answer.`);
    }
    checkText(chat, turn, text);
    // Where the engine is going to refuse the edit, nothing is stopped for it.
    const live = chat.capabilities?.versions ? turnsFrom(chat, turn).filter(isLive) : [];
    // The last goes first, or a queued message would leave as soon as the answer before it has stopped.
    for (const { id: turnId } of live.reverse()) await chat.follower.mutate({ type: 'stop', turnId });
    await untilCancelled(chat, turn);
    return { type: 'edit', turnId: turn.id, newId: id, text };
  });
  return id;
}

export function selectVersion(chat: Chat, messageId: string, index: number): Promise<void> {
  return chat.mutate(async (turns) => {
    const turn = turnWithMessage(turns, messageId);
    const versions = versionsOf(turn);
    const keys = turn.user?.id === messageId ? keysOfEdits(versions) : keysOfAnswers(versions);
    const key = Number.isInteger(index) ? keys[index] : undefined;
    if (!key) {
      throw new AgentChatError(
        'config',
        `The message has no version ${index}. Pass an index from 0 to ${keys.length - 1}.`,
      );
    }
    await untilCancelled(chat, turn);
    return { type: 'select-version', turnId: turn.id, key };
  });
}

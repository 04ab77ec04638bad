// What a person did to a server's conversation that the server was not told. `clear()` erases it with the scope.
import { AgentChatError } from '../../model/problem.js';
import { conversationKey, recall, remember } from '../memory.js';

export interface Mark {
  title?: string;
  isDeleted?: boolean;
}

const titleKey = (scope: string, id: string): string => `${conversationKey(scope, id)}title`;

/** Not under the conversation's key, which every tab empties when it hears of the deletion. */
const deletedKey = (scope: string, id: string): string => `${scope}deleted ${JSON.stringify(id)}`;

export function markOf(scope: string, id: string): Mark {
  return { title: recall('local', titleKey(scope, id)), isDeleted: !!recall('local', deletedKey(scope, id)) };
}

export function markTitle(scope: string, id: string, title: string | undefined): void {
  remember('local', titleKey(scope, id), title);
}

export function markDeleted(scope: string, id: string, isDeleted: boolean): void {
  remember('local', deletedKey(scope, id), isDeleted ? 'yes' : undefined);
}

export function unmarkedError(): AgentChatError {
  const remedy = 'Allow this site to store data, or free some space.';
  return new AgentChatError('storage', `The change to the list could not be saved in this browser. ${remedy}`);
}

// The methods of `Chat` that need the list's code. Each takes its place among the page's commands before that loads.
import { Chunk } from '../../chunks/chunk.js';
import type { ChatCore } from '../core.js';
import { checkId } from './checks.js';
import type { ConversationList, ConversationSummary } from './list.js';

const listChunk = new Chunk(() => import('./list.js'));

/** The list is that of the user at the time of the call. */
function withList<Result>(
  core: ChatCore,
  use: (list: ConversationList) => Promise<Result>,
  prepare?: (list: ConversationList) => Promise<void>,
): Promise<Result> {
  const { follower } = core;
  async function load(): Promise<ConversationList> {
    const { ConversationList } = await listChunk.load();
    const list = new ConversationList(core, follower);
    await prepare?.(list);
    return list;
  }
  return follower.commands.keepPlace(load, use);
}

export async function listConversations(core: ChatCore, limit?: number): Promise<ConversationSummary[]> {
  return withList(core, (list) => list.summaries(limit, (problem) => core.report(problem)));
}

export async function openConversation(core: ChatCore, id: string): Promise<void> {
  checkId(id);
  // A chat that names its conversation follows the other one at once, so that the next call is about that.
  const shown = core.follower.pinned ? core.showConversation(id) : undefined;
  const show = (): Promise<void> => shown ?? core.showConversation(id);
  await withList(core, show, (list) => list.prepareToOpen(id));
}

export async function renameConversation(core: ChatCore, id: string, title: string): Promise<void> {
  await withList(
    core,
    (list) => list.rename(id, title),
    (list) => list.prepareToChange(),
  );
}

export async function deleteConversation(core: ChatCore, id: string): Promise<void> {
  await withList(
    core,
    (list) => list.delete(id),
    (list) => list.prepareToChange(),
  );
}

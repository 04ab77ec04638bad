// A page's side of edits and versions.
import { isLive, newId, type Turn } from '../model/conversation.js';
import { AgentChatError } from '../model/problem.js';
import { countFixed } from '../model/unasked.js';
import { keysOfAnswers, keysOfEdits, versionsOf } from '../model/versions.js';
import { checkText } from './compose.js';
import type { ChatCore } from './core.js';
import type { Follower } from './follower/follower.js';
import { turnWithMessage } from './messages.js';

/** How long the cancel of a stopped answer gets to reach the server, before an edit is refused. */
const CANCEL_LIMIT = 5000;

function turnsFrom({ view }: Follower, first: Turn): Turn[] {
  return view?.turns.filter(({ order }) => order >= first.order) ?? [];
}

function untilCancelled(core: ChatCore, first: Turn): Promise<void> {
  const isAtRest = (): boolean => !turnsFrom(core.follower, first).some(({ actions }) => actions?.length);
  if (isAtRest()) return Promise.resolve();
  return new Promise((resolve) => {
    const end = (): void => {
      stopWaiting();
      stopListening();
      resolve();
    };
    const stopWaiting = core.platform.clock.after(CANCEL_LIMIT, end);
    const stopListening = core.on('change', () => isAtRest() && end());
  });
}

/** Stops whatever is under way from that message on, and asks again in other words. Resolves with the new id. */
export async function edit(core: ChatCore, messageId: string, text: string): Promise<string> {
  const id = newId();
  const { follower } = core;
  await follower.commands.mutateInOrder(async (turns) => {
    const turn = turnWithMessage(turns, messageId);
    if (turn.user?.id !== messageId) {
      throw new AgentChatError('config', `"${messageId}" is not a person's message. Use regenerate for an answer.`);
    }
    const hasFiles = turn.user.parts.some(({ type }) => type === 'file');
    checkText(text, hasFiles, follower.config.limits);
    // Where the engine is going to refuse the edit, nothing is stopped for it.
    const isFixed = turns.indexOf(turn) < countFixed(turns, follower.view?.head.person);
    const live = follower.capabilities?.versions && !isFixed ? turnsFrom(follower, turn).filter(isLive) : [];
    // The last goes first, or a queued message would leave as soon as the answer before it has stopped.
    for (const { id: turnId } of live.reverse()) await follower.commands.mutate({ type: 'stop', turnId });
    await untilCancelled(core, turn);
    return { type: 'edit', turnId: turn.id, newId: id, text };
  });
  return id;
}

export async function selectVersion(core: ChatCore, messageId: string, index: number): Promise<void> {
  await core.follower.commands.mutateInOrder(async (turns) => {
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
    await untilCancelled(core, turn);
    return { type: 'select-version', turnId: turn.id, key };
  });
}

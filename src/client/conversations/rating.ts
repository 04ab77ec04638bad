import type { ChatCore } from '../core.js';

/** Tells the server of a rating, where its protocol has a request for that. None has one to take a rating back. */
export async function passOnRating(core: ChatCore, messageId: string, value: 'up' | 'down' | null): Promise<void> {
  const follower = core.currentFollower;
  if (!value || !follower?.capabilities?.ratings) return;
  await follower.commands.mutateInOrder((turns) => {
    const turn = turns.findLast(({ answer }) => answer?.id === messageId);
    return turn && { type: 'rate', turnId: turn.id, value };
  });
}

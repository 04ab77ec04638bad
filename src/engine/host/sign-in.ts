// Gives an endpoint's anonymous conversations to the user who has just signed in.
import { MOST_HOLD_OFFERS } from '../../compat/commands.js';
import { newId } from '../../model/conversation.js';
import { AgentChatError } from '../../model/problem.js';
import type { Scheduler } from '../drive/scheduler.js';
import type { CommandOf } from '../wire/commands.js';
import { scopeOf } from '../wire/scopes.js';
import type { Head } from '../wire/view.js';
import type { Scope } from './scope.js';

/** Carried out by the engine that owns the conversation, so that a stream which it is reading goes on. */
export function move(from: Scope, scheduler: Scheduler, { to, config }: CommandOf<'move'>): Promise<Head> {
  const { journal } = scheduler;
  const { id } = journal.head;
  // An earlier repetition of the command has moved it.
  if (!journal.head.rev) return Promise.resolve(journal.told);
  return scheduler.moveWith(config, () =>
    from.enter(to, async (heir) => {
      // A host that names its conversations can have given this user one of the same name, which must stay.
      const isTaken = (await heir.catalog.head(id)).rev > 0;
      await from.ownership.give(scheduler, heir.ownership, isTaken ? newId() : id);
      heir.peers.post({ type: 'list' });
      return journal.told;
    }),
  );
}

/** Resolves with whether it has moved. An owner of an earlier release never answers, but lets go when its work is done. */
async function askToMove(
  anonymous: Scope,
  cause: CommandOf<'inherit'>,
  id: string,
  mostTries: number,
): Promise<boolean> {
  const command = { ...cause, type: 'move', id: newId(), scope: anonymous.store.scope, to: cause.scope } as const;
  const reply = await anonymous.offer(id, command, mostTries);
  if (reply?.problem) throw new AgentChatError(reply.problem.code, reply.problem.message);
  return !!reply;
}

async function moveAll(
  anonymous: Scope,
  heir: Scope,
  cause: CommandOf<'inherit'>,
  mostTries: number,
): Promise<boolean> {
  const current = await anonymous.catalog.current();
  const heads = await anonymous.catalog.heads();
  let isWhole = true;
  for (const { id } of heads) {
    if (await askToMove(anonymous, cause, id, mostTries)) anonymous.catalog.erased(id);
    else isWhole = false;
  }
  if (!isWhole) return false;
  if (current) await heir.catalog.select(current);
  const hasMovedDrafts = await anonymous.store.moveRest(heir.store).catch(anonymous.catalog.excuseUnread);
  if (current || heads.length || hasMovedDrafts) anonymous.catalog.erased();
  return true;
}

export async function inherit(heir: Scope, command: CommandOf<'inherit'>): Promise<void> {
  const moveAllWithin = (mostTries: number): Promise<boolean> =>
    heir.enter(scopeOf(command.config.endpoint), (anonymous) => moveAll(anonymous, heir, command, mostTries));
  if (!(await moveAllWithin(MOST_HOLD_OFFERS))) heir.inBackground(() => moveAllWithin(Infinity));
}

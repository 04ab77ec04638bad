// Gives an endpoint's anonymous conversations to the user who has just signed in.
import { MOST_HOLD_OFFERS } from '../../compat/commands.js';
import { newId } from '../../model/conversation.js';
import { AgentChatError } from '../../model/problem.js';
import type { Scheduler } from '../drive/scheduler.js';
import type { CommandOf } from '../wire/commands.js';
import { scopeOf } from '../wire/scopes.js';
import type { Head } from '../wire/view.js';
import type { Scope } from './scope.js';

/** An anonymous tab can begin a conversation during the move. One that cannot be moved must not keep it going. */
const MOST_ROUNDS = 3;

/** Carried out by the engine that owns the conversation, so that a stream which it is reading goes on. */
export function move(from: Scope, scheduler: Scheduler, { to, config }: CommandOf<'move'>): Promise<Head> {
  const { journal } = scheduler;
  const { id } = journal.head;
  // An earlier repetition of the command has moved it.
  if (!journal.head.rev && !journal.turns.length) return Promise.resolve(journal.told);
  const configs = journal.turns.flatMap((turn) => (turn.run ? { turn, config: turn.run.config } : []));
  return scheduler.moveWith(config, async () => {
    // The work has the heir's options by now, and would start with the headers of an anonymous page.
    journal.setHead({ held: 'user' });
    try {
      await from.enter(to, async (heir) => {
        // A host that names its conversations can have given this user one of the same name, which must stay.
        const isTaken = (await heir.catalog.head(id)).rev > 0;
        await give(from, heir, scheduler, isTaken ? newId() : id);
        heir.peers.post({ type: 'list' });
      });
    } catch (error) {
      // The next anonymous visitor must not send with the heir's `body` or routes.
      for (const { turn, config } of configs) if (turn.run) journal.change(turn, [{ op: 'run', values: { config } }]);
      throw error;
    }
    journal.setHead({ held: undefined });
    return journal.told;
  });
}

async function give(from: Scope, heir: Scope, scheduler: Scheduler, heirsId: string): Promise<void> {
  const { id: conversationId } = scheduler.journal.head;
  // This engine may die right after the write. A page that still had its copy would then hand it back as wiped.
  from.peers.post({ type: 'erased', conversationId });
  try {
    await from.ownership.give(scheduler, heir.ownership, heirsId);
  } catch (error) {
    // It has stayed, so the pages read it again.
    from.peers.post({ type: 'selected', conversationId });
    throw error;
  }
  from.catalog.erased(conversationId);
}

/** The conversations that have a message, even one that is still being stored. */
async function idsIn({ catalog, ownership }: Scope): Promise<string[]> {
  const stored = await catalog.heads();
  const inMemory = ownership.journals.filter(({ turns }) => turns.length).map(({ head }) => head);
  return [...new Set([...stored, ...inMemory].map(({ id }) => id))];
}

/** One passing of the anonymous conversations to the heir. */
class Inheritance {
  #hasMovedAny = false;
  readonly #anonymous: Scope;
  readonly #heir: Scope;
  readonly #cause: CommandOf<'inherit'>;
  readonly #mostTries: number;

  constructor(anonymous: Scope, heir: Scope, cause: CommandOf<'inherit'>, mostTries: number) {
    this.#anonymous = anonymous;
    this.#heir = heir;
    this.#cause = cause;
    this.#mostTries = mostTries;
  }

  /** Resolves with whether everything has moved. */
  async run(): Promise<boolean> {
    const { catalog, displacement, store } = this.#anonymous;
    if (!(await this.#moveConversations())) return false;
    // It has no message yet.
    const current = await catalog.current();
    if (current) await this.#heir.catalog.select(current);
    // It is stored among the rest, and is not true of the heir.
    await displacement.set(false);
    const hasMovedDrafts = await store.moveRest(this.#heir.store).catch(catalog.excuseUnread);
    // The rest may have had the first records of a conversation that has just begun, so that one must follow.
    if (!(await this.#moveConversations())) return false;
    if (current || this.#hasMovedAny || hasMovedDrafts) catalog.erased();
    return true;
  }

  async #moveConversations(): Promise<boolean> {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const ids = await idsIn(this.#anonymous);
      if (!ids.length) break;
      const current = await this.#anonymous.catalog.current();
      let isWhole = true;
      for (const id of ids) {
        if (await this.#askToMove(id)) await this.#noteMoved(id, id === current);
        else isWhole = false;
      }
      if (!isWhole) return false;
    }
    return true;
  }

  /** Resolves with whether it has moved. An owner of an earlier release never answers, but lets go when its work is done. */
  async #askToMove(id: string): Promise<boolean> {
    const scopes = { scope: this.#anonymous.store.scope, to: this.#cause.scope };
    const command = { ...this.#cause, ...scopes, type: 'move', id: newId() } as const;
    const reply = await this.#anonymous.offer(id, command, this.#mostTries);
    if (reply?.problem) throw new AgentChatError(reply.problem.code, reply.problem.message);
    return !!reply;
  }

  async #noteMoved(id: string, isCurrent: boolean): Promise<void> {
    this.#hasMovedAny = true;
    // This tells the heir's pages, and holds also where the store could not take the pointer.
    if (isCurrent) await this.#heir.catalog.select(id);
  }
}

export async function inherit(heir: Scope, command: CommandOf<'inherit'>): Promise<void> {
  const moveAllWithin = (mostTries: number): Promise<boolean> =>
    heir.enter(scopeOf(command.config.endpoint), (from) => new Inheritance(from, heir, command, mostTries).run());
  if (!(await moveAllWithin(MOST_HOLD_OFFERS))) heir.inBackground(() => moveAllWithin(Infinity));
}

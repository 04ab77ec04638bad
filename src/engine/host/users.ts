import { MOST_HOLD_OFFERS } from '../../compat/commands.js';
import { newId } from '../../model/conversation.js';
import { toProblem } from '../../model/problem.js';
import { readHeads } from '../store/store.js';
import { configsOfWork } from '../turn/outbox.js';
import type { Command, CommandOf, Mutation } from '../wire/commands.js';
import type { Environment } from '../wire/environment.js';
import { scopesPrefix } from '../wire/scopes.js';
import type { Head } from '../wire/view.js';
import type { Scope } from './scope.js';

export interface Scopes {
  /** Those that are in this engine's memory. */
  names(): string[];
  enter<Result>(name: string, task: (scope: Scope) => Promise<Result>): Promise<Result>;
}

/** Holds a conversation's work, or lets it go on. */
export function tell(scope: Scope, cause: Command, id: string, type: 'hold' | 'release'): Promise<unknown> {
  const { version, client, config, online } = cause;
  const envelope = { version, client, config, online, id: newId(), scope: scope.store.scope, listening: false };
  const command: Command<Mutation> = { ...envelope, type, isKnown: true };
  return scope.mutate(id, command, MOST_HOLD_OFFERS).catch((error) => {
    // Otherwise the conversation was erased meanwhile, or its owner is of a release that holds nothing.
    if (toProblem(error).code === 'storage') throw error;
  });
}

/**
 * The users of one endpoint. A browser has one set of cookies, which is taken to be that of the user whose page came
 * last. So the work of all others is held until a page of their own comes.
 */
export class Users {
  #arrivals: Promise<unknown> = Promise.resolve();
  readonly #env: Environment;
  readonly #scopes: Scopes;

  constructor(env: Environment, scopes: Scopes) {
    this.#env = env;
    this.#scopes = scopes;
  }

  /** A page has begun to show a user. Resolves with the heads of the other users' conversations that expired. */
  arrive(command: CommandOf<'open'>): Promise<Head[]> {
    // A host that sets `user` late makes two arrivals at once, and the later must win.
    const arrival = this.#arrivals.then(() => this.#arrive(command));
    // The failure is the caller's, and the next arrival still runs.
    this.#arrivals = arrival.catch(() => undefined);
    return arrival;
  }

  async #arrive(command: CommandOf<'open'>): Promise<Head[]> {
    const prefix = scopesPrefix(command.config.endpoint);
    const reading = ({ catalog }: Scope): Promise<Head[] | undefined> =>
      readHeads(this.#env.storage, prefix).catch(catalog.excuseUnread);
    const stored = (await this.#scopes.enter(command.scope, reading)) ?? [];
    const names = new Set([...stored.map(({ scope }) => scope), ...this.#scopes.names()]);
    const expired: Head[] = [];
    for (const name of names) {
      if (name === command.scope) await this.#scopes.enter(name, (scope) => welcome(scope, command));
      else if (name.startsWith(prefix))
        expired.push(...(await this.#scopes.enter(name, (scope) => displace(scope, command))));
    }
    return expired;
  }
}

async function welcome(scope: Scope, command: Command): Promise<void> {
  await scope.displacement.set(false);
  for (const { id, held } of await scope.catalog.heads())
    if (held === 'user') await tell(scope, command, id, 'release');
}

async function displace(scope: Scope, command: CommandOf<'open'>): Promise<Head[]> {
  const { catalog } = scope;
  // Work that has waited this long would no longer go by itself, and its user may never come back.
  const { kept, expired } = await catalog.expire(command.keepDays, command.config.limits.unsent);
  await scope.displacement.set(kept.length > 0);
  scope.listeners.displace();
  scope.peers.post({ type: 'displaced' });
  for (const { id, busy } of kept) {
    const turns = busy ? (await catalog.view(id)).turns : [];
    if (configsOfWork(turns).some(({ hasHeaders }) => !hasHeaders)) await tell(scope, command, id, 'hold');
  }
  return expired;
}

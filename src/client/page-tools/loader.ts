import { Chunk } from '../../chunks/chunk.js';
import type { Mutation } from '../../engine/wire/commands.js';
import type { Config } from '../../model/config.js';
import type { Platform } from '../platform.js';
import type { Following } from './following.js';
import type { Runner, RunnerOwner } from './runner.js';

/** The commands that lead to a request. */
const ASKING: Mutation['type'][] = ['send', 'act', 'retry', 'regenerate', 'edit', 'decide'];

/** Loads the code for page tools once the host sets any, or an answer has to do with them. */
export class ToolLoader {
  #runner?: Runner;
  #isNeeded = false;
  readonly #chunk;
  readonly #platform: Platform;
  readonly #follower: Following;
  readonly #owner: RunnerOwner;

  constructor(platform: Platform, follower: Following, owner: RunnerOwner) {
    this.#platform = platform;
    this.#follower = follower;
    this.#owner = owner;
    this.#chunk = new Chunk(
      () => import('./runner.js'),
      (problem) => owner.problem(problem),
    );
  }

  /** Call it when the tools, the context, the view or the chat's state have changed. */
  readonly attend = (): void => {
    const { view, isActive } = this.#follower;
    this.#isNeeded ||= this.#hasOffer || !!view?.turns.some(({ run }) => run?.config.offer);
    if (!this.#isNeeded) return;
    if (!isActive) this.#chunk.stopWaiting(this.attend);
    const module = isActive ? this.#chunk.get(this.attend) : this.#chunk.module;
    if (!module) return;
    const runner = (this.#runner ??= new module.Runner(this.#platform, this.#follower, this.#owner));
    queueMicrotask(() => void runner.look());
  };

  /** Rejects if the request would have to go without the page's tools or context. */
  async configFor(mutation: Mutation): Promise<Config | undefined> {
    if (!ASKING.includes(mutation.type) || !this.#hasOffer) return undefined;
    try {
      await this.#chunk.load();
    } catch (error) {
      // A decision must not be lost, and it goes with the offer that its turn has. The chunk reports its failure.
      if (mutation.type !== 'decide') throw error;
    }
    return this.#runner?.configFor(mutation);
  }

  get #hasOffer(): boolean {
    const { tools, siteTools, context } = this.#owner.options();
    return !!tools || !!siteTools || !!context;
  }

  erased(conversationId?: string): void {
    this.#runner?.erased(conversationId);
  }
}

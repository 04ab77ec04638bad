import type { Mutation } from '../../engine/wire/commands.js';
import type { Config } from '../../model/config.js';
import type { Turn } from '../../model/conversation.js';
import type { Link } from '../transport/link.js';
import type { Replica } from './replica.js';

/** Gives the options that a command goes with, where they are not the chat's own. */
type ConfigFor = (mutation: Mutation) => Promise<Config | undefined>;

/** A page's commands, which reach the engine in the order in which they were given. */
export class CommandQueue {
  /** The conversations that this page has given work to. */
  readonly commanded = new Set<string>();
  #last: Promise<unknown> = Promise.resolve();
  readonly #link: Link;
  readonly #replica: Replica;
  readonly #configFor: ConfigFor;

  constructor(link: Link, replica: Replica, configFor: ConfigFor) {
    this.#link = link;
    this.#replica = replica;
    this.#configFor = configFor;
  }

  inOrder<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(task);
    // The failure is the caller's, and the next task still runs.
    this.#last = result.catch(() => undefined);
    return result;
  }

  /**
   * For a call that has to prepare first, and then goes on beyond its commands. Those that `start` queues before it
   * returns get the place of this call, and later ones wait only for those.
   */
  async keepPlace<Value, Result>(
    prepare: () => Promise<Value>,
    start: (value: Value) => Promise<Result>,
  ): Promise<Result> {
    const { result } = await this.inOrder(async () => {
      const value = await prepare();
      const later = this.#last;
      this.#last = Promise.resolve();
      const result = new Promise<Result>((resolve) => resolve(start(value)));
      const queued = this.#last;
      this.#last = later;
      // The failure is the caller's, who gets it only after this wait.
      result.catch(() => undefined);
      await queued;
      return { result };
    });
    return result;
  }

  /** Lets the commands go first that the chat was given while it followed another conversation. */
  comeAfter(earlier: CommandQueue): void {
    this.#last = earlier.#last;
  }

  /** `build` sees the turns as they are once all earlier commands are done. */
  mutateInOrder(build: (turns: readonly Turn[]) => Promise<Mutation> | Mutation | undefined): Promise<void> {
    return this.inOrder(async () => {
      await this.#replica.opened();
      const mutation = await build(this.#replica.view?.turns ?? []);
      if (mutation) await this.mutate(mutation);
    });
  }

  /** Resolves once the change is stored and the view shows it. It does not wait for its turn. */
  async mutate(body: Mutation, isRepeat = false): Promise<void> {
    const replica = this.#replica;
    // A restarted engine has forgotten what was not saved, and opening hands it back.
    if (replica.view?.head.unsaved) await replica.open();
    else await replica.opened();
    const config = await this.#configFor(body);
    const isKnown = !isRepeat && !!replica.view?.head.rev;
    // The command names its conversation, since another one may be current by the time that it is repeated.
    const conversationId = replica.conversationId ?? (await this.#link.ask({ type: 'select' }));
    this.commanded.add(conversationId);
    const command = { ...body, ...(config && { config }), isKnown, isPinned: !!replica.pinned };
    const head = await this.#link.ask(command, conversationId);
    if (isKnown && !head.rev) {
      await replica.handBack();
      return this.mutate(body, true);
    }
    await replica.reach(head);
  }
}

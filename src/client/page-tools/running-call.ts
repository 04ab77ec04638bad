import { waitFor, type Clock } from '../../engine/wire/clock.js';
import type { Config } from '../../model/config.js';
import type { CallStep } from '../../model/offer.js';
import { nextCall, type PageCall } from '../../model/page-calls.js';
import { toProblem } from '../../model/problem.js';
import { conversationKey } from '../memory.js';
import { execute, type Outcome } from './execute.js';
import type { Following } from './following.js';
import type { Page } from './page.js';
import type { PageTool } from './types.js';

const REPEAT_WAIT = 1000;

export const UNKNOWN_OUTCOME = 'The page went away while this call ran, so its outcome is unknown.';

export const lockOf = (client: string): string => `agent-chat call ${client}`;

export interface Surroundings {
  page: Page;
  clock: Clock;
  follower: Following;
  /** The chat's options with what the page offers now. */
  offer(): Promise<Config | undefined>;
}

/** One call in this page, from its claim until its result is stored. */
export class RunningCall {
  readonly #abort = new AbortController();
  readonly #around: Surroundings;
  readonly #conversationId: string;
  readonly #turnId: string;
  readonly #call: PageCall;
  #isLeft = false;

  constructor(around: Surroundings, turnId: string, call: PageCall) {
    this.#around = around;
    this.#conversationId = around.follower.conversationId!;
    this.#turnId = turnId;
    this.#call = call;
  }

  /** Aborts the tool if the conversation shows that nobody waits for it any more. */
  check(): void {
    if (this.#isShown && !this.#open) this.#abort.abort();
  }

  erased(conversationId = this.#conversationId): void {
    if (conversationId === this.#conversationId) this.leave();
  }

  /** The page is left. If it comes back from the cache, another has dealt with the call. */
  leave(): void {
    this.#isLeft = true;
    this.#abort.abort();
  }

  /** While it holds the lock, other pages know that this one is still there. */
  async run(tool: PageTool, isSender: boolean): Promise<void> {
    const release = await this.#around.page.hold(lockOf(this.#client));
    try {
      const outcome = await this.#claimAndExecute(tool, isSender);
      if (outcome) await this.#deliver(outcome);
    } finally {
      release();
    }
  }

  get #client(): string {
    return this.#around.follower.link.client;
  }

  get #isShown(): boolean {
    return this.#around.follower.conversationId === this.#conversationId;
  }

  /** The call as it stands, if it is still open. */
  get #open(): PageCall | undefined {
    const turn = this.#around.follower.view?.turns.find(({ id }) => id === this.#turnId);
    const call = turn && nextCall(turn);
    return call?.id === this.#call.id && call.page.round === this.#call.page.round ? call : undefined;
  }

  async #claimAndExecute(tool: PageTool, isSender: boolean): Promise<Outcome | undefined> {
    const { page, follower } = this.#around;
    const { id: callId } = this.#call;
    const client = this.#client;
    const claimant = { client, tab: page.tab, isRepeatable: !!tool.repeatable };
    await this.#tell({ op: 'claim', callId, claimant, needsApproval: !!tool.needsApproval });
    if (this.#open?.page.claimant?.client !== client || this.#isLeft) return undefined;
    const isUnsaved = !!follower.view!.head.unsaved;
    if (isUnsaved && !isSender) return void (await this.#tell({ op: 'release', callId, client }));
    // A claim that is not saved can be forgotten, and the call offered again.
    const mark = `${conversationKey(follower.link.scope, this.#conversationId)}ran ${this.#turnId} ${callId}`;
    if (page.isMarked(mark) && !tool.repeatable) return { error: UNKNOWN_OUTCOME };
    if (isUnsaved) page.mark(mark);
    const { signal } = this.#abort;
    const aborted = new Promise<undefined>((resolve) => signal.addEventListener('abort', () => resolve(undefined)));
    if (signal.aborted) return undefined;
    return Promise.race([execute(tool, this.#call, signal, page.url(), follower.config.limits), aborted]);
  }

  /** The result exists only here until an engine has it, so this does not give up. */
  async #deliver({ url, ...outcome }: Outcome): Promise<void> {
    const { page, clock } = this.#around;
    const withoutHash = (href: string): string => href.split('#')[0]!;
    const staysOnPage = !url || (url.includes('#') && withoutHash(url) === withoutHash(page.url()));
    const step = { op: 'result', callId: this.#call.id, client: this.#client } as const;
    if (url && staysOnPage) page.navigate(url);
    while (!this.#isLeft) {
      try {
        const config = staysOnPage ? await this.#around.offer() : undefined;
        await this.#tell({ ...step, ...outcome, leaves: staysOnPage ? undefined : page.id }, config);
        break;
      } catch (error) {
        const { code, message } = toProblem(error);
        if (code === 'limit' && !outcome.error) return this.#deliver({ error: message });
        await waitFor(clock, REPEAT_WAIT);
        if (this.#abort.signal.aborted) return;
      }
    }
    if (!staysOnPage && this.#awaitsNavigation) page.navigate(url);
  }

  /** A Stop that came first leaves the page where it is. */
  get #awaitsNavigation(): boolean {
    const { follower, page } = this.#around;
    const turn = follower.view?.turns.find(({ id }) => id === this.#turnId);
    return !this.#isLeft && turn?.run?.navigation?.from === page.id;
  }

  async #tell(step: CallStep, config?: Config): Promise<void> {
    const { follower } = this.#around;
    const command = { type: 'tool', turnId: this.#turnId, step, ...(config && { config }) } as const;
    await (this.#isShown
      ? follower.mutate(command)
      : follower.link.ask({ ...command, isKnown: true }, this.#conversationId));
  }
}

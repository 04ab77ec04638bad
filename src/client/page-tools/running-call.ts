import { waitFor, type Clock } from '../../engine/wire/clock.js';
import type { Config } from '../../model/config.js';
import type { CallStep } from '../../model/offer.js';
import { lockOf, nextCall, UNKNOWN_OUTCOMES, type PageCall } from '../../model/page-calls.js';
import { toProblem } from '../../model/problem.js';
import { conversationKey } from '../memory.js';
import { isBuiltIn, type BuiltInCall, type BuiltInTool, type Plan, type Tool } from './built-in.js';
import { execute, type Outcome } from './execute.js';
import type { Following } from './following.js';
import type { Page } from './page.js';
import type { PageTool } from './types.js';

const REPEAT_WAIT = 1000;
/** A browser may end a page's requests just before it hides the page. */
const LEAVING_WAIT = 1000;
const NETWORK_LOOK = 500;

const NOT_SHOWN = 'The person has turned to another conversation, so the page did not go there.';

/** Under this, a tab notes the client in whose name it has last claimed a call that spans pages. */
export function claimantKey(scope: string, conversationId: string | undefined): string {
  return `${conversationKey(scope, conversationId)}claimant`;
}

export interface Surroundings {
  page: Page;
  clock: Clock;
  follower: Following;
  /** Whether this call has to wait for the network. */
  isOffline(call: PageCall): boolean;
  /** The tool's words for the visitor, if it has any. */
  describe(tool: PageTool, call: PageCall): string | undefined;
  /** The call as one of the chat's own tools is given it. */
  asBuiltIn(): BuiltInCall;
  /** Whether `offer` need not wait for a function of the host's. */
  hasOfferAtHand(): boolean;
  /** The chat's options with what the page offers now. */
  offer(): Promise<Config | undefined>;
}

/** One call in this page, from its claim until its result is stored. */
export class RunningCall {
  readonly #abort = new AbortController();
  /** Nobody waits for the outcome any more. */
  readonly #abandon = new AbortController();
  readonly #around: Surroundings;
  readonly #conversationId: string;
  readonly #turnId: string;
  readonly #call: PageCall;
  /** The client in whose name the call is claimed. After a navigation, it is that of the page that has gone. */
  readonly #client: string;
  #spansPages = false;

  constructor(around: Surroundings, turnId: string, call: PageCall) {
    this.#around = around;
    this.#conversationId = around.follower.conversationId!;
    this.#turnId = turnId;
    this.#call = call;
    this.#client = call.page.claimant?.client ?? around.follower.link.client;
  }

  /** The conversation or the chat may have changed. */
  check(): void {
    if (this.#isShown && !this.#open) this.abandon();
    // A reading must be of what the conversation's own user sees, so the next chat that shows it gives one.
    else if (this.#spansPages && !this.#isShown) this.abandon();
    // The page may be another user's by now. What the tool has done all the same is still reported.
    else if (!this.#around.follower.isActive) this.#abort.abort();
  }

  abandon(): void {
    this.#abandon.abort();
    this.#abort.abort();
  }

  /** Resolves with whether the call fell to this page. */
  run(tool: Tool, isSender: boolean): Promise<boolean> {
    this.#spansPages = isBuiltIn(tool);
    return this.#finish(() => this.#claimAndExecute(tool, isSender));
  }

  /** Ends a call that the last page of this tab had claimed. */
  resume(tool: BuiltInTool): Promise<boolean> {
    this.#spansPages = true;
    return this.#finish(() => this.#outcomeOf((signal) => tool.resume(this.#around.asBuiltIn(), signal)));
  }

  /** While this page holds the lock, others know that it is still there. */
  async #finish(work: () => Promise<Outcome | undefined>): Promise<boolean> {
    const release = await this.#around.page.hold(lockOf(this.#client, this.#turnId));
    try {
      const outcome = await work();
      if (outcome) await this.#deliver(outcome);
      return !!outcome;
    } finally {
      release();
    }
  }

  get #isAbandoned(): boolean {
    return this.#abandon.signal.aborted;
  }

  get #isShown(): boolean {
    const { follower } = this.#around;
    return follower.isActive && follower.conversationId === this.#conversationId;
  }

  /** The call as it stands, if it is still open. */
  get #open(): PageCall | undefined {
    const turn = this.#around.follower.view?.turns.find(({ id }) => id === this.#turnId);
    const call = turn && nextCall(turn);
    return call?.id === this.#call.id && call.page.round === this.#call.page.round ? call : undefined;
  }

  async #planOf(tool: Tool): Promise<Plan> {
    if (isBuiltIn(tool)) return tool.plan(this.#around.asBuiltIn());
    return {
      needsApproval: !!tool.needsApproval,
      description: this.#around.describe(tool, this.#call),
      run: () => this.#execute(tool, !!tool.repeatable),
    };
  }

  async #claimAndExecute(tool: Tool, isSender: boolean): Promise<Outcome | undefined> {
    const { page, follower } = this.#around;
    const { id: callId } = this.#call;
    const client = this.#client;
    const isRepeatable = !isBuiltIn(tool) && !!tool.repeatable;
    const claimant = { client, tab: page.tab, isRepeatable, ...(this.#spansPages && { spansPages: true }) };
    const plan = await this.#planOf(tool);
    const { needsApproval, description, summary } = plan;
    if (this.#spansPages) page.note(claimantKey(follower.link.scope, this.#conversationId), client);
    await this.#tell({ op: 'claim', callId, claimant, needsApproval, description, summary });
    if (this.#open?.page.claimant?.client !== client || this.#isAbandoned) return undefined;
    const isUnsaved = !!follower.view!.head.unsaved;
    if (isUnsaved && !isSender) return void (await this.#tell({ op: 'release', callId, client }));
    // A claim that is not saved can be forgotten, and the call offered again.
    const mark = `${conversationKey(follower.link.scope, this.#conversationId)}ran ${this.#turnId} ${callId}`;
    if (page.isMarked(mark) && !isRepeatable) return { error: UNKNOWN_OUTCOMES.left };
    if (isUnsaved) page.mark(mark);
    return this.#outcomeOf((signal) => plan.run(signal));
  }

  /** It gives nothing once the call is abandoned. */
  async #outcomeOf(run: Plan['run']): Promise<Outcome | undefined> {
    if (this.#isAbandoned) return undefined;
    const abandoned = new Promise<undefined>((resolve) => (this.#abandon.signal.onabort = () => resolve(undefined)));
    const running = run(this.#abort.signal).catch((error) => ({ error: toProblem(error).message }));
    return Promise.race([running, abandoned]);
  }

  /** A request that the browser cut short may have had its effect, so its rejection is not the call's failure. */
  async #execute(tool: PageTool, mayRepeat: boolean): Promise<Outcome | undefined> {
    const { page, clock, follower } = this.#around;
    const { signal } = this.#abort;
    let isLeaving = false;
    const stopWatching = page.watchLeaving?.(() => (isLeaving = true));
    if (stopWatching) signal.addEventListener('abort', stopWatching);
    const { isUnanswered, ...outcome } = await execute(tool, this.#call, signal, page.url(), follower.config.limits);
    stopWatching?.();
    const isInDoubt = isUnanswered || (isLeaving && outcome.error !== undefined);
    if (!isInDoubt || this.#isAbandoned) return outcome;
    // If the page goes meanwhile, the next one deals with the call.
    await waitFor(clock, LEAVING_WAIT);
    const unknown = { error: isLeaving ? UNKNOWN_OUTCOMES.left : UNKNOWN_OUTCOMES.unanswered };
    const wasCutOff = isLeaving || this.#around.isOffline(this.#call);
    if (!mayRepeat || !wasCutOff) return unknown;
    await this.#untilOnline();
    return signal.aborted ? unknown : this.#execute(tool, false);
  }

  /** The wait also ends when the call is aborted. */
  async #untilOnline(): Promise<void> {
    const mustWait = (): boolean => this.#around.isOffline(this.#call) && !this.#abort.signal.aborted;
    // It only changes what the card says, and must not cost the result.
    if (mustWait()) this.#tell({ op: 'offline', callId: this.#call.id }).catch(() => undefined);
    while (mustWait()) await waitFor(this.#around.clock, NETWORK_LOOK);
  }

  /** The result exists only here until an engine has it, so this does not give up. */
  async #deliver({ url, ...outcome }: Outcome): Promise<void> {
    const around = this.#around;
    const { page } = around;
    const withoutHash = (href: string): string => href.split('#')[0]!;
    const staysOnPage = !url || (url.includes('#') && withoutHash(url) === withoutHash(page.url()));
    // The tab would show the browser's error page, which has no chat.
    if (!staysOnPage) await this.#untilOnline();
    if (url && !this.#isShown) return this.#deliver({ error: NOT_SHOWN });
    // A function of the host's may take its time, so the result is stored first.
    const offersLater = this.#isShown && !around.hasOfferAtHand();
    const leaves = staysOnPage ? (offersLater ? '' : undefined) : page.id;
    const step = { op: 'result', callId: this.#call.id, client: this.#client, leaves, ...outcome } as const;
    if (url && staysOnPage) page.navigate(url);
    while (!this.#isAbandoned) {
      try {
        await this.#tell(step, leaves === undefined && this.#isShown ? await around.offer() : undefined);
        break;
      } catch (error) {
        const { code, message } = toProblem(error);
        if (code === 'limit' && !outcome.error) return this.#deliver({ error: message });
        // The link reports an engine that is out of reach.
        await waitFor(around.clock, REPEAT_WAIT);
      }
    }
    if (!staysOnPage && this.#awaitsNavigation) page.navigate(url);
  }

  /** A Stop that came first leaves the page where it is. */
  get #awaitsNavigation(): boolean {
    const { follower, page } = this.#around;
    const turn = follower.view?.turns.find(({ id }) => id === this.#turnId);
    return this.#isShown && turn?.run?.navigation?.from === page.id;
  }

  async #tell(step: CallStep, config?: Config): Promise<void> {
    const { follower } = this.#around;
    const command = { type: 'tool', turnId: this.#turnId, step, ...(config && { config }) } as const;
    await (this.#isShown
      ? follower.commands.mutate(command)
      : follower.link.ask({ ...command, isKnown: true }, this.#conversationId));
  }
}

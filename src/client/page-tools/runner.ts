// Gives a page's tools and context to its chat's requests, and runs the calls that fall to this page.
// It loads only on a page that sets either, or shows an answer that another page gave them to.
import type { Mutation } from '../../engine/wire/commands.js';
import { findPart } from '../../model/change.js';
import type { Config } from '../../model/config.js';
import { activeTurn, type LiveTurn } from '../../model/conversation.js';
import type { CallStep } from '../../model/offer.js';
import {
  approvalIdOf,
  lockOf,
  NAVIGATION_WAIT,
  nextCall,
  restOfNavigation,
  UNKNOWN_OUTCOMES,
  type PageCall,
} from '../../model/page-calls.js';
import { isPending } from '../../model/parts.js';
import { toProblem } from '../../model/problem.js';
import { DEFAULT_PROTOCOL } from '../../protocols/names.js';
import type { Platform } from '../platform.js';
import { isBuiltIn, type BuiltInCall, type Tool } from './built-in.js';
import type { Following } from './following.js';
import { describeCall, inputOf, offerTools, readContext } from './offer.js';
import { browserPage, type Page } from './page.js';
import { claimantKey, RunningCall, type Surroundings } from './running-call.js';
import { Toolbox, type ToolOwner } from './toolbox.js';
import type { PageTool } from './types.js';

/** How long the tab that sent the message has to itself, which is also its time to load another page. */
const VISIBLE_TAB_WAIT = 3000;
const HIDDEN_TAB_WAIT = 4500;
/** By now any page that offers the tool has had its turn. */
const UNATTENDED_WAIT = 7000;
/** A copy of the sender's tab has its id too. Of the two, the one that the visitor sees should operate the site. */
const HIDDEN_SENDER_WAIT = 500;
const LOOK_INTERVAL = 500;
const SLOW_LOOK_INTERVAL = 2000;
/** With this much of the wait for the next page left, that page gives what it has. */
const LAST_CHANCE = 1500;

export type RunnerOwner = ToolOwner;

const keyOf = (turn: LiveTurn, call: PageCall): string =>
  `${turn.id} ${turn.run.regeneration ?? ''} ${call.page.round} ${call.id}`;

const warned = new Set<string>();

function warnOnce(message: string): void {
  if (!warned.has(message)) console.warn(`agent-chat: ${message}`);
  warned.add(message);
}

export class Runner {
  readonly #platform: Platform;
  readonly #page: Page;
  readonly #follower: Following;
  readonly #owner: RunnerOwner;
  readonly #toolbox: Toolbox;
  /** By conversation, since a call goes on when the page shows another. */
  readonly #running = new Map<string, RunningCall>();
  #isLooking = false;
  #mustLookAgain = false;
  #cancelTimer?: () => void;
  /** The call that waits for a claim, and since when this page has seen it so. */
  #waiting?: { key: string; since: number };
  /** The call that a tool of the chat's own was last given. */
  #given?: { key: string; over: AbortController };
  #reported?: string;

  constructor(platform: Platform, follower: Following, owner: RunnerOwner) {
    this.#platform = platform;
    this.#page = platform.page ?? browserPage();
    this.#follower = follower;
    this.#owner = owner;
    this.#toolbox = new Toolbox(platform.clock, follower, owner);
  }

  /** The options that a person's command goes with. It throws if the host's `tools` or `context` are of no use. */
  async configFor({ type }: Mutation): Promise<Config | undefined> {
    // A decision must not be lost over them.
    return type === 'decide' ? this.#tryOffer() : this.#offer();
  }

  /** The conversation or the host's options may have changed. */
  look(): void {
    for (const running of this.#running.values()) running.check();
    this.#endGiven();
    this.#toolbox.prepare();
    this.#cancelTimer?.();
    this.#mustLookAgain = true;
    if (!this.#isLooking) void this.#lookUntilSettled();
  }

  erased(conversationId?: string): void {
    for (const [id, running] of this.#running) if (id === (conversationId ?? id)) running.abandon();
  }

  async #offer(): Promise<Config | undefined> {
    const { clock } = this.#platform;
    const { config, capabilities } = this.#follower;
    const { context } = this.#owner.options();
    const tools = this.#toolbox.isSet;
    const about = `the protocol "${config.protocol ?? DEFAULT_PROTOCOL}" cannot carry`;
    if (tools && !capabilities?.pageTools) warnOnce(`${about} tools, so the agent is not offered them.`);
    if (context && !capabilities?.context) warnOnce(`${about} context, so it is not sent. Put it in body instead.`);
    const [offersTools, contextSource] = [capabilities?.pageTools && tools, capabilities?.context && context];
    if (!offersTools && !contextSource) return undefined;
    const offer = {
      ...offerTools(offersTools ? await this.#toolbox.read() : new Map<string, Tool>(), config.limits),
      ...(offersTools && !this.#owner.options().tools && { hasOnlySiteTools: true }),
      context: contextSource ? await readContext(contextSource, clock, config.limits) : undefined,
      tab: this.#page.tab,
      isOffline: !this.#platform.isOnline(),
    };
    // A page that shows another user by now must not give its context to this one's conversation.
    return this.#follower.isActive ? { ...config, offer } : undefined;
  }

  #tryOffer(): Promise<Config | undefined> {
    return this.#offer().catch((error) => this.#report(error));
  }

  #report(error: unknown): undefined {
    const problem = toProblem(error);
    if (problem.message !== this.#reported) this.#owner.problem(problem);
    this.#reported = problem.message;
  }

  async #lookUntilSettled(): Promise<void> {
    this.#isLooking = true;
    let wait: number | undefined;
    while (this.#mustLookAgain) {
      this.#mustLookAgain = false;
      wait = await this.#attend().catch((error) => this.#report(error) ?? LOOK_INTERVAL);
    }
    this.#isLooking = false;
    if (wait) this.#lookIn(wait);
  }

  #lookIn(wait: number): void {
    this.#cancelTimer?.();
    this.#cancelTimer = this.#platform.clock.after(wait, () => this.look());
  }

  get #activeTurn(): LiveTurn | undefined {
    const { view, isActive } = this.#follower;
    return isActive && !view?.head.held ? activeTurn(view?.turns ?? []) : undefined;
  }

  /** Does what this page owes the answer. Where time alone may change that, it resolves with when to look again. */
  async #attend(): Promise<number | undefined> {
    const turn = this.#activeTurn;
    if (!turn || this.#running.has(this.#follower.view!.head.id)) return undefined;
    const call = nextCall(turn);
    const rest = restOfNavigation(turn, this.#platform.clock.now());
    if (rest) {
      await this.#arrive(turn, rest);
      return LOOK_INTERVAL;
    }
    const isOffered = call && !call.page.claimant && !isPending(findPart(turn.answer!.parts, approvalIdOf(call.id)));
    if (isOffered && !this.#isOffline(call)) return this.#takeUp(turn, call);
    this.#waiting = undefined;
    if (isOffered) {
      if (!call.page.isOffline) await this.#tell(turn.id, { op: 'offline', callId: call.id });
      return LOOK_INTERVAL;
    }
    if (!call?.page.claimant) return undefined;
    await this.#checkClaim(turn, call);
    return LOOK_INTERVAL;
  }

  #isOffline({ page }: PageCall): boolean {
    return !page.worksOffline && !this.#platform.isOnline();
  }

  /** A page may set its tools and its context apart, so each that the last page gave is waited for while there is time. */
  async #arrive({ id, run }: LiveTurn, rest: number): Promise<void> {
    const { tools, siteTools, context } = this.#owner.options();
    const { from, hadContext } = run.navigation!;
    const isNextPage = run.config.offer?.tab === this.#page.tab && from !== this.#page.id;
    const hasTools = !!tools || (!!siteTools && !!run.config.offer?.hasOnlySiteTools);
    const isWhole = !from || (hasTools && (context || !hadContext));
    const isLastChance = (this.#toolbox.isSet || context) && rest <= LAST_CHANCE;
    if (isNextPage && (isWhole || isLastChance)) await this.#tell(id, { op: 'arrive' }, await this.#tryOffer());
  }

  async #checkClaim(turn: LiveTurn, call: PageCall): Promise<void> {
    const { id: callId, page } = call;
    const { client, tab, isRepeatable, spansPages } = page.claimant!;
    const isThere = (await this.#page.isHeld(lockOf(client, turn.id))) ?? tab !== this.#page.tab;
    if (isThere) return void (this.#waiting = undefined);
    if (spansPages) return this.#resume(turn, call);
    const error = UNKNOWN_OUTCOMES.left;
    if (isRepeatable) await this.#tell(turn.id, { op: 'release', callId, client });
    else await this.#tell(turn.id, { op: 'result', callId, client, error }, await this.#tryOffer());
  }

  /** The engine ends a call that no page resumes, but one of an earlier release does not. */
  async #resume(turn: LiveTurn, call: PageCall): Promise<void> {
    const { client } = call.page.claimant!;
    const { link, conversationId } = this.#follower;
    const wasOfThisTab = this.#page.noted(claimantKey(link.scope, conversationId)) === client;
    const tool = wasOfThisTab ? await this.#findTool(turn, call) : undefined;
    if (this.#activeTurn?.id !== turn.id) return;
    if (tool && isBuiltIn(tool)) return void this.#run(turn, call, (running) => running.resume(tool));
    if (this.#waitedFor(`${keyOf(turn, call)} left`) < NAVIGATION_WAIT) return;
    await this.#tell(turn.id, { op: 'result', callId: call.id, client, error: UNKNOWN_OUTCOMES.noChat });
  }

  async #takeUp(turn: LiveTurn, call: PageCall): Promise<number | undefined> {
    const conversationId = this.#follower.conversationId!;
    const isSender = turn.run.config.offer?.tab === this.#page.tab;
    const waited = this.#waitedFor(`${turn.id} ${call.id}`);
    const ownWait = this.#page.isVisible() ? VISIBLE_TAB_WAIT : HIDDEN_TAB_WAIT;
    const { isUnattended } = call.page;
    if (!isSender && !isUnattended && waited < ownWait) return LOOK_INTERVAL;
    // Without storage, tabs cannot be sure to agree on a claim.
    const mayRun = isSender || !this.#follower.view?.head.unsaved;
    const tool = mayRun ? await this.#findTool(turn, call) : undefined;
    if (conversationId !== this.#follower.conversationId || !this.#follower.isActive) return undefined;
    if (tool && isBuiltIn(tool) && !this.#page.isVisible() && waited < HIDDEN_SENDER_WAIT) return LOOK_INTERVAL;
    // Site tools act on whatever the tab shows. Another tab is the last resort, and only if the visitor sees it.
    const mayOperate = isSender || (isUnattended && this.#page.isVisible());
    if (tool && !isBuiltIn(tool)) this.#toolbox.makeWayForHost();
    if (tool && (mayOperate || !isBuiltIn(tool)))
      return void this.#run(turn, call, (running) => running.run(tool, isSender));
    if (isUnattended) return this.#toolbox.isFixed ? undefined : SLOW_LOOK_INTERVAL;
    if (waited >= UNATTENDED_WAIT) await this.#tell(turn.id, { op: 'unattended', callId: call.id });
    return LOOK_INTERVAL;
  }

  #waitedFor(key: string): number {
    const now = this.#platform.clock.monotonic();
    if (this.#waiting?.key !== key) this.#waiting = { key, since: now };
    return now - this.#waiting.since;
  }

  #findTool({ run }: LiveTurn, call: PageCall): Promise<Tool | undefined> {
    return this.#toolbox.find(call, run.config.offer).catch((error) => this.#report(error));
  }

  #describe(tool: PageTool, call: PageCall): string | undefined {
    try {
      return describeCall(tool, call);
    } catch (error) {
      return this.#report(error);
    }
  }

  async #run(turn: LiveTurn, call: PageCall, start: (running: RunningCall) => Promise<boolean>): Promise<void> {
    const conversationId = this.#follower.conversationId!;
    const running = new RunningCall(this.#surroundings(turn, call), turn.id, call);
    const ignore = (): void => undefined;
    // If the page comes back from the cache, another has dealt with the call.
    const listener = { online: ignore, visible: ignore, pageshow: ignore, pagehide: () => running.abandon() };
    const stopWatching = this.#platform.watchPage(listener);
    this.#running.set(conversationId, running);
    const hasRun = await start(running).catch((error) => this.#report(error));
    this.#running.delete(conversationId);
    stopWatching();
    if (hasRun) this.look();
    else this.#lookIn(LOOK_INTERVAL);
  }

  #asBuiltIn(turn: LiveTurn, call: PageCall): BuiltInCall {
    const key = keyOf(turn, call);
    if (this.#given?.key !== key) {
      this.#given?.over.abort();
      this.#given = { key, over: new AbortController() };
    }
    const wasAsked = !!findPart(turn.answer!.parts, approvalIdOf(call.id));
    const approved = wasAsked ? (call.page.description ?? '') : undefined;
    return { key, input: inputOf(call), approved, over: this.#given.over.signal };
  }

  #endGiven(): void {
    if (!this.#given) return;
    const turn = this.#activeTurn;
    const call = turn && nextCall(turn);
    if (call && keyOf(turn, call) === this.#given.key) return;
    this.#given.over.abort();
    this.#given = undefined;
  }

  #surroundings(turn: LiveTurn, given: PageCall): Surroundings {
    const hasOfferAtHand = (): boolean => this.#toolbox.isFixed && typeof this.#owner.options().context !== 'function';
    return {
      page: this.#page,
      clock: this.#platform.clock,
      follower: this.#follower,
      isOffline: (call) => this.#isOffline(call),
      describe: (tool, call) => this.#describe(tool, call),
      asBuiltIn: () => this.#asBuiltIn(turn, given),
      hasOfferAtHand,
      offer: () => this.#tryOffer(),
    };
  }

  #tell(turnId: string, step: CallStep, config?: Config): Promise<void> {
    return this.#follower.commands.mutate({ type: 'tool', turnId, step, ...(config && { config }) });
  }
}

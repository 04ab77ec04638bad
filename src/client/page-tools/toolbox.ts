import { Chunk } from '../../chunks/chunk.js';
import type { Clock } from '../../engine/wire/clock.js';
import type { Offer } from '../../model/offer.js';
import type { CallPart } from '../../model/parts.js';
import type { Problem } from '../../model/problem.js';
import type { ChatOptions } from '../options/index.js';
import type { SiteLabels } from '../site-tools/labels.js';
import type { SiteOwner } from '../site-tools/site.js';
import type { Tool } from './built-in.js';
import type { Following } from './following.js';
import { ownNameOf, readTools } from './offer.js';

export interface ToolOwner {
  options(): Partial<ChatOptions>;
  labels(): Partial<SiteLabels> | undefined;
  problem(problem: Problem): void;
}

/** All tools of a page: the host's own, and with `siteTools` the chat's. */
export class Toolbox {
  readonly #clock: Clock;
  readonly #owner: ToolOwner;
  readonly #siteOwner: SiteOwner;
  readonly #siteChunk = new Chunk(() => import('../site-tools/index.js'));

  constructor(clock: Clock, follower: Following, owner: ToolOwner) {
    this.#clock = clock;
    this.#owner = owner;
    this.#siteOwner = {
      options() {
        const { siteTools } = owner.options();
        return typeof siteTools === 'object' ? siteTools : {};
      },
      labels: () => owner.labels(),
      scope: follower.link.scope,
      conversationId: () => follower.conversationId,
      turns: () => follower.view?.turns ?? [],
      problem: (problem) => owner.problem(problem),
    };
  }

  get isSet(): boolean {
    const { tools, siteTools } = this.#owner.options();
    return !!tools || !!siteTools;
  }

  /** Whether the tools change only with the options. A function and a page give no word when they have more. */
  get isFixed(): boolean {
    const { tools, siteTools } = this.#owner.options();
    return typeof tools !== 'function' && !siteTools;
  }

  /** Fetches the code that `read` needs, so that a message can be queued offline. `read` reports a failure. */
  prepare(): void {
    if (this.#owner.options().siteTools && !this.#siteChunk.failed) this.#siteChunk.request();
  }

  /** A host's tool takes the place of the chat's own of that name. */
  async read(): Promise<Map<string, Tool>> {
    const { tools, siteTools } = this.#owner.options();
    const ofHost = await readTools(tools, this.#clock);
    if (!siteTools) return ofHost;
    const ofSite = await (await this.#siteChunk.load()).siteTools(this.#siteOwner);
    return new Map([...Object.entries(ofSite), ...ofHost]);
  }

  /** A host's tool may send a form, which the guard of the chat's last action would hold back. */
  makeWayForHost(): void {
    this.#siteChunk.module?.liftGuard();
  }

  /** The tool for a call. A page's own can be gone by the time that its call ends, and then another stands in. */
  async find(call: CallPart, offer: Offer | undefined): Promise<Tool | undefined> {
    const name = ownNameOf(call, offer);
    const tool = (await this.read()).get(name);
    if (tool || !this.#owner.options().siteTools) return tool;
    return this.#siteChunk.module?.formerSiteTool(this.#siteOwner, name);
  }
}

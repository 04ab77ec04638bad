// The site as one conversation's agent knows it.
import type { Turn } from '../../model/conversation.js';
import type { Problem } from '../../model/problem.js';
import { conversationKey, recall, remember } from '../memory.js';
import type { Outcome } from '../page-tools/execute.js';
import { labels as english, type SiteLabels } from './labels.js';
import { addressesIn, lastRefIn } from './reading/earlier.js';
import { readPage, type ReadingRequest } from './reading/reading.js';
import { Refs } from './reading/refs.js';
import type { SiteToolsOptions } from './types.js';

/** What site tools need of their chat. */
export interface SiteOwner {
  options(): SiteToolsOptions;
  /** The words of the chat's language, where it has a view. */
  labels(): Partial<SiteLabels> | undefined;
  scope: string;
  conversationId(): string | undefined;
  turns(): readonly Turn[];
  problem(problem: Problem): void;
}

type Request = Pick<ReadingRequest, 'preface' | 'find' | 'from' | 'touched' | 'signal'>;

/** By conversation. They outlast a chat that a router replaces. */
const refsOfPage = new Map<string, Refs>();

export class Site {
  constructor(readonly owner: SiteOwner) {}

  get labels(): SiteLabels {
    const given = this.owner.labels();
    const names = Object.keys(english) as (keyof SiteLabels)[];
    return Object.fromEntries(names.map((name) => [name, given?.[name] ?? english[name]])) as SiteLabels;
  }

  get refs(): Refs {
    const refs = refsOfPage.get(this.#key) ?? new Refs();
    refsOfPage.set(this.#key, refs);
    return refs;
  }

  /** Where the plain links of earlier readings lead, and the pages that were read. */
  get knownAddresses(): string[] {
    return addressesIn(this.owner.turns());
  }

  /** A small value that this tab keeps for its next page. */
  recall(name: string): string | undefined {
    return recall('session', this.#key + name);
  }

  remember(name: string, value: string | undefined): void {
    remember('session', this.#key + name, value);
  }

  /** The values of these parameters stay out of the URLs of later readings. */
  withhold(names: string[]): void {
    if (names.length) this.remember('withheld', [...new Set([...this.#withheld, ...names])].join('\n'));
  }

  async read(request: Request): Promise<Outcome> {
    const { refs } = this;
    refs.continueAfter(lastRefIn(this.owner.turns()));
    const { text, brief } = await readPage({ ...request, refs, withheld: this.#withheld });
    return { output: text, brief };
  }

  /** A failure comes with a reading, so that the agent can go on at once. */
  async fail(cause: string, signal: AbortSignal, touched?: Element): Promise<Outcome> {
    const { output, brief } = await this.read({ preface: cause, touched, signal });
    return { error: output as string, brief };
  }

  get #key(): string {
    return conversationKey(this.owner.scope, this.owner.conversationId());
  }

  get #withheld(): string[] {
    return this.recall('withheld')?.split('\n') ?? [];
  }
}

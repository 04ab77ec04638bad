import type { View } from '../../engine/wire/view.js';
import { toProblem, type Problem } from '../../model/problem.js';
import { conversationKey, recall, remember } from '../memory.js';
import type { Platform } from '../platform.js';
import type { Link } from '../transport/link.js';

/** All pages together look at one conversation's history no more often than this, unless a send or the server asks. */
const SHORTEST_INTERVAL = 5000;
/** A server tells of a run a moment before it has saved that run's input. */
const SAVING_TIME = 500;

export interface CatchUpOwner {
  readonly view: View | undefined;
  readonly isActive: boolean;
  /** Whether the server has a history, and the engine can catch up with it. */
  readonly hasHistory: boolean;
  readonly link: Link;
}

/** Decides when the engine looks at the server's history, for what was said on another device or by a colleague. */
export class CatchUp {
  #conversationId?: string;
  #hasSent = false;
  /** The server has told of a change since the last look. */
  #isStale = false;
  /** Where storage is blocked, this page's own looks still count. */
  #lookedAt = -Infinity;
  #cancelWait?: () => void;
  readonly #platform: Platform;
  readonly #owner: CatchUpOwner;
  readonly #report: (problem: Problem) => void;

  constructor(platform: Platform, owner: CatchUpOwner, report: (problem: Problem) => void) {
    this.#platform = platform;
    this.#owner = owner;
    this.#report = report;
  }

  /** Looks at what the page shows now. */
  attend(): void {
    const { view, isActive } = this.#owner;
    const id = isActive ? view?.head.id : undefined;
    if (id === this.#conversationId) return this.#lookIfStale();
    this.stop();
    this.#conversationId = id;
    this.#lookedAt = -Infinity;
    this.returned();
  }

  /** The person is back, and may have gone on elsewhere meanwhile. */
  returned(): void {
    const { view, hasHistory } = this.#owner;
    // With work under way, this browser's copy is the latest. Opening has loaded one that is empty or behind.
    if (!hasHistory || !view?.turns.length || view.head.busy || view.head.behind) return;
    this.#hasSent = false;
    if (!this.#cancelWait && !this.#platform.isHidden()) this.#lookWhenAllowed(view.head.id);
  }

  /** The server says that its history has changed. */
  changed(): void {
    this.#isStale = true;
    this.#lookIfStale();
  }

  /** Whether the message that is being sent has to wait for a look. */
  takeSend(): boolean {
    const isFirst = !this.#hasSent;
    this.#hasSent = true;
    if (isFirst) this.#stopWaiting();
    return isFirst && this.#owner.hasHistory;
  }

  stop(): void {
    this.#stopWaiting();
    this.#conversationId = undefined;
    this.#isStale = false;
  }

  #lookIfStale(): void {
    const id = this.#conversationId;
    if (!id || !this.#isStale || this.#cancelWait || this.#owner.view?.head.busy) return;
    this.#cancelWait = this.#platform.clock.after(SAVING_TIME, () => this.#look(id));
  }

  #stopWaiting(): void {
    this.#cancelWait?.();
    this.#cancelWait = undefined;
  }

  #lookWhenAllowed(conversationId: string): void {
    const { clock } = this.#platform;
    const lookedAt = this.#lastLookAt(conversationId);
    // The clock may have been set back.
    const wait = Math.min(lookedAt + SHORTEST_INTERVAL - clock.now(), SHORTEST_INTERVAL);
    if (wait <= 0) return this.#look(conversationId);
    this.#cancelWait = clock.after(wait, () => {
      this.#cancelWait = undefined;
      // Another page that waited too may just have looked.
      if (this.#lastLookAt(conversationId) === lookedAt) this.#look(conversationId);
    });
  }

  #lastLookAt(conversationId: string): number {
    return Math.max(this.#lookedAt, Number(recall('local', this.#key(conversationId))) || 0);
  }

  #look(conversationId: string): void {
    this.#cancelWait = undefined;
    // An engine that has work does not look.
    this.#isStale &&= !!this.#owner.view?.head.busy;
    this.#lookedAt = this.#platform.clock.now();
    remember('local', this.#key(conversationId), `${this.#lookedAt}`);
    const command = { type: 'catch-up', isKnown: true } as const;
    this.#owner.link.ask(command, conversationId).catch((error) => {
      // An erasure ends the command too.
      if (conversationId === this.#conversationId) this.#report(toProblem(error));
    });
  }

  #key(conversationId: string): string {
    return `${conversationKey(this.#owner.link.scope, conversationId)}looked`;
  }
}

import type { Clock } from '../../engine/wire/clock.js';
import type { Head } from '../../engine/wire/view.js';
import { Heartbeat } from '../transport/heartbeat.js';
import type { Link } from '../transport/link.js';
import { compareHeads } from './commits.js';
import type { Replica } from './replica.js';

export interface LivenessOwner {
  isActive(): boolean;
  listChanged(): void;
}

/** Signs of a better network that come within this time count once. */
const HURRY_DEBOUNCE = 50;

/** Keeps the engine at its work, and learns from each ping's reply whether the page has missed anything. */
export class Liveness {
  readonly heartbeat: Heartbeat;
  #cancelHurry?: () => void;
  readonly #clock: Clock;
  readonly #link: Link;
  readonly #replica: Replica;
  readonly #owner: LivenessOwner;

  constructor(clock: Clock, link: Link, replica: Replica, owner: LivenessOwner) {
    this.#clock = clock;
    this.#link = link;
    this.#replica = replica;
    this.#owner = owner;
    this.heartbeat = new Heartbeat(clock, (conversations) => void this.#ping(conversations));
  }

  /** Cuts the engine's wait short. */
  hurry(): void {
    this.#cancelHurry ??= this.#clock.after(HURRY_DEBOUNCE, () => {
      this.#cancelHurry = undefined;
      this.#link.post({ type: 'hurry' });
      this.heartbeat.beat();
      if (this.#replica.failure) void this.#replica.open();
    });
  }

  /** An engine can die between storing a message and telling of it, and then nothing is busy. */
  noteMissed(reported: Head): void {
    const replica = this.#replica;
    if (replica.view && reported.rev > replica.view.head.rev && !replica.isReading) void replica.open();
  }

  stop(): void {
    this.#cancelHurry?.();
    this.#cancelHurry = undefined;
    this.heartbeat.stop();
  }

  async #ping(conversations: string[]): Promise<void> {
    const shown = this.#replica.view?.head;
    const heads = await this.#link.ping(conversations, shown?.unsaved ? shown.id : undefined);
    if (!heads || !this.#owner.isActive()) return;
    for (const head of heads) this.#compare(head);
  }

  #compare(reported: Head): void {
    const replica = this.#replica;
    const shown = reported.id === replica.view?.head.id ? replica.view.head : undefined;
    const standing = shown && compareHeads(shown, reported);
    if (standing === 'wiped') {
      void replica.handBack();
    } else if (standing === 'stale' && !replica.isReading) {
      void replica.open();
    } else if (!reported.busy && !shown?.busy) {
      this.heartbeat.note(reported);
      this.#owner.listChanged();
    } else if (reported.busy && reported.rev >= (shown?.rev ?? 0)) {
      this.heartbeat.note(reported);
    }
  }
}

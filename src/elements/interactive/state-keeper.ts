import type { ChatCore } from '../../client/core.js';
import { keyOf } from '../../client/kept/place.js';
import { objectIn } from '../../client/kept/text.js';
import { recall, remember } from '../../client/memory.js';
import { toJson } from '../../client/to-json.js';
import type { Json } from '../../model/json.js';
import { isLater, MOST_STATE_BYTES, stateOfPart, type PartState } from '../../model/part-state.js';
import type { Part } from '../../model/parts.js';
import { AgentChatError } from '../../model/problem.js';
import { keyOfPart, type Seat } from './seat.js';

function tooLarge(): AgentChatError {
  const cause = `The state of a part is over the limit of ${MOST_STATE_BYTES / 1024} KiB, so it was not stored.`;
  return new AgentChatError('limit', `${cause} Keep less with the part.`);
}

/**
 * One part's state. A page can go before the engine has a change, so the tab keeps a spare until then, and the next
 * page stores that.
 */
export class StateKeeper {
  #state?: PartState;
  /** The command that waits for its turn. It takes the state as it is by then, so fast typing makes few commands. */
  #waiting?: Promise<void>;
  readonly #core: ChatCore;
  readonly #seat: Seat;
  readonly #partId: string;
  readonly #placeKey: string | undefined;
  readonly #spareKey: string;

  constructor(core: ChatCore, seat: Seat, part: Part) {
    this.#core = core;
    this.#seat = seat;
    this.#partId = part.id;
    this.#placeKey = core.place && keyOf(core.place);
    this.#spareKey = `${this.#placeKey}state ${keyOfPart(seat, part)}`;
    this.follow(seat);
  }

  get value(): Json | undefined {
    return this.#state?.value;
  }

  /** Whether the conversation of the part is still the one that is shown. */
  get isShown(): boolean {
    const { place } = this.#core;
    return !!place && keyOf(place) === this.#placeKey;
  }

  /** Takes up what is stored. Returns whether that is news, as when another tab has set it. */
  follow({ message }: Seat): boolean {
    const stored = stateOfPart(message, this.#partId);
    if (!isLater(stored, this.#state)) return false;
    this.#state = stored;
    return true;
  }

  /** Takes up a change that an earlier page or view has made, and that may not be stored. */
  async recover(): Promise<void> {
    const spare = this.#readSpare();
    if (isLater(spare, this.#state)) return this.#store(spare);
    if (spare) remember('session', this.#spareKey, undefined);
  }

  /** `value` holds at once. Resolves once it is stored. */
  async set(given: unknown): Promise<void> {
    const value = given === undefined ? undefined : toJson('The state of a part', given, this.#core.limits);
    if (new Blob([JSON.stringify(value ?? null)]).size > MOST_STATE_BYTES) throw tooLarge();
    // What is erased must not come back as a spare.
    if (!this.isShown) return;
    const state = { value, at: Math.max(Date.now(), (this.#state?.at ?? 0) + 1) };
    remember('session', this.#spareKey, JSON.stringify(state));
    return this.#store(state);
  }

  #readSpare(): PartState | undefined {
    const { value, at } = objectIn(recall('session', this.#spareKey));
    return typeof at === 'number' ? { value, at } : undefined;
  }

  #store(state: PartState): Promise<void> {
    const { commands } = this.#core.follower;
    this.#state = state;
    this.#waiting ??= commands.inOrder(async () => {
      this.#waiting = undefined;
      if (!this.isShown) return;
      const { turnId, message } = this.#seat;
      const { role, createdAt } = message;
      const latest = this.#state!;
      await commands.mutate({ type: 'keep-state', turnId, role, createdAt, partId: this.#partId, state: latest });
      if (!isLater(this.#readSpare(), latest)) remember('session', this.#spareKey, undefined);
    });
    return this.#waiting;
  }
}

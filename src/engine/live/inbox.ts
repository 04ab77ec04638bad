import type { Limits } from '../../model/config.js';
import { parseJson } from '../../model/json.js';
import { BadPostError, toLiveEvent, type Post, type Typing } from '../../model/posts.js';
import { AgentChatError } from '../../model/problem.js';
import type { RawFrame } from '../stream/splitter.js';
import type { Clock } from '../wire/clock.js';

const MINUTE = 60_000;

/** What the frames since the last commit have brought. */
export interface Batch {
  posts: Post[];
  /** Set if it has to be stored. */
  cursor?: string;
  /** Who is typing after the last of the posts. */
  typing?: Typing;
  /** Why events were skipped. */
  causes: Set<string>;
}

const emptyBatch = (): Batch => ({ posts: [], causes: new Set() });

/** Turns the frames of `routes.live` into batches, and refuses a flood. */
export class Inbox {
  /** The id of the last event. It runs ahead of the stored one by events that leave nothing to store. */
  cursor?: string;
  #batch = emptyBatch();
  #minute = { since: -Infinity, events: 0, characters: 0 };
  readonly #clock: Clock;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Throws, and leaves the cursor where it is, if the frame is past a limit. */
  put({ id, data }: RawFrame, base: string, limits: Limits): void {
    if (data) this.#count(data, limits);
    this.cursor = id ?? this.cursor;
    if (!data) return;
    const batch = this.#batch;
    try {
      const event = toLiveEvent(parseJson(data), { base, limits, eventId: id });
      if (event.type === 'typing') {
        batch.typing = event;
        return;
      }
      batch.posts.push(event);
      if (event.type !== 'notice') batch.typing = undefined;
    } catch (error) {
      if (!(error instanceof BadPostError)) throw error;
      batch.causes.add(error.message);
    }
    batch.cursor = this.cursor;
  }

  take(): Batch {
    const batch = this.#batch;
    this.#batch = emptyBatch();
    return batch;
  }

  #count(data: string, limits: Limits): void {
    const now = this.#clock.monotonic();
    if (now - this.#minute.since >= MINUTE) this.#minute = { since: now, events: 0, characters: 0 };
    const minute = this.#minute;
    minute.events++;
    minute.characters += data.length;
    if (minute.events > limits.live) throw flood(`${limits.live} events`, 'live');
    if (minute.characters > limits.run) throw flood(`${limits.run} characters`, 'run');
  }
}

function flood(amount: string, limit: keyof Limits): AgentChatError {
  const remedy = `Send only what follows Last-Event-ID, or raise limits.${limit}.`;
  return new AgentChatError('limit', `routes.live sent more than ${amount} in a minute, and was closed. ${remedy}`);
}

import type { Chunk, ChunkProblem } from '../chunks/chunk.js';
import type { MarkdownOptions } from './options.js';

/** How long a view may hold text back for chunks. After that, source is better than nothing. */
const LONGEST_HOLD = 1000;

/** The listeners that have heard of each failure. All the texts of a host share one. */
const listenersTold = new WeakMap<ChunkProblem, WeakSet<object>>();

/** Gets the chunks that one view needs, and has the view drawn again when one arrives or fails. */
export class ChunkWaiter {
  /** What is being drawn would show as source, so drawing must stop. The view resets this when it starts over. */
  isHolding = false;
  readonly #missing = new Set<Chunk<unknown>>();
  #isPaused = false;
  #hasHeldLongEnough = false;
  #timer?: ReturnType<typeof setTimeout>;
  readonly #options: MarkdownOptions;
  readonly #redraw: () => void;

  constructor(options: MarkdownOptions, redraw: () => void) {
    this.#options = options;
    this.#redraw = redraw;
  }

  /** The module, if it is here. If not, it is fetched. */
  get<Module>(chunk: Chunk<Module>): Module | undefined {
    if (chunk.module) return chunk.module;
    this.#missing.add(chunk);
    if (this.#isPaused) return undefined;
    if (chunk.problem) this.#report(chunk.problem);
    return chunk.get(this.#startOver);
  }

  /** As `get`, for a chunk without which the visitor would see source. */
  holdFor<Module>(chunk: Chunk<Module>): Module | undefined {
    const module = this.get(chunk);
    if (module || chunk.failed || this.#isPaused) return module;
    if (this.#hasHeldLongEnough || this.#options.isUrgent?.()) return undefined;
    this.isHolding = true;
    this.#timer ??= setTimeout(this.#stopHolding, LONGEST_HOLD);
    return undefined;
  }

  /** Chunks live as long as the page, and would keep a view that waits for them. */
  pause(): void {
    this.#isPaused = true;
    this.#clearTimer();
    for (const chunk of this.#missing) chunk.stopWaiting(this.#startOver);
  }

  resume(): void {
    this.#isPaused = false;
    if (this.#missing.size) this.#startOver();
  }

  /** Drawing asks again for whatever is still needed. */
  readonly #startOver = (): void => {
    for (const chunk of this.#missing) if (chunk.module) this.#missing.delete(chunk);
    this.#redraw();
    if (!this.isHolding) this.#clearTimer();
  };

  readonly #stopHolding = (): void => {
    this.#hasHeldLongEnough = true;
    this.#startOver();
  };

  #clearTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #report(problem: ChunkProblem): void {
    const listener = this.#options.onLoadError;
    const told = listenersTold.get(problem) ?? new WeakSet();
    if (!listener || told.has(listener)) return;
    listenersTold.set(problem, told.add(listener));
    // A listener may change the element, which must not happen in the middle of a render.
    queueMicrotask(() => listener(problem));
  }
}

import { AgentChatError, toProblem, type Problem } from '../model/problem.js';

const RETRY_WAITS = [500, 2000, 8000];
/** Once those tries are used up, a new need tries again after this rest, which doubles with each further failure. */
const REST = 8000;

/** After a deploy, the files that an open page needs may be gone. */
const REMEDY =
  'Reload the page. If that does not help, serve every file of dist/ beside agent-chat.js, or set the assets attribute to the folder that has them.';

export type ChunkProblem = Problem & { code: 'http' };

/**
 * Code that loads on first use. Every `import()` goes through one of these.
 * While something waits for it, a failed load is tried again after each of `RETRY_WAITS`, and when the network returns.
 */
export class Chunk<Module> {
  module?: Module;
  /** Why it is not here. It is the same object from the first failure until a load works. */
  problem?: ChunkProblem;
  #loading?: Promise<Module>;
  #failures = 0;
  #failedAt = 0;
  #timer?: ReturnType<typeof setTimeout>;
  readonly #waiting = new Set<() => void>();
  readonly #importModule: () => Promise<Module>;
  readonly #report?: (problem: Problem) => void;

  /** `report` hears of the first failure alone. A chunk needs none if it is awaited, or its users read `problem`. */
  constructor(importModule: () => Promise<Module>, report?: (problem: Problem) => void) {
    this.#importModule = importModule;
    this.#report = report;
  }

  /** It stays true while another try is under way. */
  get failed(): boolean {
    return this.#failures > 0;
  }

  /**
   * The module, if it is here. If not, it is fetched, and `tried` is called once when that has worked or failed.
   * Whoever still needs the module then calls `get` again.
   */
  get(tried: () => void): Module | undefined {
    if (this.module) return this.module;
    this.#waiting.add(tried);
    if (!this.failed) this.request();
    else if (!this.#loading) this.#retryWhenDue();
    return undefined;
  }

  /** Takes back a `get`. */
  stopWaiting(tried: () => void): void {
    this.#waiting.delete(tried);
    if (!this.#waiting.size) this.#stopRetrying();
  }

  /** Resolves with the module. After a failure, it tries again at once. */
  load(): Promise<Module> {
    this.#loading ??= this.#try();
    return this.#loading;
  }

  /** As `load`, for a caller that leaves a failure to `report` or `problem`. */
  request(): void {
    this.load().catch(() => undefined);
  }

  async #try(): Promise<Module> {
    this.#stopRetrying();
    const [outcome] = await Promise.allSettled([this.#importModule()]);
    if (outcome.status === 'rejected') throw this.#fail(outcome.reason);
    this.module = outcome.value;
    this.#failures = 0;
    this.problem = undefined;
    this.#tellWaiting();
    return outcome.value;
  }

  #fail(cause: unknown): AgentChatError {
    const message = `A part of the chat did not load (${toProblem(cause).message}). ${REMEDY}`;
    this.#loading = undefined;
    this.#failures++;
    this.#failedAt = performance.now();
    this.problem ??= { code: 'http', message };
    if (this.#failures === 1) this.#report?.(this.problem);
    this.#tellWaiting();
    const error = new AgentChatError('http', message);
    error.label = 'notLoaded';
    return error;
  }

  #retryWhenDue(): void {
    const waited = performance.now() - this.#failedAt;
    const wait = RETRY_WAITS[this.#failures - 1];
    const rest = REST * 2 ** (this.#failures - 1 - RETRY_WAITS.length);
    globalThis.addEventListener?.('online', this.#retry);
    if (wait) this.#timer ??= setTimeout(this.#retry, Math.max(0, wait - waited));
    else if (waited >= rest) this.request();
  }

  readonly #retry = (): void => this.request();

  #stopRetrying(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    globalThis.removeEventListener?.('online', this.#retry);
  }

  #tellWaiting(): void {
    const waiting = [...this.#waiting];
    this.#waiting.clear();
    for (const tried of waiting) tried();
  }
}

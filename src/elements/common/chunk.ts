import type { CSSResult, LitElement, ReactiveController } from 'lit';
import { AgentChatError, toProblem, type Problem } from '../../model/problem.js';
import { defaultLabels } from './labels.js';

const RETRY_MS = [500, 2000, 8000];

/** Views that load on first use, with their styles and labels. A failed load is tried again, and `failed` tells of it meanwhile. */
export class Chunk<Module extends { styles: CSSResult[]; labels?: object }> implements ReactiveController {
  module?: Module;
  failed = false;
  #loading?: Promise<Module>;
  #failures = 0;
  #timer?: ReturnType<typeof setTimeout>;
  readonly #host: LitElement;
  readonly #import: () => Promise<Module>;
  readonly #report: (problem: Problem) => void;

  constructor(host: LitElement, load: () => Promise<Module>, report: (problem: Problem) => void) {
    this.#host = host;
    this.#import = load;
    this.#report = report;
    host.addController(this);
  }

  /** The module if it is here. If not, it is fetched and the host renders again. */
  get(): Module | undefined {
    if (!this.failed) this.request();
    return this.module;
  }

  /** Fetches the module, also after a failure. */
  request(): void {
    // The failure is reported, and shown.
    this.load().catch(() => undefined);
  }

  load(): Promise<Module> {
    return (this.#loading ??= this.#import().then(this.#loaded, this.#failed));
  }

  hostConnected(): void {
    addEventListener('online', this.#retry);
    this.#retry();
  }

  hostDisconnected(): void {
    removeEventListener('online', this.#retry);
    clearTimeout(this.#timer);
  }

  readonly #loaded = (module: Module): Module => {
    const root = this.#host.shadowRoot!;
    root.adoptedStyleSheets = [...root.adoptedStyleSheets, ...module.styles.map((style) => style.styleSheet!)];
    Object.assign(defaultLabels, module.labels);
    this.module = module;
    this.failed = false;
    this.#host.requestUpdate();
    return module;
  };

  readonly #failed = (error: unknown): never => {
    // After a deploy, the files that an open page needs may be gone.
    const remedy = 'Reload the page. If that does not help, serve every file of dist/ beside agent-chat.js.';
    const message = `A part of the chat did not load (${toProblem(error).message}). ${remedy}`;
    this.#loading = undefined;
    this.failed = true;
    this.#host.requestUpdate();
    if (!this.#failures) this.#report({ code: 'http', message });
    const wait = RETRY_MS[this.#failures++];
    clearTimeout(this.#timer);
    if (wait && this.#host.isConnected) this.#timer = setTimeout(this.#retry, wait);
    throw new AgentChatError('http', message);
  };

  readonly #retry = (): void => {
    if (this.failed) this.request();
  };
}

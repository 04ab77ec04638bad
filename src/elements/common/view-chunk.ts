import type { CSSResult, LitElement, ReactiveController } from 'lit';
import { Chunk } from '../../chunks/chunk.js';
import { addStyles } from '../../dom/sheets.js';
import type { Problem } from '../../model/problem.js';
import { defaultLabels } from './labels.js';

interface Views {
  styles: CSSResult[];
  labels?: object;
}

/** A chunk of an element's views. It brings its styles and labels, and the element renders when it loads or fails. */
export class ViewChunk<Module extends Views> implements ReactiveController {
  readonly #chunk: Chunk<Module>;
  readonly #host: LitElement;

  constructor(host: LitElement, importModule: () => Promise<Module>, report: (problem: Problem) => void) {
    this.#host = host;
    this.#chunk = new Chunk(async () => this.#adopt(await importModule()), report);
    host.addController(this);
  }

  get module(): Module | undefined {
    return this.#chunk.module;
  }

  get failed(): boolean {
    return this.#chunk.failed;
  }

  /** The module if it is here. If not, it is fetched. */
  get(): Module | undefined {
    // An element that has left the page is not kept alive by retries.
    if (this.failed && !this.#host.isConnected) return undefined;
    return this.#chunk.get(this.#tried);
  }

  /** Resolves with the module. After a failure, it tries again at once. */
  load(): Promise<Module> {
    this.get();
    return this.#chunk.load();
  }

  /** As `load`, for a caller that leaves a failure to be reported and shown. */
  request(): void {
    this.get();
    this.#chunk.request();
  }

  hostConnected(): void {
    if (this.failed) this.request();
  }

  hostDisconnected(): void {
    if (this.failed) this.#chunk.stopWaiting(this.#tried);
  }

  #adopt(module: Module): Module {
    const styles = module.styles.map((style) => style.cssText);
    addStyles(this.#host.shadowRoot!, styles);
    Object.assign(defaultLabels, module.labels);
    return module;
  }

  readonly #tried = (): void => {
    this.#host.requestUpdate();
    // It goes on waiting without a render, which a hidden tab never has.
    this.get();
  };
}

import { AsyncDirective, directive } from 'lit/async-directive.js';
import { copyText } from '../../dom/clipboard.js';
import { MarkdownView, type MarkdownOptions } from '../../markdown/index.js';
import { limitError } from '../../model/config.js';
import { isEqual } from '../../model/json.js';
import { toProblem } from '../../model/problem.js';
import { isPrinting } from '../common/printing.js';
import type { Ui } from '../common/ui.js';

export type Decorate = MarkdownOptions['decorate'];

export type ProseContext = Pick<Ui, 'imageOrigins' | 'codeRenderers' | 'report'> & {
  labels: MarkdownOptions['labels'];
  core: Pick<Ui['core'], 'limits'>;
};

class Prose extends AsyncDirective {
  #container?: HTMLElement;
  #view?: MarkdownView;
  #settings?: unknown;
  #text?: string;
  #isDone?: boolean;
  #decorate?: Decorate;

  render(ui: ProseContext, text: string, isDone: boolean, decorate?: Decorate): HTMLElement | undefined {
    this.#decorate = decorate;
    // The view reads these as it makes nodes, so other values need another view. A framework makes the same function
    // anew on each of its renders, so renderers are compared by their source.
    const settings = [ui.labels, ui.imageOrigins, String(Object.entries(ui.codeRenderers ?? {}))];
    if (!this.#view || !isEqual(settings, this.#settings)) {
      const { limits } = ui.core;
      this.#settings = settings;
      this.#text = undefined;
      this.#container = document.createElement('div');
      this.#container.className = 'md';
      this.#view?.pause();
      this.#view = new MarkdownView(this.#container, {
        allowsImage: (url) => ui.imageOrigins.includes(url.origin),
        labels: ui.labels,
        maxDepth: limits.depth,
        onTooDeep: () => ui.report(toProblem(limitError('The nesting of an answer', 'depth', limits))),
        codeRenderers: ui.codeRenderers,
        onRendererError: ui.report,
        onLoadError: ui.report,
        isUrgent: isPrinting,
        copy: (code) => copyText(code, this.#container!),
        decorate: (block) => this.#decorate?.(block),
      });
      if (!this.isConnected) this.#view.pause();
    }
    if (text !== this.#text || isDone !== this.#isDone) this.#view.update((this.#text = text), (this.#isDone = isDone));
    return this.#container;
  }

  protected override disconnected(): void {
    this.#view?.pause();
  }

  protected override reconnected(): void {
    this.#view?.resume();
  }
}

/** Markdown that keeps its nodes as it grows. */
export const prose = directive(Prose);

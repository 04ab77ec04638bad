import type { Shape } from './dom.js';

export interface MarkdownOptions {
  /** Whether an image at this absolute http(s) URL may load without a click. Inline data: images always may. */
  allowsImage(url: URL): boolean;
  /** Read when a node is made. */
  labels: {
    copy: string;
    copied: string;
    loadImage: string;
    code: string;
    table: string;
    taskDone: string;
    taskOpen: string;
  };
  /** Nesting past this is shown as plain text, and onTooDeep is called once. */
  maxDepth: number;
  onTooDeep?(): void;
  /** May change a block before it is drawn. */
  decorate?(block: Shape): void;
  /** A code block's copy button was pressed. The view shows `copied` briefly once this resolves true. */
  copy(text: string): Promise<boolean>;
}

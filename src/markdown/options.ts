import type { ChunkProblem } from '../chunks/chunk.js';
import type { Shape } from './dom.js';
import type { labels as alertLabels } from './extended/labels.js';

/**
 * By the language of a fence. Each draws the source of a closed fence in place of the code block. A string is shown as
 * text, and `undefined` leaves the code block.
 */
export type CodeRenderers = Record<string, (source: string) => Node | string | undefined>;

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
  } & Partial<typeof alertLabels>;
  /** Nesting past this is shown as plain text, and onTooDeep is called once. */
  maxDepth: number;
  onTooDeep?(): void;
  codeRenderers?: CodeRenderers;
  /** A code renderer threw or gave something that cannot be shown. */
  onRendererError?(problem: { code: 'renderer'; message: string }): void;
  /** A chunk did not load. Views that are given the same function tell it of each failure once. */
  onLoadError?: (problem: ChunkProblem) => void;
  /** Whether text must show at once, even as source, and not wait for a chunk. */
  isUrgent?(): boolean;
  /** May change a block before it is drawn. */
  decorate?(block: Shape): void;
  /** A code block's copy button was pressed. The view shows `copied` briefly once this resolves true. */
  copy(text: string): Promise<boolean>;
}

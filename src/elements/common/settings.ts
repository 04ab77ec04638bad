import type { SendOptions } from '../../client/compose.js';
import type { CodeRenderers } from '../../markdown/index.js';
import type { Problem } from '../../model/problem.js';
import type { Labels, Translation } from './labels.js';
import type { Renderers } from './ui.js';

/** What the host chose, as far as the views go. Each value is read anew whenever it is needed. */
export interface Settings {
  readonly endpoint?: string;
  readonly user?: string;
  readonly keepDays?: number;
  readonly launcher: boolean;
  readonly open: boolean;
  readonly heading?: string;
  readonly subheading?: string;
  readonly placeholder?: string;
  readonly suggestions?: string[] | string;
  readonly threads: boolean;
  readonly attachments: boolean;
  readonly feedback: boolean;
  readonly operations: boolean;
  readonly imageOrigins?: string[] | string;
  readonly labels?: Partial<Labels>;
  readonly renderers?: Renderers;
  readonly codeRenderers?: CodeRenderers;
}

/** What the panel needs of a launcher. */
export interface Floating {
  readonly coversPage: boolean;
  readonly needsCloseButton: boolean;
}

/** What the views ask of the element. */
export interface Callbacks {
  send(text: string, options?: SendOptions): Promise<string>;
  /** Shows this conversation, or else a new one. */
  show(conversationId?: string): Promise<string>;
  closePanel(): void;
  /** Known once its code has loaded. */
  floating(): Floating | undefined;
  translation(): Translation | undefined;
  /** Tells the host of a problem. */
  report(problem: Problem): void;
}

import type { SendOptions } from '../../client/compose.js';
import type { Problem } from '../../model/problem.js';
import type { Translation } from './labels.js';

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
  consent: {
    isMissing(): boolean;
    give(): void;
    /** Another tab may have given it, or an erasure has taken it back. */
    review(wasErased?: boolean): void;
  };
  closePanel(): void;
  /** Only a launcher's panel has one. */
  floating(): Floating | undefined;
  translation(): Translation | undefined;
  /** Tells the host of a problem. */
  report(problem: Problem): void;
}

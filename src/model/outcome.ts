import type { Usage } from './parts.js';
import type { Problem } from './problem.js';

/** How one run went. It has no text of a message. */
export interface RunOutcome {
  conversationId: string;
  /** The id of the visitor's message, as `send` gives it. Retry and Regenerate begin another run of that message. */
  messageId: string;
  status: 'done' | 'stopped' | 'interrupted' | 'failed';
  /** Why it failed or was interrupted. */
  error?: Problem;
  /** Milliseconds from the visitor's request to the answer's first text, if it had any. */
  firstTextMs?: number;
  /** Milliseconds from the visitor's request to the end, with any time offline or waiting for an approval. */
  durationMs: number;
  /** How often its stream was joined again. */
  reconnects: number;
  usage?: Usage;
}

/** What a running turn has measured so far. Times are in milliseconds since the epoch. */
export interface Timing {
  startedAt: number;
  firstTextAt?: number;
  reconnects: number;
  usage?: Usage;
}

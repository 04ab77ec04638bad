import type { RunEvent } from '../model/events.js';
import type { RunOutcome } from '../model/outcome.js';
import type { Problem } from '../model/problem.js';
import type { ChatMessage } from './messages.js';

/** What `Chat.on` can listen to, and what each listener is given. */
export interface ChatEvents {
  /** `messages`, `status` or `runsIn` may have changed. */
  change: undefined;
  /** An answer finished or was stopped, or a message arrived by itself. */
  message: ChatMessage;
  /** Each event of any run in the conversation, whichever page started it. */
  event: RunEvent;
  /** Something went wrong. */
  error: Problem;
  /** A run has ended. It is told once, in one tab, or on the next page if none was open. Listen before you send. */
  outcome: RunOutcome;
  /** `listConversations()` may give something new, after a change in this tab or another. */
  conversations: undefined;
}

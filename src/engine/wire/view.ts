// What a page knows of a conversation, and how it learns of changes.
import type { Change } from '../../model/change.js';
import type { Turn } from '../../model/conversation.js';
import type { RunEvent } from '../../model/events.js';
import type { RunOutcome } from '../../model/outcome.js';
import type { Problem } from '../../model/problem.js';
import type { Author } from '../../model/unasked.js';

export type Phase = 'sending' | 'streaming' | 'stalled' | 'reconnecting' | 'offline';

/** What is known about a conversation without reading its turns. */
export interface Head {
  /** The endpoint and user that it belongs to. */
  scope: string;
  id: string;
  /** The server's id of it, where the server makes its own. */
  serverId?: string;
  /** Counts commits, so that a page can tell that it missed one. */
  rev: number;
  title?: string;
  updatedAt: number;
  /** What its connection is doing. */
  phase?: Phase;
  /** There is work that needs an engine. */
  busy?: boolean;
  /** Pages need to ping only to keep the worker: the work waits for a person or through a Retry-After, or is held. */
  quiet?: boolean;
  /** An approval or a question waits for the person. */
  asks?: boolean;
  /** Its work waits for a page of its own: another user's page has come, or no page gave `headers`. */
  held?: 'user' | 'headers';
  /** Its last message, or its history, was for a page that named it, so it is not the scope's current one. */
  pinned?: boolean;
  /** The server may have turns that this browser lacks, so opening it loads the history. It is stored even if empty. */
  behind?: boolean;
  /** The lowest order of a turn that Retry sent after a later one. */
  firstResent?: number;
  /** The order of the oldest turn that is not settled. Opening reads back to it. */
  firstOpen?: number;
  /** Something that a person wrote is still to go to the server. */
  unsent?: boolean;
  /** The last request got no answer. */
  unreachable?: boolean;
  /** Why the conversation lives in memory only. */
  unsaved?: string;
  /** Names the last commit. Revisions are counted again after an erasure, or when an engine dies with some unsaved. */
  stamp?: string;
  /** The ids of the latest messages that were withdrawn or hidden, so that a repeated `send` does not bring one back. */
  withdrawn?: string[];
  /** The revision at which turns were last hidden. The server's latest run may since be one that is not shown. */
  switchedAtRev?: number;
  /** The id of the last event of `routes.live` that is stored. */
  liveCursor?: string;
  /** Who has taken the conversation over from the agent. */
  person?: Author;
}

/** The newest turns of a conversation, at one revision. */
export interface View {
  head: Head;
  turns: Turn[];
  hasOlder: boolean;
}

/** A new or replaced turn, changes to one, or its removal. */
export type Edit = { id: string; turn?: Turn; changes?: Change[] };

export interface Commit {
  type: 'commit';
  head: Head;
  /** The stamp of the head that it follows. The first release gives none. */
  parent?: string;
  edits: Edit[];
  events: RunEvent[];
  problems: Problem[];
  /** Why the server's copy of a conversation that is new here could not be had. */
  unloaded?: Problem;
  /** The runs that it ends. A page must take them before it tells of them, so that only one does. */
  outcomes?: RunOutcome[];
  /** Turns were reordered, so pages read the conversation again. */
  reset?: boolean;
}

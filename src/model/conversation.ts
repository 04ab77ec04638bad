import type { Config } from './config.js';
import type { JsonObject } from './json.js';
import type { Navigation } from './offer.js';
import type { Timing } from './outcome.js';
import type { PartState } from './part-state.js';
import type { Part, Usage } from './parts.js';
import type { Problem } from './problem.js';
import type { Author } from './unasked.js';

export type MessageStatus = 'queued' | 'streaming' | 'waiting' | 'done' | 'stopped' | 'interrupted' | 'failed';

export type FinalStatus = Exclude<MessageStatus, 'queued' | 'streaming' | 'waiting'>;

export interface Message {
  id: string;
  role: 'user' | 'assistant';
  status: MessageStatus;
  parts: Part[];
  /** Milliseconds since the epoch. */
  createdAt: number;
  /** Why the message is `failed` or `interrupted`. */
  error?: Problem;
  usage?: Usage;
  /** When the server last said that a detached run was alive, in milliseconds since the epoch. */
  heartbeatAt?: number;
  /** Who wrote it, if not the agent. */
  author?: Author;
  /** @internal What views keep with its parts, by their ids. */
  partStates?: Record<string, PartState>;
}

export interface Ending {
  status: FinalStatus;
  error?: Problem;
}

/** How the attempts of a request have gone. It is stored, so that a restart neither forgets nor cuts short. */
export interface Setback {
  /** The attempts that count towards giving up. */
  tries: number;
  /** A wait: how many milliseconds, and until when. Where the server has asked for it, `problem` says why. */
  pause?: { problem?: Problem; length: number; until: number };
}

/** What `stateOf` in turn-state.ts makes the turn's state of. */
export interface RunStage {
  step: 'queued' | 'sent' | 'open' | 'paused';
  /** The protocol's ending arrived, and only trailing frames can follow. */
  ending?: Ending;
  /** The run ended badly, and takes up `step` again only on Retry. */
  halted?: boolean;
}

/** What the turn's request asks for. */
export interface RunRequest {
  config: Config;
  /** When the person asked for this request, in milliseconds since the epoch. Read it with `queuedAtOf`. */
  queuedAt?: number;
  /** Set when a finished turn is asked for again, to tell the new request from the old. */
  regeneration?: string;
  /** The request carries the person's decisions on these parts, instead of the message. */
  decisions?: string[];
  /** What a replay of its stream builds on, where that stream continues an earlier one. */
  base?: { parts: Part[]; state: JsonObject };
}

/** How the attempts at that request have gone. Halting forgets them, so that Retry starts anew. */
export interface RunAttempts {
  setback?: Setback;
  /** The reply that left it open whether the request arrived. */
  lostBy?: Problem;
  /** The server's history had no answer to the message, which may mean that a run is under way. */
  isPresumed?: boolean;
  /** The person pressed Retry for this attempt. */
  retried?: boolean;
  /** The server answered that Retry by saying that it already had the message. */
  duplicate?: boolean;
}

/** How far the request's stream has been applied. It is stored with each frame's changes. */
export interface RunCursor {
  /** How many frames are applied. */
  frames?: number;
  /** The last event id. */
  cursor?: string;
  /** How many frames without an id followed the cursor. */
  sinceCursor?: number;
  /** The ids applied so far, or a frame's fingerprint where it had none, so that a server that repeats them doubles nothing. */
  seen?: string[];
  /** The server's `retry:` hint, in milliseconds. */
  retry?: number;
}

/** What a run that is `paused` for a page's tools waits for. */
export interface RunPageCalls {
  /** The calls that a page runs during this pause. Their results go with the next request. */
  results?: string[];
  /** One of those is still open. */
  awaitsPage?: boolean;
  /** One of those led to another page. The next call, or the next request, waits for it. */
  navigation?: Navigation;
}

/** An answer that a new attempt has replaced. */
export interface ReplacedAnswer {
  parts: Part[];
  usage?: Usage;
  partStates?: Record<string, PartState>;
  state: JsonObject;
  /** That of the request that replaced it. */
  regeneration?: string;
}

/** What a failure leaves for Retry, and what it puts back. */
export interface RunRecovery {
  /** It was halted while its request may have arrived, so Retry looks for its run before asking again. */
  unconfirmed?: boolean;
  /** It was halted because the earlier turns alone are more than the server takes. */
  outgrown?: boolean;
  /** The parts that halting closed, as they were before. Rejoining puts them back. */
  unclosed?: Part[];
  /** It comes back if this attempt fails. */
  earlier?: ReplacedAnswer;
}

/**
 * Where a turn's exchange with the server stands. A turn that is done or stopped has none.
 *
 * Its fields are grouped by purpose and not by state, because most outlast a state: a halted run keeps its cursor and
 * its request for Retry. It is stored as one flat record.
 */
export type Run = RunStage & RunRequest & RunAttempts & RunCursor & RunPageCalls & RunRecovery;

/** A request in the outbox that goes beside the stream. */
export interface Action {
  type: 'cancel' | 'respond' | 'lookup';
  /** The call to cancel (none: the run), the part that was decided, or what to look up. */
  id?: string;
  /** The kind of lookup, in the protocol's own words. */
  name?: string;
  config: Config;
  /** It may have arrived. */
  sent?: boolean;
  /** A decision that goes out with the others, once the stream has ended. */
  held?: boolean;
  /** When the person decided or stopped, in milliseconds since the epoch. */
  queuedAt?: number;
  setback?: Setback;
}

/** A run of one tool or sub-agent, started by a program instead of a message. */
export interface DirectCall {
  url: string;
  input: JsonObject;
  idempotencyKey: string;
}

/** The versions of a turn. Each is named by a key, under which it is stored with all that followed it while hidden. */
export interface Versions {
  /** The index of the wording that is shown. */
  shown: number;
  /** For each wording of the message, the keys of its answers, and which of them was last shown. */
  edits: { shown: number; answers: string[] }[];
  /** The key of the answer that was shown when Regenerate made the latest one. */
  replaced?: string;
  /** A Regenerate brought nothing, and the answer shows how that ended. This is how the answer itself had ended. */
  ownEnding?: Pick<Message, 'status' | 'error'>;
}

/** A message and its answer: the unit that is stored, sent and resumed. */
export interface Turn {
  /** The id of the person's message, or of the answer if nobody asked for that. */
  id: string;
  /** Its place in the conversation. */
  order: number;
  user?: Message;
  answer?: Message;
  direct?: DirectCall;
  /** What the protocol remembers between frames, and for later turns. */
  state: JsonObject;
  run?: Run;
  /** The conversation's revision when the turn's latest request went out, which orders the server's runs. */
  sentAtRev?: number;
  actions?: Action[];
  /** The ids of earlier messages whose files a server would not take. No later request carries those. */
  leavesOut?: string[];
  /** The calls, of this answer or of earlier ones, whose results were too long. Later requests carry only their start. */
  shortens?: string[];
  /** The latest results of page tools. `base` has the answer's length and state, if they alone made the last request. */
  lastResults?: { ids: string[]; base?: { parts: number; state: JsonObject } };
  /** The ids of the commands that were carried out on it. */
  commands?: string[];
  /** Only the version that is shown has this. */
  versions?: Versions;
  /** The id that the server's history gave its answer. */
  listedAs?: string;
  /** Only a live turn has it, and only if a page listens for outcomes. */
  timing?: Timing;
  /** What the pages of another interface have noted about this exchange, such as which of them runs a tool. */
  notes?: JsonObject;
}

export type LiveTurn = Turn & { run: Run };

/** A turn as a server's snapshot or history tells it. */
export interface PastTurn {
  id: string;
  user?: Part[];
  answer?: Part[];
  /** Of the answer; `done` if not given. `streaming` means that its run can be joined. */
  status?: FinalStatus | 'streaming';
  createdAt?: number;
  state?: JsonObject;
  /** @internal Who wrote the answer, if not the agent. */
  author?: Author;
  /** @internal The server's messages that make up the answer, each of which could stand alone. */
  replies?: PastReply[];
}

export interface PastReply {
  id: string;
  parts: Part[];
  state: JsonObject;
  createdAt?: number;
  author?: Author;
}

export function isFinal(status: MessageStatus): status is FinalStatus {
  return status !== 'queued' && status !== 'streaming' && status !== 'waiting';
}

export function newAnswer(turnId: string, createdAt: number): Message {
  return { id: `${turnId}-answer`, role: 'assistant', status: 'streaming', parts: [], createdAt };
}

/** The message whose status stands for the whole turn. */
export function lastMessage(turn: Turn): Message | undefined {
  return turn.answer ?? turn.user;
}

export function isLive(turn: Turn): turn is LiveTurn {
  return !!turn.run && !turn.run.halted;
}

/** Retry sends turns out of their order. Those from a server's history count as sent before all others. */
export function latestSent<Sent extends Turn>(turns: readonly Sent[]): Sent | undefined {
  return [...turns].sort((a, b) => (a.sentAtRev ?? 0) - (b.sentAtRev ?? 0)).at(-1);
}

/** The turn that is under way, or else the next to be sent. */
export function activeTurn(turns: readonly Turn[]): LiveTurn | undefined {
  const live = turns.filter(isLive);
  return latestSent(live.filter(({ run }) => run.step !== 'queued' || run.decisions)) ?? live[0];
}

/** A version 4 UUID. `crypto.randomUUID` is missing on plain HTTP. */
export function newId(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(36));
  return 'xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx'.replace(/[xy]/g, (slot, at: number) =>
    (slot === 'x' ? bytes[at]! % 16 : 8 + (bytes[at]! % 4)).toString(16),
  );
}

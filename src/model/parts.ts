import type { Json, JsonObject } from './json.js';
import type { PageProgress } from './offer.js';
import type { Problem } from './problem.js';

interface BasePart {
  /** Unique among the parts of its message. */
  id: string;
  /** The id of the tool or agent part that this part belongs under. */
  parent?: string;
  /** What a protocol needs to send this part back. Its content is not a stable interface. */
  meta?: JsonObject;
  /** @internal The fields of its events that have no place of their own. `operations` shows them. */
  details?: JsonObject;
}

/** The answer, in Markdown, or what the visitor typed. Reasoning and a sub-agent's words are in other parts. */
export interface TextPart extends BasePart {
  type: 'text';
  text: string;
}

export interface ReasoningPart extends BasePart {
  type: 'reasoning';
  text: string;
  /** @internal Shown only with `operations`. */
  internal?: boolean;
}

export interface Progress {
  label?: string;
  /** Counted from 1. */
  step?: number;
  total?: number;
  data?: Json;
}

export interface Usage {
  inputTokens?: number;
  outputTokens?: number;
  totalTokens?: number;
  cost?: number;
  /** An ISO 4217 code. */
  currency?: string;
  /** Milliseconds. */
  latency?: number;
  /** The server's own metrics, whole. */
  details?: JsonObject;
}

/** @internal An MCP App that a part opens. */
export interface AppLink {
  /** How the stream told of it, which decides how its server is reached. */
  kind: 'metadata' | 'activity' | 'resource';
  uri: string;
  /** The data part that holds the activity or the resource. */
  partId?: string;
}

/** One call of a tool or a sub-agent. Calls form a tree through `parent`. */
export interface CallPart extends BasePart {
  type: 'tool' | 'agent';
  name: string;
  status: 'running' | 'done' | 'error' | 'denied' | 'cancelled';
  /** The server's sentence for the visitor about this call, or the `title` of a page's tool. */
  label?: string;
  input?: Json;
  /** The arguments as far as they have arrived, until `input` is known. */
  inputText?: string;
  /** @internal The arguments as they were written, where `input` has lost digits of them. */
  exactInput?: string;
  progress?: Progress;
  /** Pieces of output so far, oldest first. The final `output` replaces them. */
  partial?: Json[];
  output?: Json;
  error?: string;
  /** Milliseconds, where the server's events tell. */
  duration?: number;
  /** What the call itself wrote, in Markdown. */
  text?: string;
  reasoning?: string;
  model?: string;
  usage?: Usage;
  /** @internal Set for a call that a page runs. */
  page?: PageProgress;
  /** @internal The page's name for the tool, where the wire does not allow that one. */
  ownName?: string;
  /** @internal The server waits for its result, but nobody has offered its tool. */
  isUnknown?: boolean;
  /** @internal */
  app?: AppLink;
}

/** The conversation was passed to another agent, or between the agent and a person. */
export interface HandoffPart extends BasePart {
  type: 'handoff';
  from?: string;
  to: string;
  reason?: string;
}

export interface ApprovalPart extends BasePart {
  type: 'approval';
  status: 'pending' | 'approved' | 'denied' | 'expired' | 'bypassed';
  /** The tool or plan to approve. */
  name: string;
  /** @internal The `title` of the page's tool. */
  title?: string;
  kind?: string;
  /** The id of the call that waits for this approval. */
  callId?: string;
  input?: Json;
  /** The server's sentence for the visitor about what it asks, or what a page's tool gave in `describe`. */
  prompt?: string;
  /** Why it was approved or denied. */
  reason?: string;
  /** The server's own word for the outcome, where `status` has none for it. */
  outcome?: string;
  /** Passed on to someone else as well. It is still pending. */
  escalated?: boolean;
  /** @internal It is about one of the calls in `input`, and the server does not say which. */
  isAmbiguous?: boolean;
  /** @internal A page's tool asks for it, and the server knows nothing of it. */
  ofPage?: boolean;
  /** @internal The server takes no message until it is decided, so a new message denies it. */
  blocks?: boolean;
  /** @internal The server has no way to take a denial, so one ends the answer and is not sent. */
  endsIfDenied?: boolean;
  /** @internal The server has no way to take an approval. */
  isOnlyDeniable?: boolean;
  /** Why the last decision did not reach the server. */
  error?: string;
  /** @internal That error in full, for a view to explain. */
  problem?: Problem;
}

export interface QuestionPart extends BasePart {
  type: 'question';
  status: 'pending' | 'answered' | 'expired';
  prompt: string;
  /** What the question is about, where the server says more than `prompt`. */
  input?: Json;
  options?: string[];
  /** The server may want yes or no. The answers `true` and `false` then reach it as booleans. */
  takesBoolean?: boolean;
  /** @internal The server takes no message until it is answered, so a new message answers it with `false`. */
  blocks?: boolean;
  answer?: string;
  /** Why the last answer did not reach the server. */
  error?: string;
  /** @internal That error in full, for a view to explain. */
  problem?: Problem;
}

export interface ArtifactPart extends BasePart {
  type: 'artifact';
  /** `running` while it is made, `loading` while its content is fetched. */
  status: 'running' | 'loading' | 'done' | 'error';
  /** The kind of artifact, such as `chart`. */
  name: string;
  title?: string;
  description?: string;
  progress?: Progress;
  partial?: Json[];
  preview?: Json;
  content?: Json;
  error?: string;
  /** @internal Shown only with `operations`, or by a renderer of this name. */
  internal?: boolean;
}

export interface TablePart extends BasePart {
  type: 'table';
  headers: string[];
  rows: string[][];
}

export interface SourcePart extends BasePart {
  type: 'source';
  url?: string;
  title?: string;
  excerpt?: string;
  /** The words of the answer that cite this source, such as `[1]`. */
  anchor?: string;
  /** @internal Where the answer cites it, as offsets into the text of all its text parts. */
  citedAt?: number[];
}

/** A file or an image. A visitor's attachment has a `data:` URL. */
export interface FilePart extends BasePart {
  type: 'file';
  url?: string;
  mediaType?: string;
  name?: string;
  /** Bytes. */
  size?: number;
  data?: Json;
}

export interface PlanPart extends BasePart {
  type: 'plan';
  name: string;
  status: string;
  previous?: string;
}

/** A line for the visitor about what the agent is doing. */
export interface NotePart extends BasePart {
  type: 'note';
  label: string;
  data?: Json;
}

/** The id of the note that an answer ended early, as at a limit of tokens. Its `data.reason` is the server's word. */
export const CUT_SHORT = 'cut-short';

/** Documents, tags or filters that your page attached or the agent found. */
export interface ContextPart extends BasePart {
  type: 'context';
  data: Json;
}

/** A data component, a custom event, or an event that the protocol does not know. */
export interface DataPart extends BasePart {
  type: 'data';
  name: string;
  data: Json;
  /** What it says, in Markdown. The chat shows that unless there is a renderer of this name. */
  text?: string;
  /** Shown only with `operations`, or by a renderer of this name. */
  internal?: boolean;
  /** @internal Set for an app that no call has opened. */
  app?: AppLink;
}

/** A part that waits for a person. */
export type RequestPart = ApprovalPart | QuestionPart;

export type Part =
  | TextPart
  | ReasoningPart
  | CallPart
  | HandoffPart
  | ApprovalPart
  | QuestionPart
  | ArtifactPart
  | TablePart
  | SourcePart
  | FilePart
  | PlanPart
  | NotePart
  | ContextPart
  | DataPart;

export type PartOf<Type extends Part['type'], P = Part> = P extends { type: infer T }
  ? Type extends T
    ? P
    : never
  : never;

/** A part's id and type, with any of its other fields. */
export type PartPatch<P = Part> = P extends Part ? Pick<P, 'id' | 'type'> & Partial<P> : never;

export function isCall(part: Part | undefined): part is CallPart {
  return part?.type === 'tool' || part?.type === 'agent';
}

export function isRequest(part: Part | undefined): part is RequestPart {
  return part?.type === 'approval' || part?.type === 'question';
}

export function isPending(part: Part | undefined): part is RequestPart & { status: 'pending' } {
  return isRequest(part) && part.status === 'pending';
}

export function textOf(parts: readonly Part[] = []): string {
  let text = '';
  for (const part of parts) if (part.type === 'text') text += part.text;
  return text;
}

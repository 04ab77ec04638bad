import type { Chat } from '../../client/chat.js';
import type { SendOptions } from '../../client/compose.js';
import type { ChatCore } from '../../client/core.js';
import type { CodeRenderers } from '../../markdown/index.js';
import { parseJson, type Json } from '../../model/json.js';
import { isCallForSurface, isSurface, repliesIn } from '../../model/named-data.js';
import type { ArtifactPart, CallPart, DataPart, Part } from '../../model/parts.js';
import type { Problem } from '../../model/problem.js';
import type { Rating } from '../events.js';
import type { PanelChunks } from '../panel/chunks.js';
import type { Fields } from './fields.js';
import type { Labels } from './labels.js';

/** What a renderer can keep and do for the part that it draws. */
export interface PartView {
  /** What `setState` last stored with this part, in any tab. */
  readonly state: Json | undefined;
  /** Stores up to 256 KiB of JSON with the part, and resolves once that is done. It leaves this node as it is. */
  setState(state: Json | undefined): Promise<void>;
  /** Sends the visitor's next message. They see `text`, and the agent gets `data` too. Resolves with its id once it is stored. */
  send(text: string, data?: Json): Promise<string>;
  /** Whether no message has followed that of this part. */
  readonly isLatest: boolean;
  /** Aborted when the node is replaced, or leaves the page. */
  readonly signal: AbortSignal;
}

/** Draws a part in place of the default view. A string is shown as text, and `undefined` leaves the default. */
export type Renderer = (part: CallPart | ArtifactPart | DataPart, view: PartView) => Node | string | undefined;

/** By the name of a tool, sub-agent, artifact, data component or custom event. */
export type Renderers = Record<string, Renderer>;

/** What every view draws with. It is replaced when a setting changes, which redraws finished turns too. */
export interface Ui {
  chat: Chat;
  /** What views read of the chat besides its API. */
  core: ChatCore;
  /** What is typed in the transcript. */
  fields: Fields;
  /** @internal The views that load on first use. */
  chunks: PanelChunks;
  labels: Labels;
  locale: string | undefined;
  operations: boolean;
  hideServerErrors: boolean;
  renderers: Renderers | undefined;
  codeRenderers?: CodeRenderers;
  /** The origins whose images load without a click. */
  imageOrigins: string[];
  /** Where MCP Apps run, if the host allows them. */
  appSandbox?: string;
  /** Tells the host of a rating, if it asked for those. */
  rate?(rating: Rating): void;
  /** Opens the edit box on this message, or closes it. Resolves once that is drawn. */
  startEditing(messageId: string | undefined): Promise<unknown>;
  /** Sends the person's message, as the element's own `send` does. */
  send(text: string, options?: SendOptions): Promise<string>;
  /** Shows a new conversation. */
  startOver(): void;
  /** Waits for something that the person started, and shows why if it fails. */
  attempt(work: Promise<unknown>): Promise<boolean>;
  /** Tells the person and the host, or takes the last such message away. */
  refuse(problem: Problem | undefined): void;
  /** As `refuse`, with `words` for the person. They stay through the next message, which goes without that file. */
  refuseFile(problem: Problem, words: string): void;
  /** Tells the host alone. */
  report(problem: Problem): void;
  /** Tells a screen reader. */
  announce(text: string): void;
}

/** One keyed piece of a message. */
export interface Block {
  id: string;
  view: unknown;
}

export function rendererOf({ renderers }: Ui, name: string): Renderer | undefined {
  return renderers && Object.hasOwn(renderers, name) ? renderers[name] : undefined;
}

/** Whether a part has no place in its answer: it is for developers or is shown elsewhere, and nobody asked to see it. */
export function isHidden(ui: Ui, part: Part): boolean {
  if (ui.operations || ('name' in part && rendererOf(ui, part.name ?? ''))) return false;
  if (repliesIn(part) || isCallForSurface(part)) return true;
  return 'internal' in part && !!part.internal && !isSurface(part);
}

/** A list given as an array, as JSON, or as text that `separator` divides. */
export function toList(value: string | readonly string[] | undefined, separator: RegExp): string[] {
  const list = typeof value === 'string' ? parseJson(value) : value;
  return (Array.isArray(list) ? list.map(String) : String(value ?? '').split(separator))
    .map((item) => item.trim())
    .filter(Boolean);
}

export function originsOf(list: string[]): string[] {
  return list.flatMap((entry) => {
    try {
      // A bare host name would otherwise count as a path, and allow the page's own origin.
      return new URL(/^\/|:\/\//.test(entry) ? entry : `https://${entry}`, location.href).origin;
    } catch {
      // What is no origin allows none, so its images still wait for a click.
      return [];
    }
  });
}

/** The second click of a double click would land on whatever took the place of the first one's button. */
export function isSingleClick(event: Event): boolean {
  return (event as UIEvent).detail < 2;
}

import type { Chat } from '../../client/chat.js';
import type { ChatCore } from '../../client/core.js';
import type { CodeRenderers } from '../../markdown/index.js';
import { parseJson } from '../../model/json.js';
import type { ArtifactPart, CallPart, DataPart, Part } from '../../model/parts.js';
import type { Problem } from '../../model/problem.js';
import type { Rating } from '../events.js';
import type { Fields } from './fields.js';
import type { Labels } from './labels.js';

/** Draws a part in place of the default view. A string is shown as text, and `undefined` leaves the default. */
export type Renderer = (part: CallPart | ArtifactPart | DataPart) => Node | string | undefined;

/** By the name of a tool, sub-agent, artifact, data component or custom event. */
export type Renderers = Record<string, Renderer>;

/** What every view draws with. It is replaced when a setting changes, which redraws finished turns too. */
export interface Ui {
  chat: Chat;
  /** What views read of the chat besides its API. */
  core: ChatCore;
  /** What is typed in the transcript. */
  fields: Fields;
  labels: Labels;
  locale: string | undefined;
  operations: boolean;
  hideServerErrors: boolean;
  renderers: Renderers | undefined;
  codeRenderers?: CodeRenderers;
  /** The origins whose images load without a click. */
  imageOrigins: string[];
  /** Tells the host of a rating, if it asked for those. */
  rate?(rating: Rating): void;
  /** Opens the edit box on this message, or closes it. Resolves once that is drawn. */
  startEditing(messageId: string | undefined): Promise<unknown>;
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

/** Whether a part is for developers, and nobody asked to see it. */
export function isHidden(ui: Ui, part: Part): boolean {
  if (!('internal' in part) || !part.internal || ui.operations) return false;
  return !('name' in part && Object.hasOwn(ui.renderers ?? {}, part.name));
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

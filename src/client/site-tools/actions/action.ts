/** Why an action is not taken, in words that tell the agent what to do instead. */
export class Refusal extends Error {}

/** What a call would do to the page as it is now. Making one changes nothing but the scroll position. */
export interface Action {
  /** What it touches. */
  elements: Element[];
  /** Where it leads, or sends a form. */
  url?: URL;
  /** By the chat's own rule. */
  needsApproval: boolean;
  /** A few words for the visitor. */
  summary: string;
  /** All that the visitor should know to approve it. */
  details?: (string | false | undefined)[];
  /** Changes with anything that makes this another action than the one that was approved. */
  seal: string;
  /** Whether it is meant to send a form. While any other action runs, no form is sent. */
  maySubmit?: boolean;
  /** The names of secret fields that it puts into the next page's URL. */
  withheld?: string[];
  /** It leaves the page as it is, and this note on it for the visitor. */
  pointing?: { note?: string };
  /** Steps that come first, and may take a while. If the page goes during them, the action was not taken whole. */
  prepare?(signal: AbortSignal): Promise<void>;
  /** Says what it did. */
  perform(signal: AbortSignal): string | Promise<string>;
}

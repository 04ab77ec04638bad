import type { Json } from '../../model/json.js';

/** What a tool's `execute` is given besides its input. */
export interface PageToolCall {
  /** The id that the agent gave this call. */
  id: string;
  /** Aborted by Stop. */
  signal: AbortSignal;
  /**
   * Return this from `execute` to store `result` and then go to `url`, which must be of the page's own origin.
   * The result is sent once the next page has given its `tools` and `context`, or after 10 s without.
   */
  navigate(url: string | URL, result?: unknown): unknown;
}

/** A tool that the agent can call, and that runs in the page. */
export interface PageTool {
  /** Tells the agent what it does. */
  description: string;
  /** What the visitor reads and hears in place of the tool's name. */
  title?: string;
  /** What the visitor reads and hears in place of the raw input, as plain text. The input is not checked yet. */
  describe?(input: Record<string, unknown>): string | undefined;
  /** A JSON Schema, which is passed to the agent and not enforced. */
  inputSchema?: object;
  /** The input comes from a model, so check it. The result goes to the agent as JSON, and so does an error's message. */
  execute(input: Record<string, unknown>, call: PageToolCall): unknown;
  /** The visitor is asked first, and sees the input or what `describe` makes of it. */
  needsApproval?: boolean;
  /** It may run again if its page or the network went away in mid-call. Otherwise the agent is told that the outcome is unknown. */
  repeatable?: boolean;
}

export type PageTools = Record<string, PageTool>;

/** Tools by name, or a function that gives them. It is read for each request. */
export type ToolsSource = PageTools | (() => PageTools | Promise<PageTools>);

/** JSON, or a function that gives it. It goes with each message and each tool result. */
export type ContextSource = Json | object | (() => unknown);

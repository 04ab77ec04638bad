// The chat's own tools. Unlike a host's, they decide about approval call by call, and a call can end on the next page.
import type { Outcome } from './execute.js';
import type { PageTool } from './types.js';

export interface BuiltInCall {
  /** Names the call within its conversation, which the agent's own id need not do. */
  key: string;
  input: Record<string, unknown>;
  /** The words that the visitor has approved, if they were asked. */
  approved?: string;
  /** Aborted once the call has ended, in whatever way. */
  over: AbortSignal;
}

/** What a call would do now. It is made anew after an approval. */
export interface Plan {
  needsApproval: boolean;
  /** What the visitor reads on the approval's card, and on the call's too unless there is a `summary`. */
  description?: string;
  summary?: string;
  run(signal: AbortSignal): Promise<Outcome | undefined>;
}

export interface BuiltInTool extends Pick<PageTool, 'description' | 'title' | 'inputSchema'> {
  plan(call: BuiltInCall): Promise<Plan>;
  /** Gives the outcome of a call whose page has gone, in the next page of that tab. It never acts again. */
  resume(call: BuiltInCall, signal: AbortSignal): Promise<Outcome>;
}

export type Tool = PageTool | BuiltInTool;

export function isBuiltIn(tool: Tool): tool is BuiltInTool {
  return !('execute' in tool);
}

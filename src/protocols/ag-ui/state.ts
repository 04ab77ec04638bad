import type { Json, JsonObject } from '../../model/json.js';
import type { Writer } from '../../model/writer.js';
import type { Fit } from '../common/decoding.js';

export interface State extends Fit {
  /** The agent's state, which each run gets back. */
  shared: Json;
  /** The id of the person's message. */
  asked: string;
  /** The message has reached a LangGraph thread, which keeps it. */
  isInThread: boolean;
  /** The interrupts that the next run must answer. */
  interrupts: string[];
  /** Those that LangGraph's own event has told of in this run. They count if the run's outcome names none. */
  announced: JsonObject[];
  /** The id of the latest run. */
  run: string;
  /** The ids of the runs that have left calls open. */
  callers: string[];
  /** The run under way is none of those, so it is no replay of a call that the page has run. */
  isNewRun: boolean;
  /** A replay of the whole thread has got to that run. */
  isOwnRun: boolean;
  /** TanStack AI has finished a run in order to call tools. It goes on after them, and starts no other run. */
  goesOn: boolean;
  /** The calls that the latest run left without a result. */
  unanswered: string[];
  /** Where an open message's text goes, if not into the answer: a sub-agent's id, or nowhere if that is empty. */
  owners: Record<string, string | undefined>;
  /** The ids that a chunk without one continues. */
  text: string;
  reasoning: string;
  call: string;
  /** The part ids of calls whose wire id an earlier call had. */
  renamed: Record<string, string>;
  /** Input, output and total tokens of the runs so far. */
  tokens: number[];
}

export type AgWriter = Writer<State>;

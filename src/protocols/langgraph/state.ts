import type { Writer } from '../../model/writer.js';
import type { Fit } from '../common/decoding.js';

/** How a thread ends. A model refuses a thread in which a call has no result, or a message no answer. */
export interface Tail {
  /** The id of the person's last message. */
  asked: string;
  /** Whether any message of the agent follows it. */
  isAnswered: boolean;
  /** The ids of the messages that follow it. */
  saved: string[];
  /** The ids of the calls that have no result. */
  openCalls: string[];
}

export interface State extends Fit, Tail {
  /** The id of the latest run that is known to be this turn's. */
  run: string;
  /** That run ended at an interrupt, so any more of the answer comes from another. */
  isWaiting: boolean;
  /** The tail is certain: the run has ended, or the thread was read. */
  isSettled: boolean;
  /** The turn came from the thread, so another client may have started its run. */
  isLoaded: boolean;
  /** The status of the run when it was last asked for, unless a frame has come since. */
  status: string;
  /** The server closed the stream after its latest frame, and the run has not been seen under way since. */
  wasClosed: boolean;
  /** Nothing of the run is missing, unless the stream brings more. */
  isWhole: boolean;
  /** The ids of the messages that came whole and are not in the thread: a subgraph's own, and those that were removed. */
  unlisted: string[];
  /** The ids of the parts that belong to no message of the thread, or not yet. */
  unsaved: string[];
  /** A message came without the id that the thread gives it. */
  lacksIds: boolean;
  /** The latest run has succeeded. If the answer has failed all the same, that was an attempt to replace it. */
  hasSucceeded: boolean;
  /** The checkpoint that the turn's next run starts from, where that is not the thread's latest. */
  fork: string;
  /** The request that the turn before left open was decided elsewhere, so the thread's end needs no mending. */
  wasOvertaken: boolean;
  finishReason: string;
  tokens: [input: number, output: number];
}

export type GraphWriter = Writer<State>;

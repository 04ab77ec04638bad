import type { Writer } from '../../model/writer.js';

/** An execution that goes on over a WebSocket. */
export type Execution = { id: string; token: string };

export interface State {
  /** The runs of nodes that have begun and not ended. It is missing until the first line of a streamed reply. */
  open: string[];
  /** How often each run has begun. An agent begins again after each round of tools. */
  begun: Record<string, number>;
  /** What the answer fails with, unless text follows. */
  error: string;
  /** The error of a node that came after the answer, and had no part in it. */
  laterError: string;
  /** The lines so far of a reply that is one JSON value, spread over several. */
  held: string;
  execution: Execution;
  /** The message at which the execution waits for the visitor, as it came. */
  asked: string;
  /** The execution began in an earlier turn. */
  isContinued: boolean;
  /** The heartbeats on the present socket. */
  beats: number;
  /** The sockets in a row that broke with no sign of a living execution. */
  drops: number;
}

export type N8nWriter = Writer<State>;

export const EMPTY = 'The workflow gave no reply, or only a part of one. Check its execution in n8n.';

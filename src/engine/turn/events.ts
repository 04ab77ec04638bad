// What `next` is given, and what it gives back.
import type { Change } from '../../model/change.js';
import type { Config } from '../../model/config.js';
import type { Action, Ending, PastTurn, Turn } from '../../model/conversation.js';
import type { RunEvent } from '../../model/events.js';
import type { Json } from '../../model/json.js';
import type { CallStep } from '../../model/offer.js';
import type { Problem } from '../../model/problem.js';
import type { Protocol } from '../../protocols/protocol.js';
import type { Decision } from '../wire/commands.js';

/** What a person did. `commandId` is the same each time that a page repeats the command. */
export type PersonEvent = { config: Config; commandId?: string } & (
  | { type: 'stop' }
  | { type: 'retry' }
  /** They pressed Retry while the server was silent. */
  | { type: 'retry-stalled' }
  | { type: 'regenerate' }
  | { type: 'withdraw' }
  | { type: 'decide'; partId: string; decision: Decision; isAgain?: boolean }
  | { type: 'cancel-call'; callId: string }
  /** Their page did something about one of its calls. */
  | { type: 'tool'; step: CallStep }
  /** They sent another message. */
  | { type: 'moved-on' }
);

/** How things stood before a request left. */
export interface Before {
  wasSent: boolean;
  sentAtRev?: number;
}

/** A reply that is of no use. net/classify.ts says which is which. With `before`, the request did not arrive after all. */
export type Failure = { problem: Problem; before?: Before } &
  /** `retryAfter` is in milliseconds. */
  (
    | { type: 'busy'; retryAfter: number }
    | { type: 'lost'; retryAfter: number }
    | { type: 'refused' }
    | { type: 'unfit' }
    | { type: 'oversized' }
  );

/** How one attempt ended. */
export type Outcome =
  | Failure
  /** The stream brought the protocol's ending. */
  | { type: 'ended'; ending: Ending; raw?: Json }
  /** The server has the message, and no answer follows. */
  | { type: 'acknowledged' }
  /** The server has taken an action, or no longer needs it. */
  | { type: 'delivered' }
  /** The stream ended before the protocol's ending. With `shortestWhole`, only a history with that much text has the rest. */
  | { type: 'cut'; shortestWhole?: number }
  /** The server may not know of the run yet. */
  | { type: 'not-yet' }
  /** The run cannot be joined, and the server's history has no answer. With `doubt`, a sign-in page may have said so. */
  | { type: 'gone'; doubt?: Problem }
  /** The request was not made, because the host's `headers` threw. */
  | { type: 'no-headers'; problem: Problem }
  | { type: 'no-reply'; isCrossOrigin?: boolean }
  /** No reply came, though the server answers a probe. */
  | { type: 'blocked' }
  /** The request was not made, because a probe got no answer. */
  | { type: 'held-back' };

/** What happens on a request's way. With `action`, the request is that action's and not the turn's own. */
export type DeliveryEvent = { action?: Action } & (
  | Outcome
  /** It is first in the outbox: when it is new, after each wait, and after an engine's restart. */
  | { type: 'due'; isRepeatable: boolean }
  /** It may arrive from now on. */
  | { type: 'leaving'; isRepeatedRetry?: boolean }
  /** It got 401 or 403, and goes once more with fresh headers. */
  | { type: 'turned-away'; before: Before }
  /** Something threw: a limit, a deadline or the protocol. */
  | { type: 'fault'; problem: Problem }
);

/** What the server says of a run. */
export type ServerEvent =
  | { type: 'accepted'; isRepeatedRetry?: boolean }
  /** It had the request before, as a 409 can say. */
  | { type: 'attached' }
  /** A frame changed the answer. */
  | { type: 'progressed' }
  /** An approval or a question may have come or gone. */
  | { type: 'requests-changed' }
  /** The ending has come, and more frames may follow. */
  | { type: 'trailing'; ending: Ending }
  /** The reply to a decision is a stream that goes on with the answer. */
  | { type: 'continued' }
  /** Its history has this copy of the turn. */
  | { type: 'listed'; past: PastTurn }
  /** The answer was finished on another device, and this is how it ended. */
  | { type: 'overtaken'; past: PastTurn }
  | { type: 'look-up'; name: string; id?: string; config: Config };

export type TurnEvent = PersonEvent | DeliveryEvent | ServerEvent;

export type EventOf<Type extends TurnEvent['type']> = TurnEvent & { type: Type };

/** How the attempts of one delivery have gone, with the latest counted. A restart keeps those of the stored `Setback`. */
export interface Attempts {
  /** Those that found the server there. */
  answered: number;
  /** Those in a row that brought nothing. */
  fruitless: number;
  /** Those in a row that got no reply. */
  unanswered: number;
  /** Those in a row that got no reply from a server that is there. */
  blocked: number;
  /** Those in a row that found no run yet. */
  early: number;
  /** Those in a row for which the host's `headers` threw. */
  headerless: number;
}

export interface DeliveryFacts {
  attempts: Attempts;
  /** A stream for this turn is at hand, which came in reply to a decision or with a history. */
  hasStream?: boolean;
  /** A decision was delivered, and no frame has come since. */
  awaitsOutput?: boolean;
  /** The server takes the action's request twice without harm. */
  isRepeatable?: boolean;
  /** What to say of a request that gets no reply from a server that is there, where more is known than `blockedProblem` says. */
  blocked?: Problem;
}

/** All that `next` knows besides the turn. */
export interface Facts extends DeliveryFacts {
  now: number;
  newId(): string;
  /** The conversation's loaded turns, and its revision. */
  turns: readonly Turn[];
  rev: number;
  sendsHistory: boolean;
  /** When the protocol's decisions go out. */
  decisions: NonNullable<Protocol['decisions']>;
  /** The origin that requests come from. */
  origin: string;
  isOnline: boolean;
}

export interface Attempt {
  type: 'attempt';
  /** `send` makes the request, `rejoin` asks for its run, and `follow` reads the stream that is at hand. */
  how: 'send' | 'rejoin' | 'follow';
  /** A rejoin that finds no run may ask again. */
  isPatient?: boolean;
}

export interface Wait {
  type: 'wait';
  /** After `cut`, the first attempt goes at once. `probing` is `offline` with no request made. */
  reason: 'cut' | 'refusal' | 'offline' | 'probing';
  /** The stream's `retry:` and the reply's Retry-After, in milliseconds. */
  hint?: number;
  retryAfter?: number;
}

export type Effect =
  | Attempt
  | Wait
  /** Ends the turn's connections. */
  | { type: 'abort' }
  | { type: 'report'; problem: Problem }
  | { type: 'announce'; events: RunEvent[] }
  | { type: 'lookup-failed'; problem: Problem }
  | { type: 'remove' }
  | { type: 'move-last' }
  /** The turn's request will follow those of later turns. */
  | { type: 'resend' }
  | { type: 'add'; turn: Omit<Turn, 'order'> };

export interface Step {
  changes: Change[];
  effects: Effect[];
}

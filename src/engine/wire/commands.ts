// What a page asks of an engine. After a deploy, pages and engines of different releases meet, so these messages only
// grow: a new field must be safe to ignore, and anything else is a new command.
import type { Config } from '../../model/config.js';
import type { DirectCall, Message, Turn } from '../../model/conversation.js';
import type { Json, JsonObject } from '../../model/json.js';
import type { CallStep } from '../../model/offer.js';
import type { RunOutcome } from '../../model/outcome.js';
import type { PartState } from '../../model/part-state.js';
import type { Part } from '../../model/parts.js';
import type { Post } from '../../model/posts.js';
import type { Problem } from '../../model/problem.js';
import type { Transcript } from '../../model/relay.js';
import type { CancelTarget } from '../../protocols/protocol.js';
import type { Line } from './live.js';
import type { Head, View } from './view.js';

/** Never raise it. A released worker that streams would keep its lock, and no longer hear Stop. */
export const WIRE_VERSION = 1;

/** What the protocol can do. The optional fields can be missing while a worker of an earlier release still runs. */
export interface Capabilities {
  /** The media types that a message can carry. */
  attachments: string[];
  /** Whether `regenerate` works. */
  regenerate: boolean;
  /** Whether `cancelCall` works. */
  cancelCalls: boolean;
  /** Whether messages can be edited, and earlier versions are kept. */
  versions?: boolean;
  /** Whether the agent can call `tools`. */
  pageTools?: boolean;
  /** Whether the agent gets `context`. */
  context?: boolean;
  /** @internal Whether the server is told of ratings. */
  ratings?: boolean;
}

export type Decision = { approved: boolean; reason?: string } | { answer: string };

/** Commands that change a conversation. Each is safe to repeat. */
export type Mutation =
  /** With `catchesUp`, a look at the server's history goes before the request. */
  | { type: 'send'; turnId: string; parts?: Part[]; direct?: DirectCall; catchesUp?: boolean }
  /** A `send` whose message has a view's data, which an earlier engine would store and leave out of the request. */
  | { type: 'act'; turnId: string; parts: Part[]; direct?: undefined; catchesUp?: boolean }
  /** `role` and `createdAt` name the message of the part. */
  | { type: 'keep-state'; turnId: string; role: Message['role']; createdAt: number; partId: string; state: PartState }
  | { type: 'stop' | 'withdraw'; turnId: string }
  | { type: 'retry'; turnId: string }
  | { type: 'regenerate'; turnId: string }
  | { type: 'edit'; turnId: string; newId: string; text: string }
  | { type: 'select-version'; turnId: string; key: string }
  /** `isAgain` if the card showed that an earlier decision was not confirmed. */
  | { type: 'decide'; turnId: string; partId: string; decision: Decision; isAgain?: boolean }
  | { type: 'cancel-call'; turnId: string; callId: string }
  | { type: 'tool'; turnId: string; step: CallStep }
  | { type: 'rate'; turnId: string; value: 'up' | 'down' }
  | { type: 'rename'; title: string }
  /** Stores what nobody asked for. `cursor` is the place in `routes.live` that follows it. */
  | { type: 'receive'; posts: Post[]; cursor?: string }
  /** Adds what the server's history has and this browser lacks. */
  | { type: 'catch-up' }
  /** Makes the request in `config` for another interface. Its reply follows these messages. */
  | { type: 'relay'; turnId: string; messages: string; notes: JsonObject }
  /** Adds to an exchange's notes. One that is there already stays as it is. */
  | { type: 'note'; exchangeId: string; notes: JsonObject }
  /** Replaces the transcript, and ends the exchange that followed it, unless its stamp is no longer `after`. */
  | { type: 'keep'; transcript: Transcript; after?: string }
  /** Moves the conversation to the scope of a user who has signed in. */
  | { type: 'move'; to: string }
  /** The next `open` loads the server's history. */
  | { type: 'mark-behind' }
  /** Another user's page has come, or a page of the conversation's own. Engines tell each other these. */
  | { type: 'hold' | 'release' };

export type Query =
  | { type: 'hello' }
  | {
      type: 'open';
      /** Keeps turns that the page has loaded. */
      from?: { id: string; order?: number };
      /** Hands back what only the page still has. */
      unsaved?: View;
      /** Names a conversation that was erased while the page, and perhaps its engine, heard nothing. */
      erased?: string;
      /** The page has just begun to show this user. */
      isArrival?: boolean;
      keepDays?: number;
    }
  | { type: 'older'; before: number; count: number }
  /** The turns of a version that is hidden. Its message may lack the contents of the shown version's files. */
  | { type: 'version'; key: string }
  /** Restarts the work of these conversations if their engine has died. `unsaved` names one that must be opened instead. */
  | { type: 'wake'; conversations: string[]; unsaved?: string }
  /** Whether the engine is still working on that command, so that a page need not send all of it again. */
  | { type: 'under-way'; commandId: string }
  /** Keeps an engine listening to `routes.live` for a while. With `isOwn`, the person takes this page for their own. */
  | { type: 'subscribe'; isVisible: boolean; isFresh: boolean; isOwn?: boolean }
  /** Moves the endpoint's anonymous conversations to this scope. */
  | { type: 'inherit' }
  /** Gives the outcomes that no page has had yet, and forgets them. */
  | { type: 'take-outcomes' }
  | { type: 'list' }
  | { type: 'select' }
  | { type: 'delete' }
  | { type: 'clear' }
  | { type: 'cancel'; target: CancelTarget }
  | { type: 'active-calls' };

export interface Envelope {
  version: number;
  /** The same for every repetition of one command. */
  id: string;
  client: string;
  scope: string;
  /** Without it, the current conversation. */
  conversationId?: string;
  /** The page shows this conversation. A mutation that finds none changes nothing, and gives revision 0. */
  isKnown?: boolean;
  /** The host has named the conversation. */
  isPinned?: boolean;
  config: Config;
  online: boolean;
  /** The client wants events with their wire payloads. */
  listening: boolean;
}

export type Command<Body = Mutation | Query> = Envelope & Body;

export type CommandType = Command['type'];

export type CommandOf<Type extends CommandType> = Command & { type: Type };

/** Whether the command adds a turn that is to be sent. */
export function isSending(command: Command): command is CommandOf<'send' | 'act'> {
  return command.type === 'send' || command.type === 'act';
}

/** What an engine says of itself. The first release gives neither list. */
export interface Greeting {
  version: number;
  /** Whether it has the protocol of the page that asks. */
  knowsProtocol: boolean;
  commands?: readonly string[];
  protocols?: readonly string[];
}

export interface Results extends Record<Mutation['type'], Head> {
  hello: Greeting;
  open: {
    view?: View;
    capabilities: Capabilities;
    busy: string[];
    problems: Problem[];
    expired?: Head[];
    hasHistory?: boolean;
  };
  /** There is no `line` if another engine listens. */
  subscribe: { line?: Line; head: Head };
  inherit: void;
  older: { turns: Turn[]; hasOlder: boolean };
  version: Turn[];
  wake: Head[];
  'under-way': boolean;
  'take-outcomes': RunOutcome[];
  list: Head[];
  select: string;
  delete: void;
  clear: void;
  cancel: Json;
  'active-calls': string[];
}

export interface Reply {
  result?: unknown;
  problem?: Problem;
  /** The engine speaks another version. */
  mismatch?: true;
}

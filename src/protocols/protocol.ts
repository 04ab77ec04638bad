import type { Routes } from '../model/config.js';
import type { DirectCall, Message, PastTurn } from '../model/conversation.js';
import type { Json, JsonObject } from '../model/json.js';
import type { OfferedTool } from '../model/offer.js';
import type { CallPart, FilePart, RequestPart } from '../model/parts.js';
import { AgentChatError } from '../model/problem.js';
import type { Writer } from '../model/writer.js';

/**
 * How a reply is split into frames.
 * - `sse`: each server-sent event is a frame.
 * - `lines`: each line that is not blank is a frame.
 * - `text`: each piece of text is a frame, as it arrives. Its `data` is always a string.
 */
export type Framing = 'sse' | 'lines' | 'text';

/** One server-sent event, line, piece of text or message of a WebSocket. */
export interface Frame<State extends object = JsonObject> {
  /** The parsed JSON, or the text of a frame that `acceptsText` let through. */
  data: Json;
  event?: string;
  id?: string;
  /** @internal A socket's message, or a line as it came: with its end, and with the blank lines before it. */
  source?: string;
  /** The id of the message that is being answered. */
  messageId: string;
  /** It came from the resume route, not in reply to a message or a decision. */
  resumed: boolean;
  /** What was remembered for the latest earlier turn that has an answer. */
  previous: Readonly<Partial<State>>;
  /** @internal What is remembered for the answer that is shown. A replay starts without it. */
  shown: Readonly<Partial<State>>;
}

export interface HistoryTurn<State extends object = JsonObject> {
  user?: Message;
  answer?: Message;
  state: Readonly<Partial<State>>;
}

/** What a request is built from. */
export interface Context<State extends object = JsonObject> extends HistoryTurn<State> {
  /** Absolute. */
  endpoint: string;
  /** The host's `body`, to merge into each send. */
  body: JsonObject;
  operations: boolean;
  /** @internal The host's `user`. */
  userId?: string;
  conversationId: string;
  /** The id that was given to `out.identifyConversation`. `route` then fills `{conversationId}` with it. */
  serverConversationId?: string;
  /** The id of this turn's message. Empty where the request is about no turn. */
  messageId: string;
  /** The earlier turns that the server took, oldest first. Whole only for `send` and `respond` under `sendsHistory`. */
  history: HistoryTurn<State>[];
  /** @internal What is remembered for the answer that is shown, also where this request replaces it. */
  shown: Readonly<Partial<State>>;
  /** The last stored event id. */
  cursor?: string;
  /** The person asked for another answer to this message. */
  regenerate: boolean;
  /** @internal The person pressed Retry, so the server may have had this request before. */
  isRetry?: boolean;
  /** @internal The server found this turn too long, so `history` or `answer` has less than the server may have kept. */
  isShrunk?: boolean;
  /** The page's tools, to offer to the agent. */
  tools: OfferedTool[];
  /** The `context` of the message, or of the page. */
  context?: Json;
  /** In `respond`, the calls that the page has run since the last request. Each has its `output` or its `error`. */
  results: CallPart[];
  /** The host's template for this route with its placeholders filled, if the host set one. */
  route(name: keyof Routes, id?: string): string | undefined;
}

/** How a request uses a WebSocket. */
export interface SocketOptions<State extends object = JsonObject> {
  /** The subprotocols to offer. */
  protocols?: string[];
  /** What to write back at once for a message of the server's, such as a heartbeat. The message is a frame all the same. */
  reply?(message: string): string | undefined;
  /** @internal The body waits until the server shows that it wants it. The messages up to there are no frames. */
  invitation?: {
    judge: (message: string) => 'wait' | 'write' | 'leave';
    /** The request to make instead, if the server does not. */
    otherwise: () => Request<State>;
  };
}

/** A request as plain data. The engine makes it, with the host's credentials. */
export interface Request<State extends object = JsonObject> {
  /** Absolute, or relative to the endpoint. */
  url: string;
  /** POST if there is a body, else GET. */
  method?: string;
  headers?: Record<string, string>;
  /** Sent as JSON. A `FormData` is sent as multipart, and a string on a socket as it is. */
  body?: unknown;
  /** @internal Sent as its bytes, with its media type, in the place of `body`. */
  file?: FilePart;
  /**
   * Makes it on a WebSocket, for `send`, `respond` and `resume`. The body is the first message, and each message of the
   * server's is a frame. A socket carries no headers.
   */
  socket?: SocketOptions<State>;
  /** How its reply is split into frames, where that is a stream. The default is `sse`. */
  framing?: Framing;
  /** @internal It is another interface's own. So it follows redirects, and a refusal of fresh headers is final and kept as it came. */
  isRelayed?: boolean;
  /** The server takes it twice without harm. On a send, `false` overrules `deduplicates`. */
  repeatable?: boolean;
  /** A 204 or 404 can mean "not yet", so it is tried a few more times. */
  patient?: boolean;
  /**
   * Reads a successful reply that is not a stream. Return a request to make that one next, in this one's place.
   * Where a request that starts a run has this and returns none, the run is joined by `resume`.
   */
  read?(reply: Json, out: Writer<State>): Request<State> | void;
  /** @internal Another cause to name beside CORS, if the server is there and this gets no reply. */
  ifBlocked?: string;
  /** @internal The cancel to send in this one's place, if the server refuses what it holds. */
  ifUnfit?: Request<State>;
  /** @internal On a 404 to a send, gives the request that creates what is lacking. On one to `prepare`, the next. */
  ifMissing?(out: Writer<State>): Request<State> | undefined;
  /** @internal What to remember once the server has taken this send. A new answer starts with nothing else. */
  remembers?: Partial<State>;
  /** @internal A lookup about a running turn goes once `state` has not changed for this many milliseconds. */
  afterQuiet?: number;
  /** A lookup failed for good. */
  failed?(reason: string, out: Writer<State>): void;
}

/** What a program can cancel besides its own run. */
export type CancelTarget = 'all' | { call: string } | { run: string } | { message: string } | { task: string };

/**
 * How to talk to one kind of server. It does no I/O and keeps nothing between calls.
 * It is one flat object: `name`, `send` and `decode`, and any members of the capabilities that it extends.
 */
export interface Protocol<State extends object = JsonObject>
  extends
    Sending<State>,
    Reading<State>,
    Resuming<State>,
    Stopping<State>,
    Responding<State>,
    Revising<State>,
    Loading<State>,
    Controlling<State> {
  /** The value of the `protocol` attribute. */
  name: string;
  /** The request that starts a run. Its reply is a stream of frames. */
  send(context: Context<State>): Request<State>;
  /** Writes what one frame means. */
  decode(frame: Frame<State>, out: Writer<State>): void;
  /** @internal The protocol to use in this one's place, where the host's routes show a server with other ways. */
  variantFor?(routes: Routes): Protocol<State> | undefined;
}

/** What a message can carry, and what the server makes of one that it may have already. */
interface Sending<State extends object> {
  /** The media types that `send` can carry, such as `image/*`. */
  attachments?: string[];
  /** `send` carries the `context` of a message or of the page. */
  carriesContext?: boolean;
  /** @internal A request that goes before `send` or `respond`, which find what its `read` remembers in `shown`. */
  prepare?(context: Context<State>): Request<State> | undefined;
  /** The server runs a message id only once, so a send that may have arrived can be repeated. */
  deduplicates?: boolean;
  /** A send got 409: `attach` to the run, `wait` and send again, or `fail`. By default it attaches if the server deduplicates. */
  conflict?(reply: Json, out: Writer<State>, context: Context<State>): 'attach' | 'wait' | 'fail';
}

/** The frames and endings that `decode` alone does not cover. */
interface Reading<State extends object> {
  /** Whether a frame that is not JSON belongs to the protocol. By default only `[DONE]` does. */
  acceptsText?(text: string, event?: string): boolean;
  /**
   * The stream closed cleanly, or a socket closed with this `code`, which is 1006 if it broke. Call `out.end` if that is
   * this protocol's ending.
   */
  closed?(out: Writer<State>, resumed: boolean, code?: number): void;
  /** Whether a frame is typical of this protocol. It names the likely one when another was chosen by mistake. */
  recognizes?(data: Json, event?: string): boolean;
  /** Builds the request that `out.lookup` asked for. */
  lookup?(context: Context<State>, name: string, id?: string): Request<State> | undefined;
  /** @internal A person's rating of an answer becomes the lookup `rating`, whose id is `up` or `down`. */
  takesRatings?: boolean;
}

/** Rejoining a run after its connection broke. */
interface Resuming<State extends object> {
  /**
   * What the reply to `resume` holds. The default is `none`.
   * - `snapshot`: the whole state, which `decode` reconciles with what is shown.
   * - `cursor`: what follows `Last-Event-ID`. Frames that are already applied are dropped.
   * - `replay`: the stream from its start. It is rebuilt out of sight until it has caught up.
   */
  resumes?: 'snapshot' | 'cursor' | 'replay' | 'none';
  /** The request that rejoins a run, if there is one. By default, a GET of `routes.resume`. */
  resume?(context: Context<State>): Request<State> | undefined;
}

/** Telling the server of a Stop. */
interface Stopping<State extends object> {
  /** The request that stops the run, or one call of it. By default, a POST to `routes.cancel`. */
  cancel?(context: Context<State>, callId?: string): Request<State> | undefined;
  /** `cancel` can stop one call and leave the run going. */
  cancelsCalls?: boolean;
}

/** Going on with a run that waits for a person's decision, or for a tool of the page. */
interface Responding<State extends object> {
  /** The request that delivers a person's decisions. They are in the parts' `status`, `reason` and `answer`. */
  respond?(context: Context<State>, decided: RequestPart[]): Request<State>;
  /**
   * When decisions go out. The default is `live`.
   * - `live`: each at once, and the output continues on the run's stream.
   * - `next-stream`: together, after the stream has ended. The reply continues the answer, and a replay covers that reply alone.
   * - `either`: each at once. The stream may have ended to wait, and then the reply or the resume route continues the answer.
   */
  decisions?: 'live' | 'next-stream' | 'either';
  /**
   * `send` and `respond` offer the page's `tools`. A call of one that is still running when the stream ends is run by
   * the page, and `respond` then delivers the `results`, perhaps with no decision. Set `decisions` to `next-stream`.
   */
  callsPageTools?: boolean;
  /** @internal The server leaves this call to its client, and it is of no tool in the host's `body`. */
  awaitsResult?(call: CallPart, body: JsonObject): boolean;
}

/** Earlier turns in a request, and the edits and other answers that they allow. */
interface Revising<State extends object> {
  /** `send` and `respond` need all earlier turns. A person can then edit a message, and switch between versions. */
  sendsHistory?: boolean;
  /** @internal With this `body`, the server keeps the earlier turns after all, so they cannot be changed. */
  isKeptByServer?(body: JsonObject): boolean;
  /** @internal After a change of version, this goes before `send`, to find where `history` ends on the server. */
  fork?(context: Context<State>): Request<State>;
  /** Another answer to the same message can be asked for. */
  regenerates?: boolean;
}

/** Reading the server's copy of a conversation. */
interface Loading<State extends object> {
  /** The request for the server's copy of a conversation. Its reply is JSON, or a stream that starts with it. */
  history?(context: Context<State>): Request<State> | undefined;
  /** @internal If this `routes.live` is the server's own stream of news about `history`, the URL to ask it at. */
  changesUrl?(liveUrl: string): string | undefined;
  /** The turns in one reply or frame of `history`, and the request for more of them if they come in pages. */
  readHistory?(reply: Json, context: Context<State>): { turns: PastTurn[]; next?: Request<State> } | undefined;
}

/** What a program can ask by the server's own ids and routes, beside a conversation. */
interface Controlling<State extends object> {
  /** The request that starts a run of one tool or sub-agent. */
  direct?(context: Context<State>, call: DirectCall): Request<State>;
  /** The request that cancels work on the server, whoever started it. */
  cancelTarget?(context: Context<State>, target: CancelTarget): Request<State>;
  /** The request that lists running calls, and how to find their ids in its reply. */
  activeCalls?(context: Context<State>): Request<State> & { ids(reply: Json): string[] };
}

/** Enough of a protocol to tell its frames. */
export type Signature = Pick<Protocol, 'name' | 'recognizes'>;

export function checkProtocol<State extends object>(protocol: Protocol<State>): Protocol {
  const isWhole = typeof protocol?.name === 'string' && !!protocol.send && !!protocol.decode;
  if (!isWhole) throw new AgentChatError('config', 'registerProtocol needs an object with name, send and decode.');
  return protocol as unknown as Protocol;
}

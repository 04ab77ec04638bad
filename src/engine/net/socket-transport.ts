import type { Config } from '../../model/config.js';
import { AgentChatError, toProblem, type Problem } from '../../model/problem.js';
import { shownUrl } from '../../model/url.js';
import type { Request, SocketOptions } from '../../protocols/protocol.js';
import { SocketFrames } from '../stream/socket-frames.js';
import type { Environment } from '../wire/environment.js';
import type { RequestKind } from './classify.js';
import { unlessAborted } from './deadline.js';
import type { HostHeaders } from './http.js';
import { assertTrusted, socketRefusal, urlOf } from './requests.js';
import type { Opening, Reply, Transport } from './transport.js';

type Network = Pick<Environment, 'clock' | 'openSocket'>;
type Invitation = NonNullable<SocketOptions['invitation']>;
type Verdict = 'write' | 'leave';

const STREAMING: readonly RequestKind[] = ['send', 'resume', 'decision'];
const CLEAN_CLOSES: readonly (number | undefined)[] = [1000, 1005];
/** How long a socket may take to open, and then to invite the body. */
const OPENING_LIMIT = 15_000;
/** One socket that ends before its invitation may have met a bad network. A second is the server's doing. */
const MOST_INVITATION_TRIES = 2;

/** Why a server that answers a probe opens no socket. */
export function unopenedProblem(request: Request, config: Config): Problem {
  const url = shownUrl(socketUrlOf(request, config));
  const remedy = "Check that each proxy passes the upgrade on, and that the site's connect-src allows it. Then retry.";
  return { code: 'http', message: `The server is reachable, but the WebSocket ${url} did not open. ${remedy}` };
}

function socketUrlOf(request: Request, config: Config): string {
  return urlOf(request, config).href.replace(/^http/, 'ws').replace(/#.*/, '');
}

/** A socket that has opened has no status, so it can only mean a stream. */
function replyOn(frames: SocketFrames, request: Request): Reply {
  const misuse = (): Promise<never> => Promise.reject(new Error('A socket has only frames.'));
  return {
    request,
    meaning: 'stream',
    isAcknowledgement: false,
    isNotFound: false,
    frames: () => frames,
    value: misuse,
    failure: misuse,
    discard: () => frames.cancel(),
  };
}

/** Makes each request on a WebSocket of its own, with the body as its first message. */
export class SocketTransport implements Transport {
  readonly #env: Network;
  readonly #credentials: HostHeaders;
  readonly #any: Transport;

  /** `any` makes the request that takes the place of one that was not invited. */
  constructor(env: Network, credentials: HostHeaders, any: Transport) {
    this.#env = env;
    this.#credentials = credentials;
    this.#any = any;
  }

  async open(request: Request, config: Config, opening: Opening): Promise<Reply | undefined> {
    await this.#checkAllowed(request, config, opening);
    const { invitation } = request.socket!;
    for (let tries = 1; ; tries++) {
      const frames = await this.#connect(request, config, opening.signal);
      if (!frames) return undefined;
      const verdict = invitation ? await this.#awaitInvitation(frames, invitation, opening.signal) : 'write';
      if (verdict === 'write') return this.#write(frames, request, opening);
      frames.cancel();
      const isDeclined = verdict === 'leave' || tries === MOST_INVITATION_TRIES;
      if (isDeclined) return this.#any.open(invitation!.otherwise(), config, opening);
    }
  }

  async #checkAllowed(request: Request, config: Config, { kind, signal }: Opening): Promise<void> {
    if (!STREAMING.includes(kind)) throw socketRefusal();
    assertTrusted(new URL(socketUrlOf(request, config).replace(/^ws/, 'http')), config);
    if (config.credentials === 'omit') {
      const cause = 'A WebSocket was not opened, since it would carry cookies and credentials is "omit".';
      throw new AgentChatError('config', `${cause} Remove that setting.`);
    }
    // A socket takes no headers. But it has cookies, so it too waits for a page of its own user.
    const asked = this.#credentials.get(config);
    if (asked) await unlessAborted(asked, signal);
    signal.throwIfAborted();
  }

  async #connect(request: Request, config: Config, signal: AbortSignal): Promise<SocketFrames | undefined> {
    const url = socketUrlOf(request, config);
    let frames: SocketFrames;
    try {
      frames = new SocketFrames(this.#env.openSocket, url, request.socket!, config.limits, signal);
    } catch (error) {
      // The browser's words may quote the query, which can hold a key.
      const cause = toProblem(error).message.replaceAll(url, shownUrl(url));
      const remedy = 'Check its URL and its protocols. A secure page needs a secure socket.';
      throw new AgentChatError('config', `The browser refused the WebSocket ${shownUrl(url)} (${cause}). ${remedy}`);
    }
    const hasOpened = await this.#inTime(frames, signal, () => frames.opened);
    return hasOpened ? frames : undefined;
  }

  /** Resolves with nothing if the socket ended first. */
  #awaitInvitation(frames: SocketFrames, { judge }: Invitation, signal: AbortSignal): Promise<Verdict | undefined> {
    return this.#inTime(frames, signal, async () => {
      for (let message = await frames.next(); message !== undefined; message = await frames.next()) {
        const verdict = judge(message);
        if (verdict !== 'wait') return verdict;
      }
      return CLEAN_CLOSES.includes(frames.closeCode) ? 'leave' : undefined;
    });
  }

  /** The task ends when the socket does, and that is closed once the time is up. */
  async #inTime<Result>(frames: SocketFrames, signal: AbortSignal, task: () => Promise<Result>): Promise<Result> {
    const cancelTimer = this.#env.clock.after(OPENING_LIMIT, () => frames.cancel());
    const result = await task().finally(cancelTimer);
    signal.throwIfAborted();
    return result;
  }

  /** Opening a socket changes nothing on the server, so only from here on may the request have arrived. */
  async #write(frames: SocketFrames, request: Request, opening: Opening): Promise<Reply | undefined> {
    const { body } = request;
    await opening.leaving?.();
    opening.signal.throwIfAborted();
    if (body === undefined) return replyOn(frames, request);
    if (!frames.isOpen) {
      await opening.turnedAway?.();
      return undefined;
    }
    frames.write(body);
    return replyOn(frames, request);
  }
}

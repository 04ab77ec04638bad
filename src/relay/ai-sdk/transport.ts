import type { ChatTransport, HttpChatTransportInitOptions, UIMessage, UIMessageChunk } from 'ai';
import { browser } from '../../client/platform.js';
import { AgentChatError } from '../../model/problem.js';
import { placeOf, type DurableOptions, type Place } from '../options.js';
import { clear } from '../thread.js';
import { warnNotDurable } from '../warnings.js';
import { isConnectable, type ConnectableChat } from './chats.js';
import { assertSameUser, connect, sessionForOne, sessionsOf } from './connections.js';
import { Requests } from './requests.js';
import type { Session } from './session.js';

/** The options of `DefaultChatTransport`, and those that say what is stored and how a run is resumed. */
export interface DurableChatTransportOptions<Message extends UIMessage = UIMessage>
  extends HttpChatTransportInitOptions<Message>, DurableOptions {
  /** As for `DefaultChatTransport`. */
  resumeStreamIsReplay?: boolean;
}

type Options<Message extends UIMessage, Method extends 'sendMessages' | 'reconnectToStream'> = Parameters<
  ChatTransport<Message>[Method]
>[0];

/** A transport for the AI SDK's chats, whose requests are made by a service worker and outlive the page. */
export class DurableChatTransport<Message extends UIMessage = UIMessage> implements ChatTransport<Message> {
  /** As for `DefaultChatTransport`. */
  readonly resumeStreamIsReplay: boolean;
  readonly #options: DurableChatTransportOptions<Message>;
  readonly #requests: Requests;

  constructor(options: DurableChatTransportOptions<Message> = {}) {
    this.#options = options;
    this.#requests = new Requests(options as unknown as DurableChatTransportOptions);
    this.resumeStreamIsReplay = options.resumeStreamIsReplay ?? true;
  }

  /**
   * Restores the chat's stored messages, rejoins a running answer and follows other tabs. It returns the way to
   * disconnect, which leaves an answer running.
   */
  connect(chat: ConnectableChat<Message>): () => void {
    if (!isConnectable(chat)) {
      throw new AgentChatError('config', 'connect was not given a chat. Pass it all that useChat returns, or a Chat.');
    }
    const place = this.#durablePlace();
    return place ? connect(place, chat) : () => undefined;
  }

  /** Resolves once all that is stored for this `api` and `user` is gone, in every tab. */
  async clear(): Promise<void> {
    await clear(browser, this.#place());
  }

  /** Called by the chat. */
  async sendMessages(options: Options<Message, 'sendMessages'>): Promise<ReadableStream<UIMessageChunk>> {
    const place = this.#durablePlace();
    if (!place) return this.#requests.sendDirectly(options);
    const findOwn = (): Session | undefined => sessionsOf(place, options.chatId).findLast((it) => it.isOwn(options));
    // An effect that sends can run just before the one that connects.
    const session = findOwn() ?? (await Promise.resolve().then(findOwn)) ?? sessionForOne(place, options);
    return session.send(options, this.#requests);
  }

  /** Called by the chat. It asks the server only for an answer that this browser does not hold. */
  async reconnectToStream(
    options: Options<Message, 'reconnectToStream'>,
  ): Promise<ReadableStream<UIMessageChunk> | null> {
    const place = this.#durablePlace();
    // `resume` asks just before the app connects.
    await Promise.resolve();
    const thread = place && sessionsOf(place, options.chatId)[0]?.thread;
    if (place && !thread) assertSameUser(place, options.chatId);
    await thread?.settled();
    return thread?.exchange ? null : this.#requests.direct.reconnectToStream(options);
  }

  /** It needs the page's address, so it is not worked out before it is used. */
  #place(): Place {
    return placeOf(this.#requests.api, this.#options, () => this.#requests.headers());
  }

  /** There is none on a server. */
  #durablePlace(): Place | undefined {
    if (!globalThis.document) return undefined;
    if (!this.#options.fetch) return this.#place();
    warnNotDurable("A worker cannot call the transport's fetch. Use headers or prepareSendMessagesRequest instead.");
    return undefined;
  }
}

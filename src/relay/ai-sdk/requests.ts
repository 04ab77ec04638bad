import { DefaultChatTransport, type HttpChatTransportInitOptions, type UIMessage, type UIMessageChunk } from 'ai';
import { toEndpoint } from '../../client/options/checks.js';
import { encodeId } from '../../model/url.js';
import type { Outgoing } from '../thread.js';
import type { Sending } from './notes.js';

type Options = HttpChatTransportInitOptions<UIMessage> & { resumeStreamIsReplay?: boolean };

/** Has the app's own release of the SDK build each request, so that it is the one that its default transport sends. */
export class Requests {
  readonly direct: DefaultChatTransport<UIMessage>;
  readonly api: string;
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
    this.api = options.api ?? '/api/chat';
    this.direct = new DefaultChatTransport(options);
  }

  async headers(): Promise<Record<string, string> | Headers | undefined> {
    const { headers } = this.#options;
    return typeof headers === 'function' ? headers() : headers;
  }

  sendDirectly(sending: Sending): Promise<ReadableStream<UIMessageChunk>> {
    return this.direct.sendMessages(sending);
  }

  async build(sending: Sending): Promise<Pick<Outgoing, 'url' | 'init' | 'shared' | 'resumeUrl'>> {
    let request!: Pick<Outgoing, 'url' | 'init'>;
    const fetch = (url: RequestInfo | URL, init: RequestInit = {}): Promise<Response> => {
      request = { url: url as string, init };
      return Promise.resolve(new Response(''));
    };
    const headers = await this.headers();
    await new DefaultChatTransport({ ...this.#options, headers, fetch }).sendMessages(sending);
    // An app may change its object of headers in place.
    const shared = { given: new Headers(headers), renew: () => this.headers() };
    // The worker reads a resumed run from its start.
    const canReplay = this.#options.resumeStreamIsReplay ?? true;
    return { ...request, shared, resumeUrl: canReplay ? await this.#resumeUrl(sending, request.init) : undefined };
  }

  async #resumeUrl({ chatId: id, body, metadata }: Sending, { headers, credentials }: RequestInit): Promise<string> {
    const { api } = this;
    const asked = { api, id, body, headers, credentials, requestMetadata: metadata };
    const prepared = await this.#options.prepareReconnectToStreamRequest?.(asked);
    if (prepared?.api) return prepared.api;
    const url = new URL(toEndpoint(api));
    url.pathname = url.pathname.replace(/\/?$/, () => `/${encodeId(id)}/stream`);
    return url.href;
  }
}

// The frame of `agent-chat-sandbox.html`, and the messages that pass through it.
import type { AppResource } from '../../client/apps/resource.js';
import { windowOf } from '../../dom/windows.js';
import { parseUrl } from '../../markdown/urls.js';
import { isObject, type JsonObject } from '../../model/json.js';
import { AgentChatError } from '../../model/problem.js';
import { shownUrl } from '../../model/url.js';
import { RESOURCE_READY, SANDBOX_READY } from '../../sandbox/messages.js';

/** The sandbox speaks before it has loaded, so this is only the time for a message to cross. */
const PATIENCE_AFTER_LOAD = 5000;

const SERVE_ELSEWHERE = 'Serve agent-chat-sandbox.html from another origin, and set app-sandbox to its URL.';

export interface FrameListener {
  /** An app is about to start. That happens again if the frame reloads. */
  started(): void;
  received(message: unknown): void;
  failed(error: unknown): void;
}

/** Throws unless the URL is one of another origin. */
export function toSandboxUrl(setting: string): URL {
  const url = parseUrl(setting, document.baseURI);
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new AgentChatError('config', `app-sandbox is not an http or https URL. ${SERVE_ELSEWHERE}`);
  }
  if (url.origin === origin) {
    throw new AgentChatError('config', `app-sandbox is on the page's own origin, ${origin}. ${SERVE_ELSEWHERE}`);
  }
  return url;
}

export class SandboxFrame {
  readonly element: HTMLIFrameElement;
  #isReady = false;
  #timer?: ReturnType<typeof setTimeout>;
  readonly #url: URL;
  readonly #resource: AppResource;
  readonly #listener: FrameListener;

  constructor(parent: HTMLElement, url: URL, resource: AppResource, listener: FrameListener) {
    this.#url = url;
    this.#resource = resource;
    this.#listener = listener;
    this.element = parent.ownerDocument.createElement('iframe');
    this.element.referrerPolicy = 'no-referrer';
    if (isObject(resource.permissions) && resource.permissions.clipboardWrite) this.element.allow = 'clipboard-write';
    // Until the sandbox has loaded, the frame has an empty page. If that had our origin, a key pressed in the composer
    // would count as a use of it, which Chromium then hands on to the sandbox.
    this.element.setAttribute('sandbox', '');
    parent.append(this.element);
    this.element.setAttribute('sandbox', 'allow-scripts allow-same-origin allow-forms');
    this.element.src = url.href;
  }

  /** Waits up to `patience` milliseconds for the sandbox, and listens until the signal aborts. */
  listen(patience: number, signal: AbortSignal): void {
    windowOf(this.element).addEventListener('message', this.#receive, { signal });
    this.element.addEventListener('load', () => this.#expectSandbox(PATIENCE_AFTER_LOAD), { signal });
    signal.addEventListener('abort', () => {
      clearTimeout(this.#timer);
      this.element.remove();
    });
    this.#expectSandbox(patience);
  }

  post(message: JsonObject): void {
    this.element.contentWindow?.postMessage({ jsonrpc: '2.0', ...message }, this.#url.origin);
  }

  #expectSandbox(patience: number): void {
    clearTimeout(this.#timer);
    if (this.#isReady) return;
    const remedy = "Check the URL, that the page's frame-src allows it, and that its server sets no policy for it.";
    const error = new AgentChatError('config', `The sandbox at ${shownUrl(this.#url.href)} did not start. ${remedy}`);
    this.#timer = setTimeout(() => this.#listener.failed(error), patience);
  }

  readonly #receive = ({ source, origin, data }: MessageEvent<unknown>): void => {
    // After a redirect, the frame is on an origin that the host has not named, perhaps the page's own.
    if (!source || source !== this.element.contentWindow || origin !== this.#url.origin) return;
    if (!isObject(data) || data.method !== SANDBOX_READY) return this.#listener.received(data);
    this.#isReady = true;
    clearTimeout(this.#timer);
    this.#listener.started();
    const { html, csp, permissions } = this.#resource;
    this.post({ method: RESOURCE_READY, params: { html, csp, permissions, title: this.element.title } });
  };
}

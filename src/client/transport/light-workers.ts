import { scriptUrl } from './script.js';

/** Where the worker of a built-in protocol is served. The build for bundlers has its own way to tell. */
export function lightWorkerUrl(protocol: string): URL | undefined {
  return scriptUrl ? new URL(`agent-chat-sw-${protocol}.js`, scriptUrl) : undefined;
}

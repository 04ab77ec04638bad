import { scriptUrl } from './script.js';

/** Where a light worker is served. The build for bundlers has its own way to tell. */
export function lightWorkerUrl(name: string): URL | undefined {
  return scriptUrl ? new URL(`agent-chat-sw-${name}.js`, scriptUrl) : undefined;
}

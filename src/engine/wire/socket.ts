/** What a WebSocket tells. Nothing follows `close`, or the engine's own closing of it. */
export interface SocketListener {
  open(): void;
  message(data: string | ArrayBuffer): void;
  close(code: number): void;
}

export interface Socket {
  send(text: string): void;
  close(): void;
}

/** It throws if the browser refuses the URL, as it does `ws:` on a secure page. */
export type OpenSocket = (url: string, protocols: string[], listener: SocketListener) => Socket;

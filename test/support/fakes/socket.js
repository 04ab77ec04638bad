/** The server's end of a WebSocket. */
export class FakeSocket {
  isOpen = false;
  /** The messages of the engine. */
  heard = [];
  onMessage = () => {};
  #isOver = false;
  #tell;

  /** `tell(name, value)` calls the engine's listener. */
  constructor(url, protocols, home, tell) {
    Object.assign(this, { url, protocols, home });
    this.#tell = tell;
  }

  accept() {
    if (this.#isOver) return this;
    this.isOpen = true;
    this.#tell('open');
    return this;
  }

  /** Each is text, bytes, or a value to send as JSON. */
  send(...messages) {
    for (const message of messages) {
      const isRaw = typeof message === 'string' || message instanceof ArrayBuffer;
      if (this.isOpen) this.#tell('message', isRaw ? message : JSON.stringify(message));
    }
    return this;
  }

  close(code = 1005) {
    if (this.#isOver) return;
    this.abandon();
    this.#tell('close', code);
  }

  /** Breaks the connection, or refuses one that has not opened. */
  drop() {
    this.close(1006);
  }

  hear(text) {
    if (!this.isOpen) return;
    this.heard.push(text);
    this.onMessage(text);
  }

  /** The engine has closed it, or has died. */
  abandon() {
    this.isOpen = false;
    this.#isOver = true;
  }
}

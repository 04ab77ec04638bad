import { limitError, type Limits } from '../../model/config.js';
import type { SocketOptions } from '../../protocols/protocol.js';
import type { OpenSocket, Socket } from '../wire/socket.js';
import type { Frames, FrameSink } from './frames.js';

/** One WebSocket, each of whose messages is a frame. */
export class SocketFrames implements Frames {
  readonly isSocket = true;
  /** Resolves with whether it has opened. */
  readonly opened: Promise<boolean>;
  closeCode?: number;
  #messages: string[] = [];
  /** How many of those have been given out. */
  #given = 0;
  /** The characters of those that wait. A socket cannot be told to slow down, so the run's limit bounds them. */
  #waiting = 0;
  #fault?: unknown;
  #isOver = false;
  #wake?: () => void;
  #settleOpening!: (hasOpened: boolean) => void;
  readonly #socket: Socket;
  readonly #options: SocketOptions;
  readonly #limits: Limits;
  readonly #listening = new AbortController();

  constructor(open: OpenSocket, url: string, options: SocketOptions, limits: Limits, signal: AbortSignal) {
    this.#options = options;
    this.#limits = limits;
    this.opened = new Promise((resolve) => (this.#settleOpening = resolve));
    this.#socket = open(url, options.protocols ?? [], {
      open: () => this.#settleOpening(true),
      message: (data) => this.#take(data),
      close: (code) => {
        this.closeCode = code;
        this.cancel();
      },
    });
    this.#endWith(signal);
  }

  get isOpen(): boolean {
    return !this.#isOver;
  }

  write(message: unknown): void {
    this.#socket.send(typeof message === 'string' ? message : JSON.stringify(message));
  }

  /** Resolves with nothing once the socket has closed, and all that came before is given. */
  async next(): Promise<string | undefined> {
    while (!this.#waitsToBeRead && !this.#isOver) await new Promise<void>((resolve) => (this.#wake = resolve));
    if (!this.#waitsToBeRead && this.#fault) throw this.#fault as Error;
    if (!this.#waitsToBeRead) return undefined;
    const message = this.#messages[this.#given++]!;
    this.#waiting -= message.length;
    if (!this.#waitsToBeRead) [this.#messages, this.#given] = [[], 0];
    return message;
  }

  async read<Stop>(signal: AbortSignal, sink: FrameSink<Stop>): Promise<Stop | 'closed' | 'broken'> {
    this.#endWith(signal);
    for (;;) {
      const data = await this.next();
      signal.throwIfAborted();
      if (data === undefined) return this.closeCode === undefined ? 'broken' : 'closed';
      const stop = sink.frame({ data, source: data });
      if (stop) return stop;
      sink.alive();
      await sink.backlog?.();
    }
  }

  cancel(): void {
    if (this.#isOver) return;
    this.#isOver = true;
    this.#listening.abort();
    this.#socket.close();
    this.#settleOpening(false);
    this.#wake?.();
  }

  get #waitsToBeRead(): boolean {
    return this.#given < this.#messages.length;
  }

  #endWith(signal: AbortSignal): void {
    if (signal.aborted) this.cancel();
    else signal.addEventListener('abort', () => this.cancel(), { signal: this.#listening.signal });
  }

  #take(data: string | ArrayBuffer): void {
    const limits = this.#limits;
    try {
      const message = typeof data === 'string' ? data : new TextDecoder().decode(data);
      if (message.length > limits.frame) throw limitError('A frame', 'frame', limits);
      if (this.#waiting + message.length > limits.run) throw limitError('What the socket has sent', 'run', limits);
      this.#messages.push(message);
      this.#waiting += message.length;
      const reply = this.#options.reply?.(message);
      if (reply !== undefined) this.write(reply);
      this.#wake?.();
    } catch (error) {
      this.#fault = error;
      this.cancel();
    }
  }
}

import { limitError, type Limits } from '../../model/config.js';
import type { Framing } from '../../protocols/protocol.js';
import { classOf, wasNoStream } from '../net/classify.js';
import { splitPlain } from './plain-framings.js';
import type { RawFrame, Splitter, SplitterOutput } from './splitter.js';
import { splitEvents } from './sse.js';

export interface FrameSink<Stop> {
  /** A result ends the reading. */
  frame(frame: RawFrame): Stop | undefined;
  retry?(milliseconds: number): void;
  /** Bytes arrived, if only a comment. */
  alive(): void;
  /** A promise here holds the next frame back. */
  backlog?(): Promise<unknown> | undefined;
  /** All frames that have arrived are given. The next bytes are read once this resolves. */
  drained?(): Promise<unknown>;
}

/** The frames of one reply, whatever carries them. */
export interface Frames {
  /** Its frames have no event ids, and its server repeats none of its own accord. */
  readonly isSocket?: boolean;
  /** The code with which a socket has closed. */
  readonly closeCode?: number;
  /** The reply, if a close before any frame shows that it was never meant as a stream. */
  readonly dubious?: Response;
  /** Reads until the sink has had enough, or the stream ends one way or the other. */
  read<Stop>(signal: AbortSignal, sink: FrameSink<Stop>): Promise<Stop | 'closed' | 'broken'>;
  cancel(): void;
}

/** The frames of one HTTP reply. One reading can take over from another. */
export class FrameReader implements Frames {
  /** How many of the output's frames have been given out. */
  #given = 0;
  #isClosed = false;
  readonly #limits: Limits;
  readonly #bytes?: ReadableStreamDefaultReader<Uint8Array>;
  readonly #decoder = new TextDecoder();
  readonly #output: SplitterOutput;
  readonly #split: Splitter;

  constructor(
    readonly response: Response,
    limits: Limits,
    readonly framing: Framing = 'sse',
  ) {
    this.#limits = limits;
    this.#bytes = response.body?.getReader();
    this.#output = { frames: [], longest: limits.frame, isOversized: false };
    this.#split = framing === 'sse' ? splitEvents(this.#output) : splitPlain(this.#output, framing, classOf(response));
  }

  get dubious(): Response | undefined {
    return wasNoStream(this.response, this.framing) ? this.response : undefined;
  }

  async read<Stop>(signal: AbortSignal, sink: FrameSink<Stop>): Promise<Stop | 'closed' | 'broken'> {
    const output = this.#output;
    // The reply may have been fetched under another signal, so aborting this one would not end the read.
    signal.addEventListener('abort', () => this.cancel());
    for (let hasRead = false; ; hasRead = true) {
      if (output.retry !== undefined) sink.retry?.(output.retry);
      output.retry = undefined;
      for (let frame = this.#nextFrame(); frame; frame = this.#nextFrame()) {
        const stop = sink.frame(frame);
        if (stop) return stop;
        const backlog = sink.backlog?.();
        if (backlog) await backlog.then(() => signal.throwIfAborted());
      }
      if (output.isOversized) throw limitError('A frame', 'frame', this.#limits);
      if (this.#isClosed) return 'closed';
      if (hasRead) sink.alive();
      if (sink.drained) await sink.drained();
      // The browser gives no cause for a break. The caller reconnects, or reports the cut.
      const chunk = await this.#bytes?.read().catch(() => 'broken' as const);
      signal.throwIfAborted();
      if (chunk === 'broken') return chunk;
      this.#take(chunk?.value);
    }
  }

  /** Makes the frame that was given last the first of the next reading. */
  unread(): void {
    this.#given--;
  }

  cancel(): void {
    // Only a stream that has broken refuses to be cancelled, and it is closed already.
    this.#bytes?.cancel().catch(() => undefined);
  }

  #nextFrame(): RawFrame | undefined {
    const frame = this.#output.frames[this.#given];
    if (!frame) return undefined;
    if ((frame.data ?? '').length > this.#limits.frame) throw limitError('A frame', 'frame', this.#limits);
    this.#given++;
    return frame;
  }

  /** Without bytes, the stream has closed. */
  #take(bytes: Uint8Array | undefined): void {
    this.#output.frames = [];
    this.#given = 0;
    this.#isClosed = !bytes;
    // The body of a reply that turns out to be no stream is read once more, for an explanation.
    if (!bytes) this.#bytes?.releaseLock();
    const text = bytes && this.#decoder.decode(bytes, { stream: true });
    if (text !== '') this.#split(text);
  }
}

import { createParser, type EventSourceMessage } from 'eventsource-parser';
import { limitError, type Limits } from '../model/config.js';
import { parseJson } from '../model/json.js';

export interface FrameSink<Stop> {
  /** A result ends the reading. */
  frame(frame: EventSourceMessage): Stop | undefined;
  retry?(milliseconds: number): void;
  /** Bytes arrived, if only a comment. */
  alive(): void;
  /** A promise here holds the next frame back. */
  backlog?(): Promise<unknown> | undefined;
}

/** Reads server-sent events until the sink has had enough, or the stream ends one way or the other. */
export async function readFrames<Stop>(
  response: Response,
  limits: Limits,
  signal: AbortSignal,
  sink: FrameSink<Stop>,
): Promise<Stop | 'closed' | 'broken'> {
  const frames: EventSourceMessage[] = [];
  let isOversized = false;
  const parser = createParser({
    // The room is for the names of the fields.
    maxBufferSize: limits.frame + 1024,
    onEvent: (frame) => frames.push(frame),
    onRetry: (milliseconds) => sink.retry?.(milliseconds),
    onError: (error) => (isOversized ||= error.type === 'max-buffer-size-exceeded'),
  });
  const reader = response.body?.getReader();
  // The reply to a decision was fetched under another signal, so aborting this one would not end its read.
  signal.addEventListener('abort', () => void reader?.cancel().catch(() => undefined));
  const decoder = new TextDecoder();
  let endedInReturn = false;
  for (;;) {
    const chunk = await reader?.read().catch(() => null);
    signal.throwIfAborted();
    if (chunk === null) return 'broken';
    const isLast = !chunk || chunk.done;
    // After a clean close, a last frame counts without its blank line, if its data is whole.
    let text = isLast ? '\n\n' : decoder.decode(chunk.value, { stream: true });
    if (text) {
      // The parser would hold a frame that ends in a bare CR until more bytes came.
      if (endedInReturn && text.startsWith('\n')) text = text.slice(1);
      endedInReturn = text.endsWith('\r');
      parser.feed(endedInReturn ? `${text}\n` : text);
    }
    for (const frame of frames.splice(0)) {
      if (frame.data.length > limits.frame) throw limitError('A frame', 'frame', limits);
      if (!frame.data || (isLast && frame.data !== '[DONE]' && parseJson(frame.data) === undefined)) continue;
      const stop = sink.frame(frame);
      if (stop) return stop;
      const backlog = sink.backlog?.();
      if (backlog) await backlog.then(() => signal.throwIfAborted());
    }
    if (isOversized) throw limitError('A frame', 'frame', limits);
    if (isLast) return 'closed';
    sink.alive();
  }
}

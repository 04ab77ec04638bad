import { createParser } from 'eventsource-parser';
import { parseJson } from '../../model/json.js';
import type { Splitter, SplitterOutput } from './splitter.js';

const ROOM_FOR_FIELD_NAMES = 1024;

export function splitEvents(output: SplitterOutput): Splitter {
  let isClosed = false;
  let endedInReturn = false;
  const parser = createParser({
    maxBufferSize: output.longest + ROOM_FOR_FIELD_NAMES,
    onId: (id) => isClosed || output.frames.push({ id }),
    onEvent(frame) {
      if (isClosed) {
        // After a clean close, a last frame may count without its blank line, if its data is whole.
        const isWhole = frame.data === '[DONE]' || parseJson(frame.data) !== undefined;
        if (isWhole) output.frames.push({ ...frame, isUnfinished: true });
        return;
      }
      // The parser has just told of its id.
      if (frame.id !== undefined) output.frames.pop();
      output.frames.push(frame);
    },
    onRetry: (milliseconds) => (output.retry = milliseconds),
    onError({ type, field, value }) {
      output.isOversized ||= type === 'max-buffer-size-exceeded';
      // The standard has no such field, but older llama.cpp servers report a failure in it.
      if (field === 'error') output.frames.push({ event: field, data: value });
    },
  });
  return (next) => {
    isClosed = next === undefined;
    let text = next ?? '\n\n';
    // The parser would hold a frame that ends in a bare CR until more bytes came.
    if (endedInReturn && text.startsWith('\n')) text = text.slice(1);
    endedInReturn = text.endsWith('\r');
    parser.feed(endedInReturn ? `${text}\n` : text);
  };
}

// What a framing does: it splits the text of a reply into frames.

export interface RawFrame {
  /** A block that has only an id has none. */
  data?: string;
  event?: string;
  id?: string;
  /** The stream closed before its blank line, so a field may be missing or cut. */
  isUnfinished?: boolean;
  /** Its data is a piece of text, even where it reads as JSON. */
  isText?: boolean;
  /** A socket's message, or a line as it came: with its end, and with the blank lines before it. */
  source?: string;
}

export interface SplitterOutput {
  /** The frames so far, which a splitter adds to. */
  frames: RawFrame[];
  /** The most characters of one frame. */
  readonly longest: number;
  /** A frame that has not ended is longer than that already. */
  isOversized: boolean;
  /** The server's latest `retry:` hint, in milliseconds. */
  retry?: number;
}

/** Takes the next text of a reply. Without any, the reply has closed. */
export type Splitter = (text: string | undefined) => void;

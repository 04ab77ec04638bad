/** What is known of a server that never started a stream. */
export interface Evidence {
  /** The endpoint on one line, and the reply as JSON on the next. */
  urlAndReply: string;
  isPlainText: boolean;
}

/** How a protocol's server shows itself without a stream: by the usual end of its route, or by words of its replies. */
export interface Clue {
  /** Where several clues fit, the heaviest wins. It runs from 10, for what other servers have too, to 100. */
  weight: number;
  fits(evidence: Evidence): boolean;
}

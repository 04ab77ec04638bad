// A server that speaks another protocol may never start a stream. Its route, or what it replies, often shows which.
import { CLUES } from './generated/clues.js';

export function likelyProtocol(url: string, reply: string, isPlainText: boolean): string | undefined {
  const evidence = { urlAndReply: `${url}\n${reply}`, isPlainText };
  const fitting = Object.entries(CLUES).filter(([, clue]) => clue.fits(evidence));
  const [heaviest] = fitting.sort(([, a], [, b]) => b.weight - a.weight);
  return heaviest?.[0];
}

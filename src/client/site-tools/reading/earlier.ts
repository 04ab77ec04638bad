// What the readings that a conversation has stored say, whichever page or tab gave them.
import type { Turn } from '../../../model/conversation.js';
import { isPageCall } from '../../../model/page-calls.js';

const REF = /\[ref=e(\d{1,9})\]/g;
/** The address of a plain link, or of a page that was read. */
const ADDRESS = /(?:\[ref=e\d+\] to=|^URL: )(\S+)/gm;

function capturesIn(turns: readonly Turn[], pattern: RegExp): string[] {
  const calls = turns.flatMap(({ answer }) => answer?.parts.filter(isPageCall) ?? []);
  // Only a reading has a brief. The result of a WebMCP tool can say anything.
  const readings = calls.filter(({ page }) => page.brief !== undefined).map(({ output, error }) => error ?? output);
  return readings.flatMap((text) =>
    typeof text === 'string' ? [...text.matchAll(pattern)].map(([, found]) => found!) : [],
  );
}

export function lastRefIn(turns: readonly Turn[]): number {
  return capturesIn(turns, REF).reduce((last, number) => Math.max(last, Number(number)), 0);
}

export function addressesIn(turns: readonly Turn[]): string[] {
  return capturesIn(turns, ADDRESS);
}

// What a visitor reads and hears in place of the names that programs use.
import type { ApprovalPart, RequestPart } from '../../model/parts.js';
import { fill } from './labels.js';
import type { Ui } from './ui.js';

/** `search_orders` and `searchOrders` both read "Search orders". */
export function humanize(name = ''): string {
  const words = name.replace(
    /([a-z])([A-Z])(?=[a-z])/g,
    (_, end: string, start: string) => `${end} ${start.toLowerCase()}`,
  );
  return words
    .replace(/[_-]+/g, ' ')
    .trim()
    .replace(/^./, (first) => first.toUpperCase());
}

export function nameOfApproval({ operations }: Ui, { name, title }: ApprovalPart): string {
  return operations ? name : (title ?? humanize(name));
}

/** The server's own word for a decision, where that says more than "Denied". */
export function outcomeOfApproval({ outcome }: ApprovalPart): string | undefined {
  return outcome && !/^(reject|rejected|deny|denied)$/i.test(outcome) ? humanize(outcome) : undefined;
}

function subjectOf(ui: Ui, part: RequestPart): string {
  if (part.type === 'question') return part.prompt;
  const name = nameOfApproval(ui, part);
  if (!part.prompt) return name;
  // A page's description tells only of the input.
  return part.ofPage ? `${name}, ${part.prompt}` : part.prompt;
}

/** One sentence about what waits for the person. */
export function describeRequest(ui: Ui, part: RequestPart): string {
  return fill(ui.labels.needsDecision, { name: subjectOf(ui, part) });
}

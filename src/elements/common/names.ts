// What a visitor reads and hears in place of the names that programs use.
import type { ApprovalPart, PlanPart, RequestPart } from '../../model/parts.js';
import { fill, type Labels } from './labels.js';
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

/** What protocols call a step that its server has not named. */
const UNNAMED = ['tool', 'agent', 'tool_call', 'confirmation'];

export function nameOfAction({ labels }: Ui, name: string): string {
  // The label comes with the cards, which may not have loaded.
  return (UNNAMED.includes(name) && labels.action) || humanize(name);
}

export function nameOfApproval(ui: Ui, { name, title }: ApprovalPart): string {
  return ui.operations ? name : (title ?? nameOfAction(ui, name));
}

/** The server's own word for a decision, where that says more than "Denied". */
export function outcomeOfApproval({ outcome }: ApprovalPart): string | undefined {
  return outcome && !/^(reject|rejected|deny|denied)$/i.test(outcome) ? humanize(outcome) : undefined;
}

/** The words under an approval's name. */
export function promptOfApproval({ labels }: Ui, { isAmbiguous, prompt }: ApprovalPart): string | undefined {
  return isAmbiguous ? labels.oneOfThese : prompt;
}

/** The label for each status of a plan that the chat has words for. */
const PLAN_STATUSES = new Map<string, keyof Labels>([
  ['draft', 'planDraft'],
  ['pending', 'pending'],
  ['pending_approval', 'pending'],
  ['approved', 'approved'],
  ['rejected', 'denied'],
  ['denied', 'denied'],
  ['executing', 'running'],
  ['running', 'running'],
  ['executed', 'done'],
  ['completed', 'done'],
  ['failed', 'error'],
  ['cancelled', 'cancelled'],
  ['expired', 'expired'],
]);

export function statusOfPlan({ labels }: Ui, { status }: PlanPart): string {
  const label = PLAN_STATUSES.get(status);
  return label ? labels[label] : humanize(status);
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

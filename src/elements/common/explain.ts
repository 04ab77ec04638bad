import type { RequestPart } from '../../model/parts.js';
import type { ErrorCode, Problem } from '../../model/problem.js';
import type { Labels } from './labels.js';
import type { Ui } from './ui.js';

const LABEL_OF: Partial<Record<ErrorCode, keyof Labels>> = {
  unauthorized: 'signIn',
  interrupted: 'connectionLost',
  limit: 'tooMuch',
  agent: 'tryAgain',
  unsupported: 'tryAgain',
  storage: 'tryAgain',
};

/** The chat's own sentence for a problem, unless it has only the general one. */
function adviceOn(labels: Labels, { situation, label, code }: Problem): string | undefined {
  // The worker of a later release may name a label that this page lacks.
  const known = [situation, label, LABEL_OF[code]].find((name) => name && name in labels);
  return known && labels[known];
}

/** What a visitor reads of a problem. Its `message` is for developers. */
export function explain({ labels, operations, hideServerErrors }: Ui, problem: Problem): string {
  if (operations) return problem.message;
  const advice = adviceOn(labels, problem);
  const { forVisitor, code } = problem;
  if (!forVisitor || hideServerErrors) return advice ?? labels.unavailable;
  if (code === 'agent') return forVisitor;
  // A server that says what is wrong with a request is not unavailable.
  return `${forVisitor}\n${advice ?? labels.tryAgain}`;
}

/** What a visitor reads of a decision or an answer that the server did not confirm. */
export function explainUndelivered(ui: Ui, { error = '', problem }: RequestPart): string {
  if (problem && problem.code !== 'interrupted') return explain(ui, problem);
  return ui.operations ? error : ui.labels.unconfirmed;
}

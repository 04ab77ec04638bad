import type { ErrorCode, Problem } from '../../model/problem.js';
import type { Labels } from './labels.js';
import type { Ui } from './ui.js';

const LABEL_OF: Partial<Record<ErrorCode, keyof Labels>> = {
  unauthorized: 'signIn',
  interrupted: 'connectionLost',
  limit: 'tooMuch',
  unsupported: 'tryAgain',
  storage: 'tryAgain',
};

/** What a visitor reads of a problem. Its `message` is for developers, unless that is the agent's own. */
export function explain({ labels, operations }: Ui, { code, message, label, said }: Problem): string {
  if (operations || (code === 'agent' && !label)) return message;
  const advice = labels[label ?? LABEL_OF[code] ?? 'unavailable'];
  return said ? `${said}\n${advice}` : advice;
}

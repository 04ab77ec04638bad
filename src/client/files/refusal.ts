import { AgentChatError } from '../../model/problem.js';

const REASONS = {
  unreadable: 'could not be read. Attach it again.',
  empty: 'is empty. Attach a file that has something in it.',
  encoding: 'is in an unknown text encoding. Save it as UTF-8, and attach it again.',
  misnamed: 'is damaged, or is not the kind of file that its name says. Save it again, and attach the new file.',
};

export type Reason = keyof typeof REASONS;

/** A file that a model would not get, or would misread. The element words the `reason` in the visitor's language. */
export class FileRefusal extends AgentChatError {
  constructor(
    readonly reason: Reason,
    fileName: string,
  ) {
    super('config', `"${fileName}" ${REASONS[reason]}`);
  }
}

import { claimedType, isAccepted, isPicture } from '../../client/files/media-types.js';
import { checkSize, readContent } from '../../client/files/read.js';
import { FileRefusal } from '../../client/files/refusal.js';
import type { Reading } from '../../client/kept/file-list.js';
import { AgentChatError, toProblem, type Problem } from '../../model/problem.js';
import { formatLimit } from '../common/files.js';
import { fill } from '../common/labels.js';
import type { Ui } from '../common/ui.js';
import { fitPicture } from './picture.js';

const REFUSAL_LABELS = {
  unreadable: 'unreadableFile',
  empty: 'emptyFile',
  encoding: 'unknownEncoding',
  misnamed: 'misnamedFile',
} as const;

/** A picture may be over the attachment limit until it is scaled. One that is larger than this is not even opened. */
const MOST_PICTURE_BYTES = 100 * 2 ** 20;

/** The files of one message may have this many times `limits.attachment`. More would pass 64 MiB as a request. */
const FILES_AT_LIMIT = 2;

/** Why a file is refused: `message` for the host, and `words` for the visitor. */
export interface Refusal extends Problem {
  words: string;
}

class TooLargeTogether extends AgentChatError {
  constructor(name: string) {
    const cause = `With "${name}", the files of the message are over ${FILES_AT_LIMIT} times the attachment limit.`;
    super('limit', `${cause} Send it in another message, or raise limits.attachment.`);
  }
}

/** Every refusal of a file is made from a label, but for a limit's, which tells a developer how to raise it. */
export function toRefusal({ labels, locale, core }: Ui, error: unknown, name: string): Refusal {
  const problem = toProblem(error);
  if (problem.code !== 'limit') return { ...problem, words: problem.message };
  const [label, count] =
    error instanceof TooLargeTogether ? [labels.largeFiles, FILES_AT_LIMIT] : [labels.largeFile, 1];
  return { ...problem, words: fill(label, { name, size: formatLimit(core.limits.attachment * count, locale) }) };
}

/** Throws if there is no room for this file beside the others of its message. */
export function checkRoom({ core }: Ui, file: File, others: File[]): void {
  const total = others.reduce((sum, { size }) => sum + size, file.size);
  if (total > core.limits.attachment * FILES_AT_LIMIT) throw new TooLargeTogether(file.name);
}

export function refusalOf(label: string, { name }: { name: string }): AgentChatError {
  return new AgentChatError('config', fill(label, { name }));
}

/** A picked file as it will be sent, in memory. Rejects with what the visitor is to be told. */
export async function prepare({ chat, core, labels }: Ui, picked: File): Promise<{ file: File; reading?: Reading }> {
  const { limits } = core;
  // Until the protocol is known, the engine has the last word.
  const types = chat.capabilities?.attachments ?? ['*/*'];
  if (!types.length) throw new AgentChatError('unsupported', labels.noFiles);
  const isScaled = (type: string): boolean => limits.image > 0 && isPicture(type);
  const mayShrink = isScaled(claimedType(picked)) && picked.size <= MOST_PICTURE_BYTES;
  if (!mayShrink) checkSize(picked.name, picked.size, limits);

  const { type, bytes, reading } = await readContent(picked, types).catch((error: unknown) => {
    throw error instanceof FileRefusal ? refusalOf(labels[REFUSAL_LABELS[error.reason]], picked) : error;
  });
  let file = new File([bytes], picked.name, { type });
  if (isScaled(type)) {
    file = await fitPicture(file, limits.image).catch(() => {
      throw refusalOf(labels.unreadablePicture, picked);
    });
  }
  if (!isAccepted(file.type, types)) {
    throw new AgentChatError('unsupported', fill(labels.wrongFile, { name: picked.name, types: types.join(', ') }));
  }
  checkSize(picked.name, file.size, limits);
  return { file, reading };
}

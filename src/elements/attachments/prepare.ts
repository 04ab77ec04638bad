import { claimedType, isAccepted, isPicture } from '../../client/files/media-types.js';
import { checkSize, readContent } from '../../client/files/read.js';
import { FileRefusal } from '../../client/files/refusal.js';
import { AgentChatError } from '../../model/problem.js';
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

export function refusalOf(label: string, { name }: { name: string }): AgentChatError {
  return new AgentChatError('config', fill(label, { name }));
}

/** A picked file as it will be sent, in memory. Rejects with what the visitor is to be told. */
export async function prepare({ chat, core, labels }: Ui, picked: File): Promise<File> {
  const { limits } = core;
  // Until the protocol is known, the engine has the last word.
  const types = chat.capabilities?.attachments ?? ['*/*'];
  if (!types.length) throw new AgentChatError('unsupported', labels.noFiles);
  const isScaled = (type: string): boolean => limits.image > 0 && isPicture(type);
  const mayShrink = isScaled(claimedType(picked)) && picked.size <= MOST_PICTURE_BYTES;
  if (!mayShrink) checkSize(picked.name, picked.size, limits);

  const { type, bytes } = await readContent(picked, types).catch((error: unknown) => {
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
  return file;
}

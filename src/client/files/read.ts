// The one place where a person's file is read, for the composer and for `send()`. It loads with the first file.
import { limitError, type Limits } from '../../model/config.js';
import { defined } from '../../model/json.js';
import type { FilePart } from '../../model/parts.js';
import type { Follower } from '../follower/follower.js';
import type { Reading } from '../kept/file-list.js';
import { claimedType, isAccepted, isNeverText, typeByBytes } from './media-types.js';
import { FileRefusal } from './refusal.js';
import { decodeText } from './text.js';

/** A file as it is sent. */
export interface Content {
  type: string;
  bytes: Uint8Array<ArrayBuffer>;
  reading?: Reading;
}

export function checkSize(name: string, size: number, limits: Limits): void {
  if (size > limits.attachment) throw limitError(`"${name}"`, 'attachment', limits);
}

function typeOfText(file: File, accepted: readonly string[]): string {
  // A protocol that names a type, such as `application/json`, expects to get it.
  if (accepted.includes(file.type)) return file.type;
  const claimed = claimedType(file);
  return claimed.startsWith('text/') && isAccepted(claimed, accepted) ? claimed : 'text/plain';
}

/** Text becomes UTF-8, and other files keep their bytes. `accepted` holds the protocol's types. Throws a `FileRefusal`. */
export async function readContent(file: File, accepted: readonly string[] = ['*/*']): Promise<Content> {
  const { name } = file;
  const buffer = await file.arrayBuffer().catch(() => {
    throw new FileRefusal('unreadable', name);
  });
  const bytes = new Uint8Array(buffer);
  if (!bytes.length) throw new FileRefusal('empty', name);
  const type = typeByBytes(bytes);
  if (type) return { type, bytes };

  const claimed = claimedType(file);
  const claimsText = claimed.startsWith('text/');
  const decoded = decodeText(bytes, globalThis.navigator?.language ?? '', claimsText);
  if ('text' in decoded) {
    if (!decoded.text.trim()) throw new FileRefusal('empty', name);
    // Such as a sign-in page that was saved in place of a document.
    if (isNeverText(claimed)) throw new FileRefusal('misnamed', name);
    const { text, reading } = decoded;
    return defined({ type: typeOfText(file, accepted), bytes: new TextEncoder().encode(text), reading });
  }
  if (decoded.failure === 'encoding' && !isNeverText(claimed)) throw new FileRefusal('encoding', name);
  if (claimsText) throw new FileRefusal('misnamed', name);
  return { type: claimed, bytes };
}

function toDataUrl(name: string, { type, bytes }: Content): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as string);
    reader.onerror = () => reject(new FileRefusal('unreadable', name));
    reader.readAsDataURL(new Blob([bytes], { type }));
  });
}

/** The files of a message as its parts. Throws if one is refused, or over the limit. */
export async function toParts(files: readonly File[], follower: Follower): Promise<FilePart[]> {
  const { limits } = follower.config;
  for (const { name, size } of files) checkSize(name, size, limits);
  await follower.replica.opened();
  const toPart = async (file: File, index: number): Promise<FilePart> => {
    const { name } = file;
    const content = await readContent(file, follower.capabilities?.attachments);
    const size = content.bytes.length;
    // Text can grow as UTF-8.
    checkSize(name, size, limits);
    const url = await toDataUrl(name, content);
    return defined({ id: `file:${index}`, type: 'file', url, mediaType: content.type, name, size });
  };
  return Promise.all(files.map(toPart));
}

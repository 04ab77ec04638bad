import type { FilePart } from './parts.js';

/** The content of a person's attachment, for a request's body. A file that is only a link has none. */
export function blobOf({ url = '', mediaType }: FilePart): Blob | undefined {
  if (!/^data:[^,]*;base64,/.test(url)) return undefined;
  const binary = atob(url.slice(url.indexOf(',') + 1));
  const bytes = new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
  return new Blob([bytes], { type: mediaType });
}

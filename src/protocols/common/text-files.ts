import { textOf, type FilePart, type Part } from '../../model/parts.js';

function isTextFile(part: Part): part is FilePart {
  return part.type === 'file' && !!part.mediaType?.startsWith('text/') && /^data:[^,]*;base64,/.test(part.url ?? '');
}

/** The page has made the bytes UTF-8. */
function framed({ url = '', name = '' }: FilePart): string {
  const binary = atob(url.slice(url.indexOf(',') + 1));
  const text = new TextDecoder().decode(new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at)));
  return `<file name=${JSON.stringify(name)}>\n${text}${text.endsWith('\n') ? '' : '\n'}</file>`;
}

/** A person's parts, with each text file written out after their words. For servers that take no such file. */
export function withTextFilesInline(parts: Part[]): Part[] {
  const files = parts.filter(isTextFile);
  if (!files.length) return parts;
  const text = [textOf(parts), ...files.map(framed)].filter(Boolean).join('\n\n');
  return [{ id: 'text', type: 'text', text }, ...parts.filter((part) => part.type !== 'text' && !isTextFile(part))];
}

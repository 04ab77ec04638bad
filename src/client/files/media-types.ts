// A browser takes a file's type from the system, which may have none, or that of the program that opens the file.
import { filetypeinfo } from 'magic-bytes.js';

const UNKNOWN_TYPE = 'application/octet-stream';

const OFFICE = 'application/vnd.openxmlformats-officedocument';

const BY_EXTENSION = new Map([
  ['txt', 'text/plain'],
  ['log', 'text/plain'],
  // Providers refuse `application/json` and `application/xml`.
  ['json', 'text/plain'],
  ['xml', 'text/plain'],
  ['csv', 'text/csv'],
  ['tsv', 'text/tab-separated-values'],
  ['md', 'text/markdown'],
  ['htm', 'text/html'],
  ['html', 'text/html'],
  ['pdf', 'application/pdf'],
  ['docx', `${OFFICE}.wordprocessingml.document`],
  ['xlsx', `${OFFICE}.spreadsheetml.sheet`],
  ['pptx', `${OFFICE}.presentationml.presentation`],
  ['jpg', 'image/jpeg'],
  ['jpeg', 'image/jpeg'],
  ['png', 'image/png'],
  ['gif', 'image/gif'],
  ['webp', 'image/webp'],
  ['avif', 'image/avif'],
  ['heic', 'image/heic'],
  ['heif', 'image/heif'],
  ['bmp', 'image/bmp'],
  ['tif', 'image/tiff'],
  ['tiff', 'image/tiff'],
]);

/**
 * The formats whose signature outweighs a file's name, as magic-bytes.js calls their extensions. It knows many more,
 * but plain text can start as those do, or several formats share their signature.
 */
const SURE_FORMATS = ['jpeg', 'png', 'gif', 'webp', 'avif', 'heic', 'tif', 'tiff', 'rtf'];

/** Where magic-bytes.js fails `test/node/files/types.test.js`. Each character stands for a byte. */
const OWN_SIGNATURES: [RegExp, string][] = [
  // It takes any text that starts with "BM" for a bitmap.
  [/^BM.{4}\0{4}/s, 'image/bmp'],
  // It misses a PDF after white space, and takes the TeX comment "%PDFLaTeX" for one.
  [/^(\xef\xbb\xbf)?\s*%PDF-\d/, 'application/pdf'],
  // It lacks the brands of moving and ten-bit pictures.
  [/^\0.{3}ftypavis/s, 'image/avif'],
  [/^\0.{3}ftyp(heix|hevc|hevx)/s, 'image/heic'],
];
const SIGNATURE_BYTES = 32;

function typeByName(name: string): string | undefined {
  const [, extension = ''] = /\.(\w+)$/.exec(name) ?? [];
  return BY_EXTENSION.get(extension.toLowerCase());
}

export function typeByBytes(bytes: Uint8Array): string | undefined {
  const start = bytes.subarray(0, SIGNATURE_BYTES);
  for (const { extension = '', mime } of filetypeinfo(start)) {
    // The library calls HEIC `image/heif`.
    if (SURE_FORMATS.includes(extension)) return BY_EXTENSION.get(extension) ?? mime;
  }
  const characters = String.fromCharCode(...start);
  return OWN_SIGNATURES.find(([signature]) => signature.test(characters))?.[1];
}

/** What a file says that it is, before it is read. */
export function claimedType({ name, type }: File): string {
  return typeByName(name) ?? (type || UNKNOWN_TYPE);
}

/** A picture made of pixels. An SVG drawing is text. */
export function isPicture(type: string): boolean {
  return type.startsWith('image/') && type !== 'image/svg+xml';
}

/** Whether no file of this type is plain text. Windows calls a CSV `application/vnd.ms-excel`, so that one can be. */
export function isNeverText(type: string): boolean {
  return isPicture(type) || type === 'application/pdf' || type.startsWith(OFFICE);
}

/** `accepted` is a protocol's list, in which `*` stands for any type or subtype. */
export function isAccepted(type: string, accepted: readonly string[]): boolean {
  return [type, type.replace(/\/.*/, '/*'), '*/*'].some((pattern) => accepted.includes(pattern));
}

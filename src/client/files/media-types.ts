// A browser takes a file's type from the system, which may have none, or that of the program that opens the file.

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

/** How each format starts, with one character for each byte. */
const SIGNATURES: [RegExp, string][] = [
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^\x89PNG\r\n/, 'image/png'],
  [/^GIF8[79]a/, 'image/gif'],
  [/^RIFF.{4}WEBP/s, 'image/webp'],
  [/^\0.{3}ftypavi[fs]/s, 'image/avif'],
  [/^\0.{3}ftyphe[iv][cx]/s, 'image/heic'],
  [/^BM.{4}\0{4}/s, 'image/bmp'],
  [/^(II\*\0|MM\0\*)/, 'image/tiff'],
  // These two can be all text, and still depend on their exact bytes.
  [/^(\xef\xbb\xbf)?\s*%PDF-\d/, 'application/pdf'],
  [/^{\\rtf\d/, 'application/rtf'],
];
const SIGNATURE_BYTES = 32;

function typeByName(name: string): string | undefined {
  const [, extension = ''] = /\.(\w+)$/.exec(name) ?? [];
  return BY_EXTENSION.get(extension.toLowerCase());
}

export function typeByBytes(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, SIGNATURE_BYTES));
  return SIGNATURES.find(([signature]) => signature.test(start))?.[1];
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

/** Time for a browser to start reading a download. */
const DOWNLOAD_MS = 10_000;

/** Saves content as a file. Its type is withheld, so that no browser shows it as a page of the host's origin. */
export function download(name: string, content: BlobPart): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  link.download = name.replace(/[\\/:*?"<>|\p{C}]+/gu, '_').slice(-120);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MS);
}

/** The bytes of a data: URL. `fetch` could read them too, but a content security policy may forbid that. */
export function bytesOf(url: string): Uint8Array<ArrayBuffer> {
  const comma = url.indexOf(',');
  const body = url.slice(comma + 1);
  const unescape = (text: string): string =>
    text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  const binary = /;\s*base64$/i.test(url.slice(0, comma))
    ? atob(unescape(body))
    : unescape(body.replace(/\P{ASCII}+/gu, encodeURIComponent));
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

export function formatSize(bytes: number, locale: string | undefined): string {
  const [unit, size] = bytes < 1e6 ? ['kilobyte', Math.max(bytes / 1e3, bytes && 0.1)] : ['megabyte', bytes / 1e6];
  return size.toLocaleString(locale, { style: 'unit', unit, maximumFractionDigits: 1 });
}

/** Rounded down, so that no file over the limit seems to be within it. */
export function formatLimit(bytes: number, locale: string | undefined): string {
  const step = bytes < 1e6 ? 100 : 100_000;
  return formatSize(bytes - (bytes % step) || bytes, locale);
}

export const FILE_ICON = 'M14 3H7a2 2 0 0 0-2 2v14a2 2 0 0 0 2 2h10a2 2 0 0 0 2-2V8zm0 0v5h5';
export const DOWNLOAD_ICON = 'M12 4v11m-5-5 5 5 5-5M5 20h14';

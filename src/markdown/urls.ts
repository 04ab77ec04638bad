/** Reads a URL as the browser will, so that no spelling of a scheme gets past a check. */
export function parseUrl(url: string, base = 'https://relative.invalid'): URL | undefined {
  try {
    return new URL(url, base);
  } catch {
    return undefined;
  }
}

/** Returns the URL if it may be a live link: http, https, mailto, tel or relative. */
export function safeLink(url: string): string | undefined {
  return /^(https?|mailto|tel):/.test(parseUrl(url)?.protocol ?? '') ? url : undefined;
}

/** Whether this is a data: URL of an image type. */
export function isInlineImage(url: string): boolean {
  return /^data:image\/[\w.+-]+[;,]/i.test(url);
}

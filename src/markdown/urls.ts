/** Reads a URL as the browser will, so that no spelling of a scheme gets past a check. */
export function parseUrl(url: string, base = 'https://relative.invalid'): URL | undefined {
  try {
    return new URL(url, base);
  } catch {
    // What is no URL is shown as text.
    return undefined;
  }
}

/** Returns the URL if it may be a live link: http, https, mailto, tel or relative. */
export function safeLink(url: string): string | undefined {
  return /^(https?|mailto|tel):/.test(parseUrl(url)?.protocol ?? '') ? withUtf8Query(url) : undefined;
}

/** A browser would encode a link's query in the charset of its page. */
function withUtf8Query(url: string): string {
  const encode = (query: string): string => query.replace(/[^\p{ASCII}\p{Surrogate}]+/gu, encodeURIComponent);
  return url.replace(/^([^?#]*)(\?[^#]*)/, (_, path: string, query: string) => path + encode(query));
}

/** Whether this is a data: URL of an image type. */
export function isInlineImage(url: string): boolean {
  return /^data:image\/[\w.+-]+[;,]/i.test(url);
}

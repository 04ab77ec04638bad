// Where a link leads, and whether going there may do more than show a page.
import { is } from './tree.js';

/** With these, Rails, Turbo and htmx make any element send a request that changes something. */
const METHODS = ['data-method', 'data-turbo-method', 'hx-post', 'hx-put', 'hx-patch', 'hx-delete'];

export function methodsOf(element: Element): string[] {
  return METHODS.filter((name) => element.hasAttribute(name)).map((name) => `${name}=${element.getAttribute(name)}`);
}

export function toUrl(address: string, base: string): URL | undefined {
  return URL.canParse(address, base) ? new URL(address, base) : undefined;
}

/** A link that has only a script behind it leads nowhere. */
export function targetOf(element: Element): URL | undefined {
  const href = is(element, 'a', 'area') ? element.getAttribute('href')?.trim() : undefined;
  const url = href && href !== '#' ? toUrl(href, element.baseURI) : undefined;
  return url?.protocol === 'javascript:' ? undefined : url;
}

export function isOfThisSite(url: URL): boolean {
  return /^https?:$/.test(url.protocol) && url.origin === location.origin;
}

export function isSameDocument(url: URL, document: Document): boolean {
  return url.href.includes('#') && url.href.split('#')[0] === document.URL.split('#')[0];
}

/** A router may keep its query behind the `#`. */
export function hasQuery(url: URL): boolean {
  return isSameDocument(url, document) ? url.hash.includes('?') : `${url.search}${url.hash}`.includes('?');
}

export function isPlainLink(element: Element): boolean {
  const url = targetOf(element);
  if (!url || !isOfThisSite(url) || hasQuery(url)) return false;
  return !methodsOf(element).length && !element.matches('[download], [onclick], [role=button]');
}

/** The URL without its origin, if that is this site's. */
export function addressOf(url: URL): string {
  return isOfThisSite(url) ? `${url.pathname}${url.search}${url.hash}` : url.href;
}

import type { BuiltInTool } from '../../page-tools/built-in.js';
import { Refusal, type Action } from '../actions/action.js';
import { noteDeparture } from '../actions/departure.js';
import { acting } from '../actions/plan.js';
import { ONLY_THIS_SITE } from '../actions/pressing.js';
import { addressOf, hasQuery, isOfThisSite, isPlainLink, isSameDocument, targetOf, toUrl } from '../page/links.js';
import { isPresent } from '../page/visibility.js';
import type { Site } from '../site.js';

/** A fragment names a place in a page, unless a router keeps a path there. */
function pageOf({ href, hash }: URL): string {
  return hash.includes('/') ? href : href.split('#')[0]!;
}

/** A path may act too, as `/logout` does. One that a plain link has shown is as safe as that link. */
function isLinked(site: Site, url: URL): boolean {
  const leadsThere = (target: URL | undefined): boolean => !!target && pageOf(target) === pageOf(url);
  if (leadsThere(new URL(location.href))) return true;
  if (site.knownAddresses.some((address) => leadsThere(toUrl(address, location.href)))) return true;
  return [...document.links].some((link) => leadsThere(targetOf(link)) && isPlainLink(link) && isPresent(link));
}

function opening(site: Site, address: unknown): Action {
  const url = typeof address === 'string' && address ? toUrl(address, location.href) : undefined;
  if (!url) throw new Refusal('Give url as a path of this site, such as "/orders".');
  if (!isOfThisSite(url) || url.username || url.password)
    throw new Refusal(`The page was not opened. ${ONLY_THIS_SITE}`);
  return {
    elements: [],
    url,
    needsApproval: hasQuery(url) || !isLinked(site, url),
    summary: addressOf(url),
    seal: url.href,
    perform() {
      if (!isSameDocument(url, document)) noteDeparture(window, 'expected');
      location.assign(url);
      return 'Opened the page.';
    },
  };
}

export function openPageTool(site: Site): BuiltInTool {
  return {
    title: site.labels.openPage,
    description:
      "Opens a page of this site in the visitor's tab, and gives its reading. " +
      'The visitor is asked first if the URL has a query or no page has linked it, so prefer a link.',
    inputSchema: {
      type: 'object',
      properties: { url: { type: 'string', description: 'A path such as /orders.' } },
      required: ['url'],
    },
    ...acting(site, 'open_page', ({ url }) => opening(site, url)),
  };
}

// Makes the hosts that an MCP App declares into its content security policy.
import { isObject, type Json } from '../model/json.js';

const LISTS = ['connectDomains', 'resourceDomains', 'frameDomains', 'baseUriDomains'] as const;

/** A host, perhaps with its subdomains. A bare `*` or scheme is none, and nothing can start another directive. */
const HOST = /^((https?|wss?):\/\/)?(\*\.[\w-]+\.)?[\w-][\w.-]*(:(\d+|\*))?(\/[\w./~%@-]*)?$/i;

function isUsable(source: Json): source is string {
  // These two schemes reach no host.
  return typeof source === 'string' && (HOST.test(source) || source === 'data:' || source === 'blob:');
}

function entriesOf(csp: unknown, list: (typeof LISTS)[number]): Json[] {
  return isObject(csp) ? [csp[list] ?? []].flat() : [];
}

/** The entries that `policyOf` leaves out. */
export function unusableSources(csp: unknown): Json[] {
  return LISTS.flatMap((list) => entriesOf(csp, list)).filter((source) => !isUsable(source));
}

/** It has no `'self'`, which would let the app call the server of the sandbox. */
export function policyOf(csp: unknown): string {
  const declared = (list: (typeof LISTS)[number]): string[] => entriesOf(csp, list).filter(isUsable);
  const resources = declared('resourceDomains');
  const directives = {
    'default-src': [],
    'script-src': ["'unsafe-inline'", ...resources],
    'style-src': ["'unsafe-inline'", ...resources],
    'img-src': ['data:', ...resources],
    'media-src': ['data:', ...resources],
    'font-src': resources,
    'connect-src': declared('connectDomains'),
    'frame-src': declared('frameDomains'),
    'base-uri': declared('baseUriDomains'),
    'form-action': [],
  };
  return Object.entries(directives)
    .map(([name, sources]) => `${name} ${sources.join(' ') || "'none'"}`)
    .join('; ');
}

// Whether a visitor can get at the chat's own buttons, and where a bar must be for them to get at that.

function topmostAt(root: Document | ShadowRoot, x: number, y: number): Element | undefined {
  const hit = root.elementFromPoint(x, y) ?? undefined;
  const inner = hit?.shadowRoot && hit.shadowRoot !== root ? topmostAt(hit.shadowRoot, x, y) : undefined;
  return inner ?? hit;
}

/** The panel may be closed, scrolled away, covered, or shut out by a dialog. */
export function canReachChat(host: HTMLElement): boolean {
  const dock = host.shadowRoot!.querySelector('.dock');
  if (!dock?.getClientRects().length || host.closest('[aria-hidden=true]')) return false;
  const { left, top, width, height } = dock.getBoundingClientRect();
  const root = host.getRootNode() as Document | ShadowRoot;
  return host.contains(root.elementFromPoint(left + width / 2, top + height / 2));
}

/** A modal dialog keeps the pointer and the focus from all that is outside it. */
export function placeForBar(page: Document): Element {
  // The backdrop counts as its dialog, so this finds the one on top, in a shadow root too.
  const native = topmostAt(page, 0, 0)?.closest(':modal');
  const scripted = [...page.querySelectorAll('[aria-modal=true]')].findLast((dialog) => dialog.getClientRects().length);
  return native ?? scripted ?? page.documentElement;
}

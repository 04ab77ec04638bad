import { tabbable } from 'tabbable';

/**
 * Makes Tab go round inside a panel that covers the page. It acts on the key and never on the focus: taking that back
 * from a page's own focus trap would go on for ever.
 */
export function wrapTab(event: KeyboardEvent, panel: Element): void {
  const stops = tabbable(panel, { getShadowRoot: true });
  if (event.shiftKey) stops.reverse();
  if (!event.composedPath().includes(stops.at(-1)!)) return;
  event.preventDefault();
  stops[0]!.focus();
}

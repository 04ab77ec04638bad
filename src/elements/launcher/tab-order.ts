const FOCUSABLE = 'a[href], button, input, select, textarea, summary, [tabindex]';

function stopsIn(element: Element): HTMLElement[] {
  const assigned = element instanceof HTMLSlotElement ? element.assignedElements({ flatten: true }) : element.children;
  const isStop = element.matches(FOCUSABLE) && (element as HTMLElement).tabIndex >= 0 && !element.matches(':disabled');
  const own = isStop && element.getClientRects().length ? [element as HTMLElement] : [];
  return [...own, ...[...assigned].flatMap(stopsIn)];
}

/**
 * Makes Tab go round inside a panel that covers the page. It acts on the key and never on the focus: taking that back
 * from a page's own focus trap would go on for ever.
 */
export function wrapTab(event: KeyboardEvent, panel: Element): void {
  const stops = stopsIn(panel);
  if (event.shiftKey) stops.reverse();
  if (!event.composedPath().includes(stops.at(-1)!)) return;
  event.preventDefault();
  stops[0]!.focus();
}

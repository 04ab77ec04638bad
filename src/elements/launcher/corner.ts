import type { LitElement } from 'lit';

/** With any of these, an element takes the place of the viewport for all that is fixed inside it. */
const CAPTURING = ['transform', 'translate', 'scale', 'rotate', 'perspective', 'filter', 'backdrop-filter', 'contain'];

function capturesFixed(element: Element): boolean {
  const style = getComputedStyle(element);
  const isSet = (name: string): boolean => !/^(none|)$/.test(style.getPropertyValue(name));
  return CAPTURING.some((name) => isSet(name) || style.willChange.includes(name));
}

function ancestorsOf(element: Element): Element[] {
  const parent = element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

/**
 * Lifts a launcher into the top layer once an ancestor would carry it off. Only then, because up there it also covers
 * the page's banners. Returns the way to stop watching.
 */
export function keepInCorner(host: LitElement & { launcher: boolean }): () => void {
  const ancestors = ancestorsOf(host);
  const check = (): void => {
    const root = host.renderRoot.querySelector<HTMLElement>('.root');
    if (!root || !host.isConnected || !host.launcher || !ancestors.some(capturesFixed)) return;
    observer.disconnect();
    root.popover = 'manual';
    root.togglePopover?.(true);
  };
  // Smooth-scrolling libraries and menus that slide in set theirs later.
  const observer = new MutationObserver(check);
  for (const ancestor of ancestors) observer.observe(ancestor, { attributes: true });
  check();
  return () => observer.disconnect();
}

// Listeners that keep what is meant for the chat from the page around it.
import { canScroll } from '../common/scrolling.js';

/** Keeps typing from reaching the host page's shortcuts. */
export function keepKeys(event: KeyboardEvent): void {
  const isShortcut = event.ctrlKey || event.metaKey || event.key === 'Escape' || event.key === 'Tab';
  if (!isShortcut && (event.target as Element).matches('textarea, input')) event.stopPropagation();
}

/** A library that smooths the page's scrolling would take a wheel turn that is meant for the chat. */
export const keepWheel = {
  passive: true,
  handleEvent(event: WheelEvent): void {
    if (canScroll(event, event.deltaX, event.deltaY)) event.stopPropagation();
  },
};

/** Whether this key press belongs to an input method. Safari ends the composition first, and marks the key with 229. */
export function isComposing(event: KeyboardEvent): boolean {
  return event.isComposing || event.keyCode === 229;
}

export function isTouchScreen(): boolean {
  return matchMedia('(pointer: coarse)').matches;
}

/** A phone has no Shift+Enter, so there Return makes a new line. */
export function isSendKey(event: KeyboardEvent): boolean {
  if (event.key !== 'Enter' || event.shiftKey || isComposing(event)) return false;
  return event.ctrlKey || event.metaKey || !isTouchScreen();
}

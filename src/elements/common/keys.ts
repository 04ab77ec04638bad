/** Whether this key press belongs to an input method. Safari ends the composition first, and marks the key with 229. */
export function isComposing(event: KeyboardEvent): boolean {
  return event.isComposing || event.keyCode === 229;
}

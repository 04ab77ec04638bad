/** A browser presses a button again for each repeat of Enter. Handle `keydown` with this to make that one press. */
export function ignoreHeldEnter(event: Event): void {
  const { key, repeat } = event as KeyboardEvent;
  const [target] = event.composedPath() as Element[];
  if (repeat && key === 'Enter' && target?.localName !== 'textarea') event.preventDefault();
}

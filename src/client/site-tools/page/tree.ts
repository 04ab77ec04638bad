// The page as it is drawn: through open shadow roots, slots and frames of the same origin.
// An element may be of another window, so nothing here uses `instanceof`.

export type PageWindow = Window & typeof globalThis;

export function isElement(node: Node): node is Element {
  return node.nodeType === Node.ELEMENT_NODE;
}

export function is<Tag extends keyof HTMLElementTagNameMap>(
  node: Node | null | undefined,
  ...tags: Tag[]
): node is HTMLElementTagNameMap[Tag] {
  return tags.includes((node as Element | null | undefined)?.localName as Tag);
}

export function windowOf(element: Element): PageWindow {
  return element.ownerDocument.defaultView ?? window;
}

export function rootOf(element: Element): Document | ShadowRoot {
  return element.getRootNode() as Document | ShadowRoot;
}

export function styleOf(element: Element): CSSStyleDeclaration {
  return windowOf(element).getComputedStyle(element);
}

export function childrenOf(element: Element): Node[] {
  if (is(element, 'iframe')) return element.contentDocument?.body ? [element.contentDocument.body] : [];
  const assigned = is(element, 'slot') ? element.assignedNodes() : [];
  return assigned.length ? assigned : [...(element.shadowRoot ?? element).childNodes];
}

/** All that is drawn inside an element, in order. */
export function descendantsOf(element: Element): Element[] {
  return childrenOf(element)
    .filter(isElement)
    .flatMap((child) => [child, ...descendantsOf(child)]);
}

function parentOf(element: Element): Element | undefined {
  const parent = element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
  if (parent) return parent;
  // The chat's own page may be in a frame, and what is around that is not the chat's business.
  return element.ownerDocument === document ? undefined : (windowOf(element).frameElement ?? undefined);
}

/** The element, and all that it is drawn inside, from the inside out. */
export function lineageOf(element: Element): Element[] {
  const lineage: Element[] = [];
  for (let next: Element | undefined = element; next; next = parentOf(next)) lineage.push(next);
  return lineage;
}

/** The documents and shadow roots that these elements are drawn inside. `submit` does not leave a shadow root. */
export function rootsAround(elements: Element[]): Set<Document | ShadowRoot> {
  return new Set(elements.flatMap(lineageOf).map(rootOf));
}

/** An element of a frame that has loaded another document is still connected, to the old one. */
export function isInPage(element: Element): boolean {
  return element.isConnected && lineageOf(element).at(-1) === document.documentElement;
}

/** The elements that an attribute such as `aria-labelledby` names. */
export function referencedBy(element: Element, attribute: string): Element[] {
  const ids = element.getAttribute(attribute)?.split(/\s+/) ?? [];
  return ids.flatMap((id) => rootOf(element).getElementById(id) ?? []);
}

export function labelsOf(element: Element): HTMLLabelElement[] {
  return [...((element as HTMLInputElement).labels ?? [])];
}

export function focusedElement(): Element | undefined {
  let focused = document.activeElement ?? undefined;
  while (focused) {
    const inner = (is(focused, 'iframe') ? focused.contentDocument : focused.shadowRoot)?.activeElement;
    if (!inner) break;
    focused = inner;
  }
  return focused;
}

// A host can move an element into a frame or a picture-in-picture window. Its code stays with the page that loaded it,
// so a global such as `document` or `ResizeObserver` then belongs to the wrong window.

/** The window that shows a node now. A node in a document that has none counts as the page's. */
export function windowOf(node: Node): Window & typeof globalThis {
  return node.ownerDocument?.defaultView ?? window;
}

/** As `instanceof Node`, which is false for a node of another window. */
export function isNode(value: unknown): value is Node {
  return typeof (value as Partial<Node> | null | undefined)?.cloneNode === 'function';
}

export function isText(node: Node | null | undefined): node is Text {
  return node?.nodeType === Node.TEXT_NODE;
}

export function isShadowRoot(node: Node): node is ShadowRoot {
  return node.nodeType === Node.DOCUMENT_FRAGMENT_NODE && 'host' in node;
}

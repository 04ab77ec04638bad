import { addStyles } from '../../dom/sheets.js';
import { isShadowRoot } from '../../dom/windows.js';

/** Adds styles to the shadow root that holds a node. A page's own document is left alone. */
export function adoptStyles(node: Node, styles: string, onAdopt?: (root: ShadowRoot) => void): void {
  // A view draws its first text before its container is put in place.
  queueMicrotask(() => {
    const root = node.getRootNode();
    if (isShadowRoot(root) && addStyles(root, [styles])) onAdopt?.(root);
  });
}

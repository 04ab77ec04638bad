const sheets = new Map<string, CSSStyleSheet>();

/** Adds styles to the shadow root that holds a node. A page's own document is left alone. */
export function adoptStyles(node: Node, styles: string, onAdopt?: (root: ShadowRoot) => void): void {
  // A view draws its first text before its container is put in place.
  queueMicrotask(() => {
    const root = node.getRootNode();
    if (!(root instanceof ShadowRoot)) return;
    let sheet = sheets.get(styles);
    if (!sheet) {
      sheet = new CSSStyleSheet();
      sheet.replaceSync(styles);
      sheets.set(styles, sheet);
    }
    if (root.adoptedStyleSheets.includes(sheet)) return;
    root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
    onAdopt?.(root);
  });
}

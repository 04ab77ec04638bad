// A constructed sheet works only in the document that made it, and a shadow root loses its sheets when it moves to
// another. So each root's styles are kept as text.

const stylesOfRoot = new WeakMap<ShadowRoot, Set<string>>();
/** The roots of one document share their sheets. */
const sheetsOfDocument = new WeakMap<Document, Map<string, CSSStyleSheet>>();

function sheetOf(view: Window & typeof globalThis, styles: string): CSSStyleSheet {
  const sheets = sheetsOfDocument.get(view.document) ?? new Map<string, CSSStyleSheet>();
  sheetsOfDocument.set(view.document, sheets);
  let sheet = sheets.get(styles);
  if (!sheet) {
    sheet = new view.CSSStyleSheet();
    sheet.replaceSync(styles);
    sheets.set(styles, sheet);
  }
  return sheet;
}

/** Gives a root those of its sheets that it lacks. Call it when the root may have come from another document. */
export function restoreStyles(root: ShadowRoot): void {
  const view = root.ownerDocument.defaultView;
  // A template's document, or that of a closed window, shows nothing.
  if (!view) return;
  const sheets = [...(stylesOfRoot.get(root) ?? [])].map((styles) => sheetOf(view, styles));
  const missing = sheets.filter((sheet) => !root.adoptedStyleSheets.includes(sheet));
  if (missing.length) root.adoptedStyleSheets = [...root.adoptedStyleSheets, ...missing];
}

/** Adds each text to a root as a sheet, unless the root has it. Returns whether any was new. */
export function addStyles(root: ShadowRoot, texts: string[]): boolean {
  const styles = stylesOfRoot.get(root) ?? new Set<string>();
  stylesOfRoot.set(root, styles);
  const added = texts.filter((text) => !styles.has(text));
  if (!added.length) return false;
  for (const text of added) styles.add(text);
  restoreStyles(root);
  return true;
}

/** Gives a root the styles that another has by now. */
export function copyStyles(from: ShadowRoot, to: ShadowRoot): void {
  addStyles(to, [...(stylesOfRoot.get(from) ?? [])]);
}

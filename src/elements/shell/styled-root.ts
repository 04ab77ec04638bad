import type { CSSResultOrNative, LitElement } from 'lit';
import { addStyles, restoreStyles } from '../../dom/sheets.js';

function textOf(styles: CSSResultOrNative): string {
  return 'cssText' in styles ? styles.cssText : [...styles.cssRules].map((rule) => rule.cssText).join('\n');
}

/** For `createRenderRoot`. Unlike Lit's own, this root keeps its styles in whichever document the element is put. */
export function createStyledRoot(host: LitElement): ShadowRoot {
  const { elementStyles, shadowRootOptions } = host.constructor as typeof LitElement;
  const root = host.shadowRoot ?? host.attachShadow(shadowRootOptions);
  addStyles(root, elementStyles.map(textOf));
  host.addController({ hostConnected: () => restoreStyles(root) });
  return root;
}

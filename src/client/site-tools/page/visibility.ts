// What is in the page for a visitor, and what only in its markup.
import { isPrivate, isWithinPrivate } from './privacy.js';
import { childrenOf, is, isElement, labelsOf, lineageOf, styleOf, windowOf } from './tree.js';

/** In pixels. */
const SMALLEST_TEXT = 2;
const FARTHEST_INDENT = 500;

/** Their children are data, code or a stand-in for old browsers. */
const WITHOUT_TEXT = ['script', 'style', 'noscript', 'textarea', 'select', 'video', 'audio', 'object'] as const;

export function hasReadableChildren(element: Element): boolean {
  return !is(element, ...WITHOUT_TEXT);
}

function isFolded(node: Node): boolean {
  const parent = node.parentElement;
  return is(parent, 'details') && !parent.open && !is(node, 'summary');
}

export function drawnChildrenOf(element: Element): Node[] {
  return childrenOf(element).filter((child) => !isFolded(child));
}

/** Whether nothing inside the element counts, for a screen reader either. */
export function isExcluded(element: Element, style: CSSStyleDeclaration): boolean {
  if (isPrivate(element) || element.hasAttribute('inert') || element.getAttribute('aria-hidden') === 'true')
    return true;
  return style.display === 'none' || style.contentVisibility === 'hidden';
}

function clipsAll(element: Element, style: CSSStyleDeclaration): boolean {
  // The root's overflow is the viewport's.
  if (style.overflow === 'visible' || style.display === 'contents' || is(element, 'html', 'body')) return false;
  const { width, height } = element.getBoundingClientRect();
  return width <= 1 || height <= 1;
}

function isPushedOut(element: Element, style: CSSStyleDeclaration): boolean {
  if (style.position !== 'absolute' && style.position !== 'fixed') return false;
  const { right, bottom } = element.getBoundingClientRect();
  const { scrollX, scrollY } = windowOf(element);
  // What a box of the page has scrolled away is out there too, but not by a negative offset of its own.
  const isBeyond = (offset: string, edge: number): boolean => parseFloat(offset) < 0 && edge <= 0;
  return isBeyond(style.left, right + scrollX) || isBeyond(style.top, bottom + scrollY);
}

/** Content that fades in as the visitor scrolls is there for them, and so is a field that lies over its own picture. */
export function isTransparent(element: Element, style: CSSStyleDeclaration): boolean {
  if (style.opacity !== '0' || is(element, 'input', 'select')) return false;
  return style.transitionDuration === '0s' && style.animationName === 'none';
}

/** Whether something that is drawn can be seen. Only what is fixed to the screen escapes a box that clips it. */
export type Sight = 'seen' | 'clipped' | 'unseen';

export function sightOf(element: Element, style: CSSStyleDeclaration, around: Sight): Sight {
  if (around === 'unseen' || isTransparent(element, style) || isPushedOut(element, style)) return 'unseen';
  const staysClipped = around === 'clipped' && style.position !== 'fixed';
  return staysClipped || clipsAll(element, style) ? 'clipped' : 'seen';
}

/** Whether the element's own text can be seen. A child may set each of these properties anew. */
export function showsText(style: CSSStyleDeclaration): boolean {
  const hasInk = !/^rgba.*, 0\)$/.test(style.color) || style.backgroundClip === 'text';
  const isIndentedAway = parseFloat(style.textIndent) < -FARTHEST_INDENT;
  return style.visibility === 'visible' && parseFloat(style.fontSize) >= SMALLEST_TEXT && hasInk && !isIndentedAway;
}

/** Sites hide the browser's own box, and draw its label as one. */
export function isNativeBox(element: Element | null): element is HTMLInputElement {
  return is(element, 'input') && (element.type === 'checkbox' || element.type === 'radio');
}

function isDrawn(element: Element): boolean {
  const isLeftOut = (around: Element): boolean => isFolded(around) || isExcluded(around, styleOf(around));
  return styleOf(element).visibility === 'visible' && !lineageOf(element).some(isLeftOut);
}

/** Whether a reading would have this element now. */
export function isPresent(element: Element): boolean {
  if (isNativeBox(element)) return !isWithinPrivate(element) && [element, ...labelsOf(element)].some(isDrawn);
  const sight = lineageOf(element).reduceRight<Sight>((around, next) => sightOf(next, styleOf(next), around), 'seen');
  return sight === 'seen' && isDrawn(element);
}

export function collapseSpace(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

export function isInline({ display }: CSSStyleDeclaration): boolean {
  return display === 'inline' || display === 'contents';
}

function textIn(element: Element): string {
  const style = styleOf(element);
  if (isExcluded(element, style) || sightOf(element, style, 'seen') !== 'seen' || !hasReadableChildren(element))
    return '';
  const ownText = (node: Node): string => (node.nodeType === Node.TEXT_NODE && showsText(style) ? node.nodeValue! : '');
  const text = drawnChildrenOf(element)
    .map((child) => (isElement(child) ? textIn(child) : ownText(child)))
    .join('');
  return isInline(style) && !is(element, 'br') ? text : ` ${text} `;
}

/** The words that a visitor sees in an element, without anything private. */
export function visibleText(element: Element): string {
  return isPresent(element) ? collapseSpace(textIn(element)) : '';
}

import { computeAccessibleName, getRole } from 'dom-accessibility-api';
import { isSecret, isWithinPrivate } from './privacy.js';
import { is, labelsOf, referencedBy, styleOf } from './tree.js';
import { collapseSpace, isTransparent, visibleText } from './visibility.js';

export const BOX_ROLES = ['checkbox', 'radio', 'switch'];
const FIELD_ROLES = ['textbox', 'searchbox', 'spinbutton', 'slider', 'combobox', 'listbox', ...BOX_ROLES];
const MENU_ROLES = ['menuitem', 'menuitemcheckbox', 'menuitemradio'];
export const CONTROL_ROLES = ['link', 'button', 'tab', 'option', 'treeitem', ...MENU_ROLES, ...FIELD_ROLES];

const NOT_DISPLAYED = { getPropertyValue: (name: string) => (name === 'display' ? 'none' : '') } as CSSStyleDeclaration;

export function isEditor(element: Element): element is HTMLElement {
  return !!(element as HTMLElement).isContentEditable && !element.parentElement?.isContentEditable;
}

/** ARIA gives no role to a date, a file or an editor, but they are fields all the same. */
export function roleOf(element: Element): string | undefined {
  const role = getRole(element);
  if (role) return role;
  if (is(element, 'input')) return element.type === 'file' ? 'button' : 'textbox';
  return isEditor(element) ? 'textbox' : undefined;
}

const isWithheld = (element: Element): boolean => isSecret(element) || isWithinPrivate(element);

/** A name takes in what `aria-labelledby` points to, however that is styled. */
function isNamedByWithheld(element: Element): boolean {
  const sources = [element, ...labelsOf(element)];
  const pointers = sources.flatMap((source) => [source, ...source.querySelectorAll('[aria-labelledby]')]);
  return pointers.some((pointer) => referencedBy(pointer, 'aria-labelledby').some(isWithheld));
}

/** A name also takes in the value of a field inside its label, so what is withheld counts as not displayed. */
function accessibleName(element: Element): string {
  if (isSecret(element) || isNamedByWithheld(element)) return '';
  function getComputedStyle(inner: Element): CSSStyleDeclaration {
    const style = styleOf(inner);
    return isWithheld(inner) || isTransparent(inner, style) ? NOT_DISPLAYED : style;
  }
  return collapseSpace(
    computeAccessibleName(element, { getComputedStyle, computedStyleSupportsPseudoElements: false }),
  );
}

/** The name of a part of the page, such as a dialog. */
export function nameOfRegion(element: Element): string {
  return accessibleName(element);
}

/** The accessible name or, where the page gives none, the next best words. */
export function nameOfControl(element: Element): string {
  const attribute = (name: string) => () => collapseSpace(element.getAttribute(name) ?? '');
  const sources = [
    () => accessibleName(element),
    () => collapseSpace(labelsOf(element).map(visibleText).join(' ')),
    attribute('aria-label'),
    attribute('placeholder'),
    () => (isEditor(element) ? '' : visibleText(element)),
    attribute('name'),
  ];
  for (const source of sources) {
    const name = source();
    if (name) return name;
  }
  return '';
}

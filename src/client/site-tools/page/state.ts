// What a control holds, and whether it can be used.
import { isPrivate } from './privacy.js';
import { isEditor, roleOf } from './roles.js';
import { is, lineageOf } from './tree.js';
import { collapseSpace, isNativeBox, visibleText } from './visibility.js';

export type NativeField = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

const BUTTON_TYPES = ['button', 'submit', 'reset', 'image'];

export function isNativeField(element: Element): element is NativeField {
  return is(element, 'input', 'textarea', 'select') && !BUTTON_TYPES.includes(element.type);
}

export function isFileField(element: Element): element is HTMLInputElement {
  return is(element, 'input') && element.type === 'file';
}

export function isDisabled(element: Element): boolean {
  return element.matches(':disabled') || lineageOf(element).some((around) => around.matches('[aria-disabled=true]'));
}

export function isReadOnly(element: Element): boolean {
  return element.matches('[readonly], [aria-readonly=true]');
}

export function isChecked(element: Element): boolean {
  return isNativeBox(element) ? element.checked : element.getAttribute('aria-checked') === 'true';
}

export function optionsOf(select: HTMLSelectElement): HTMLOptionElement[] {
  const isShown = (element: Element): boolean => !element.hasAttribute('hidden') && !isPrivate(element);
  return [...select.options].filter((option) => isShown(option) && isShown(option.parentElement!));
}

export function labelOfOption(option: HTMLOptionElement): string {
  return collapseSpace(option.label);
}

/** What a field shows. A box and a button have nothing. */
export function valueOf(element: Element): string | undefined {
  if (is(element, 'select')) {
    const chosen = optionsOf(element).filter(({ selected }) => selected);
    return chosen.map(labelOfOption).join('\n');
  }
  if (isFileField(element)) return [...(element.files ?? [])].map(({ name }) => name).join('\n');
  if (isNativeField(element)) return isNativeBox(element) ? undefined : element.value;
  if (isEditor(element) || roleOf(element) === 'combobox') return visibleText(element);
  return element.getAttribute('aria-valuetext') ?? element.getAttribute('aria-valuenow') ?? undefined;
}

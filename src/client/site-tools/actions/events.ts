// The events that a visitor's mouse and keyboard would fire. The real focus stays where the visitor has it.
import { focusedElement, windowOf } from '../page/tree.js';
import type { NativeField } from '../page/state.js';

const BUBBLING = { bubbles: true, composed: true };
const CANCELABLE = { ...BUBBLING, cancelable: true };

/** Returns false if a listener has prevented what the click would do. */
export function press(element: Element): boolean {
  const view = windowOf(element);
  const { left, top, width, height } = element.getBoundingClientRect();
  const mouse = { ...CANCELABLE, view, detail: 1, clientX: left + width / 2, clientY: top + height / 2 };
  const pointer = { ...mouse, pointerId: 1, pointerType: 'mouse', isPrimary: true };
  element.dispatchEvent(new view.PointerEvent('pointerdown', { ...pointer, buttons: 1, pressure: 0.5 }));
  element.dispatchEvent(new view.MouseEvent('mousedown', { ...mouse, buttons: 1 }));
  element.dispatchEvent(new view.PointerEvent('pointerup', pointer));
  element.dispatchEvent(new view.MouseEvent('mouseup', mouse));
  return element.dispatchEvent(new view.MouseEvent('click', mouse));
}

export function enter(field: Element): void {
  const { FocusEvent } = windowOf(field);
  field.dispatchEvent(new FocusEvent('focus'));
  field.dispatchEvent(new FocusEvent('focusin', BUBBLING));
}

export function leave(field: Element): void {
  const { FocusEvent } = windowOf(field);
  field.dispatchEvent(new FocusEvent('blur'));
  field.dispatchEvent(new FocusEvent('focusout', BUBBLING));
}

export function announceChoice(field: NativeField): void {
  const { Event } = windowOf(field);
  field.dispatchEvent(new Event('input', BUBBLING));
  field.dispatchEvent(new Event('change', { bubbles: true }));
}

export function type(field: HTMLInputElement | HTMLTextAreaElement, text: string): void {
  const { Event, InputEvent, KeyboardEvent } = windowOf(field);
  const key = { ...CANCELABLE, key: 'Unidentified' };
  const input = { inputType: text ? 'insertText' : 'deleteContentBackward', data: text || null };
  field.dispatchEvent(new KeyboardEvent('keydown', key));
  field.dispatchEvent(new InputEvent('beforeinput', { ...CANCELABLE, ...input }));
  // React watches the element's own `value`, and ignores an event for a value that it has seen being set.
  Reflect.set(Object.getPrototypeOf(field) as object, 'value', text, field);
  field.dispatchEvent(new InputEvent('input', { ...BUBBLING, ...input }));
  field.dispatchEvent(new KeyboardEvent('keyup', key));
  field.dispatchEvent(new Event('change', { bubbles: true }));
}

/** An editor keeps a model of its own, which only the browser's editing reaches. That needs the focus for a moment. */
export function typeInEditor(editor: HTMLElement, text: string): void {
  const focused = focusedElement() as HTMLElement | undefined;
  const { ownerDocument } = editor;
  editor.focus({ preventScroll: true });
  ownerDocument.getSelection()!.selectAllChildren(editor);
  ownerDocument.execCommand(text ? 'insertText' : 'delete', false, text);
  editor.blur();
  focused?.focus({ preventScroll: true });
}

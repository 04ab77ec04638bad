import { is, lineageOf } from './tree.js';

export type Submitter = HTMLButtonElement | HTMLInputElement;

export function isSubmitter(element: Element): element is Submitter {
  return is(element, 'button', 'input') && !!element.form && (element.type === 'submit' || element.type === 'image');
}

/** The form that a control belongs to, or is drawn inside. */
export function formOf(control: Element): HTMLFormElement | undefined {
  const owner = is(control, 'button', 'input') ? control.form : undefined;
  return owner ?? lineageOf(control).find((around) => is(around, 'form'));
}

/** A field that is named `elements` takes the place of the form's own property. */
export function controlsOf(form: HTMLFormElement): Element[] {
  return [...Reflect.get(HTMLFormElement.prototype, 'elements', form)];
}

/** Where and how a form would be sent. It reads attributes, since fields named `action` and `method` are common. */
export function routeOf(form: HTMLFormElement, submitter?: Submitter): Record<'action' | 'method' | 'target', string> {
  const attribute = (name: string): string => submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? '';
  return {
    action: attribute('action'),
    method: attribute('method').toLowerCase() || 'get',
    target: attribute('target'),
  };
}

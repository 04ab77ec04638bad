// Sending a form, and what the visitor is shown of it first.
import { goesTo, type SiteLabels } from '../labels.js';
import { controlsOf, routeOf, type Submitter } from '../page/forms.js';
import { isOfThisSite, toUrl } from '../page/links.js';
import { isSecret, isWithinPrivate } from '../page/privacy.js';
import { BOX_ROLES, nameOfRegion, roleOf } from '../page/roles.js';
import { isChecked, isNativeField, valueOf, type NativeField } from '../page/state.js';
import { descendantsOf, is, rootOf } from '../page/tree.js';
import { collapseSpace, isNativeBox, isPresent, visibleText } from '../page/visibility.js';
import { identityOf, mention, nameOf } from '../reading/items.js';
import { quote, shorten } from '../reading/words.js';
import { Refusal, type Action } from './action.js';
import { press } from './events.js';
import { captionOf, wasFilled } from './filling.js';

const MOST_LINES = 40;
const LONGEST_VALUE = 2000;
const MASK = '••••';
const DRAWN_FIELD = ['combobox', 'textbox', 'slider', 'spinbutton', ...BOX_ROLES]
  .map((role) => `[role=${role}]`)
  .join();

function fieldsOf(form: HTMLFormElement): NativeField[] {
  return controlsOf(form)
    .filter(isNativeField)
    .filter((field) => !field.matches(':disabled'));
}

/** The fields that a library draws itself or keeps in a shadow root, which the browser does not count among the form's. */
function drawnFieldsOf(form: HTMLFormElement): Element[] {
  const isUncounted = (field: Element): boolean =>
    isNativeField(field) ? rootOf(field) !== rootOf(form) : field.matches(DRAWN_FIELD);
  return descendantsOf(form).filter((field) => isUncounted(field) && isPresent(field));
}

function wordsOf(form: HTMLFormElement): string[] {
  const components = descendantsOf(form).filter(({ shadowRoot }) => shadowRoot);
  // In WebKit, the line breaks at the end depend on what follows the form, such as the mark.
  return [collapseSpace(form.innerText), ...components.map(visibleText)];
}

const isWithheld = (field: Element): boolean => isSecret(field) || isWithinPrivate(field);

/** The browser's message can repeat what a field holds. */
function complaintAbout(field: NativeField): string {
  if (isWithinPrivate(field)) return 'a private field, which only the visitor can fill in';
  if (isSecret(field)) return `${mention(field)}, which only the visitor can fill in`;
  return `${mention(field)}: ${quote(field.validationMessage)}`;
}

/** The visitor is not asked to approve what the browser would refuse. A script may yet fill in a hidden field. */
function checkValid(form: HTMLFormElement, submitter: Submitter | undefined): void {
  if (form.hasAttribute('novalidate') || submitter?.formNoValidate) return;
  const invalid = fieldsOf(form).filter((field) => field.willValidate && !field.validity.valid);
  const complaints = invalid.filter((field) => isWithheld(field) || isPresent(field)).map(complaintAbout);
  if (complaints.length)
    throw new Refusal(`The form was not sent. Mend these first: ${[...new Set(complaints)].join('; ')}.`);
}

export function lineAboutBox(box: Element, isChecked: boolean): string {
  return `${isChecked ? '☑' : '☐'} ${captionOf(box)}`;
}

export function lineAboutValue(field: Element, value: string): string {
  const onOneLine = value.replace(/\n+/g, is(field, 'select') ? ', ' : ' ⏎ ');
  return `${captionOf(field)}: ${shorten(onOneLine, LONGEST_VALUE)}`;
}

function lineAbout(field: Element): string {
  if (isNativeField(field) && isWithheld(field)) return field.value && `${captionOf(field)}: ${MASK}`;
  const role = roleOf(field) ?? '';
  if (isNativeBox(field) || BOX_ROLES.includes(role)) {
    const isOfNote = isChecked(field) || (wasFilled(field) && role !== 'radio');
    return isOfNote ? lineAboutBox(field, isChecked(field)) : '';
  }
  const value = valueOf(field) ?? visibleText(field);
  return value || wasFilled(field) ? lineAboutValue(field, value) : '';
}

/** A library keeps its own field's value in an input beside it, which is drawn but hidden from a screen reader. */
function isMirror(field: NativeField, drawn: Element[]): boolean {
  return !isPresent(field) && !isWithheld(field) && drawn.some(({ parentNode }) => parentNode === field.parentNode);
}

const isShown = (field: NativeField): boolean => isPresent(field) || field.getClientRects().length > 0;

/** A field that names its form from outside comes first. */
function inOrderOf(form: HTMLFormElement, fields: Element[]): Element[] {
  const places = new Map(descendantsOf(form).map((element, at) => [element, at]));
  return [...fields].sort((a, b) => (places.get(a) ?? -1) - (places.get(b) ?? -1));
}

/** What the agent has filled in comes first, since a long form is cut. */
function detailsOf(
  form: HTMLFormElement,
  fields: NativeField[],
  drawn: Element[],
  url: URL | undefined,
  labels: SiteLabels,
): Action['details'] {
  const shown = inOrderOf(form, [...fields.filter((field) => isShown(field) && !isMirror(field, drawn)), ...drawn]);
  const lines = [...shown.filter(wasFilled), ...shown.filter((field) => !wasFilled(field))]
    .map(lineAbout)
    .filter(Boolean);
  const hidden = fields.filter((field) => !isShown(field) && field.name && field.value).length;
  return [
    url && !isOfThisSite(url) && goesTo(labels, url.host || url.protocol),
    ...lines.slice(0, MOST_LINES),
    lines.length > MOST_LINES && `… +${lines.length - MOST_LINES}`,
    hidden > 0 && labels.hiddenFields.replace('{count}', `${hidden}`),
  ];
}

function contentOf(field: NativeField): unknown {
  if (is(field, 'select')) return [...field.selectedOptions].map(({ value }) => value);
  return [field.name, field.value, isNativeBox(field) && field.checked];
}

/** What sending the form would do now. The details and the seal pass over the fields that are `leftOut`. */
export function describeSending(
  form: HTMLFormElement,
  submitter: Submitter | undefined,
  labels: SiteLabels,
  leftOut: Element[] = [],
): Omit<Action, 'perform'> {
  const fields = fieldsOf(form).filter((field) => !leftOut.includes(field));
  const drawn = drawnFieldsOf(form);
  const route = routeOf(form, submitter);
  const url = toUrl(route.action || form.ownerDocument.URL, form.baseURI);
  const button = submitter && [identityOf(submitter), submitter.name, submitter.value];
  const words = wordsOf(form);
  const unread = fields.filter((field) => isWithheld(field) || !isPresent(field));
  return {
    elements: [submitter ?? form],
    url,
    needsApproval: true,
    summary: submitter ? nameOf(submitter) : nameOfRegion(form) || document.title,
    details: detailsOf(form, fields, drawn, url, labels),
    // The form's words have the price, which no field need hold.
    seal: JSON.stringify([location.href, route, button, fields.map(contentOf), drawn.map(lineAbout), words]),
    withheld: route.method === 'get' ? unread.map(({ name }) => name) : [],
  };
}

/** Without `submitter`, the form is sent as by Enter. */
export function submitting(form: HTMLFormElement, submitter: Submitter | undefined, labels: SiteLabels): Action {
  checkValid(form, submitter);
  return {
    ...describeSending(form, submitter, labels),
    maySubmit: true,
    perform() {
      const done = submitter ? `Pressed the ${mention(submitter)}.` : 'Sent the form.';
      if (submitter) press(submitter);
      else HTMLFormElement.prototype.requestSubmit.call(form);
      return done;
    },
  };
}

// Writes one control, heading or part of the page as `ROLE "NAME" [ref=ID]` and its state.
import { isOfThisSite, isPlainLink, targetOf } from '../page/links.js';
import { isSecret } from '../page/privacy.js';
import { BOX_ROLES, CONTROL_ROLES, nameOfControl, nameOfRegion, roleOf } from '../page/roles.js';
import {
  isChecked,
  isDisabled,
  isFileField,
  isNativeField,
  isReadOnly,
  labelOfOption,
  optionsOf,
  valueOf,
} from '../page/state.js';
import { is, referencedBy } from '../page/tree.js';
import { visibleText } from '../page/visibility.js';
import type { Item } from './outline.js';
import { plain, quote, shorten } from './words.js';

const LONGEST_VALUE = 2000;
const LONGEST_ADDRESS = 200;
const MOST_OPTIONS = 25;

/** Besides controls, what the agent can point at or send. */
const WITH_REF = ['heading', 'table', 'grid', 'form', 'img'];
const PLAIN_TYPES = ['text', 'search', 'checkbox', 'radio', 'file'];

const ARIA_STATES: [attribute: string, value: string, word: string][] = [
  ['aria-checked', 'mixed', 'mixed'],
  ['aria-pressed', 'true', 'pressed'],
  ['aria-selected', 'true', 'selected'],
  ['aria-expanded', 'true', 'expanded'],
  ['aria-expanded', 'false', 'collapsed'],
  ['aria-current', 'page', 'current'],
];

type Word = string | false | undefined;

/** The words of a table or a form are not its name. */
export function nameOf(element: Element): string {
  const role = roleOf(element) ?? '';
  const isRegion = is(element, 'form', 'iframe') || !['', 'listitem', 'heading', ...CONTROL_ROLES].includes(role);
  return isRegion ? nameOfRegion(element) : nameOfControl(element);
}

export function identityOf(element: Element, name = nameOf(element)): string {
  return JSON.stringify([roleOf(element), name, targetOf(element)?.href]);
}

/** As a sentence for the agent names it. */
export function mention(element: Element): string {
  return `${roleOf(element) ?? 'button'} ${quote(nameOf(element), 80)}`;
}

/** A query may hold a token, so only a plain link shows where it leads. */
function linkState(element: Element): Word {
  const url = targetOf(element);
  if (!url) return undefined;
  // A link within the page has the page's own query.
  const address = url.pathname + url.hash.replace(/#.*=.*/, '');
  if (isPlainLink(element)) return `to=${shorten(plain(address), LONGEST_ADDRESS)}`;
  return !isOfThisSite(url) && `other-site=${quote(url.host || url.protocol)}`;
}

function optionsState(select: HTMLSelectElement): string {
  const options = optionsOf(select).filter((option) => !option.matches(':disabled'));
  const shown = options.slice(0, MOST_OPTIONS).map((option) => quote(labelOfOption(option), 60));
  const rest = options.length - shown.length;
  return `options=[${shown.join(', ')}${rest ? `, and ${rest} more` : ''}]`;
}

function fieldState(element: Element, role: string): Word[] {
  const value = valueOf(element);
  const hasOwnType = is(element, 'input') && isNativeField(element) && !PLAIN_TYPES.includes(element.type);
  return [
    hasOwnType && `type=${element.type}`,
    value && `value=${quote(value, LONGEST_VALUE)}`,
    BOX_ROLES.includes(role) ? (isChecked(element) ? 'checked' : 'unchecked') : isChecked(element) && 'checked',
    is(element, 'select') && element.multiple && 'multiple',
    is(element, 'select') && optionsState(element),
    element.matches('[required], [aria-required=true]') && 'required',
    isReadOnly(element) && 'readonly',
    isFileField(element) && '(only the visitor can choose a file)',
  ];
}

/** An empty field that is required says so already. */
function errorState(element: Element): Word[] {
  const textOf = (attribute: string): string => referencedBy(element, attribute).map(visibleText).join(' ').trim();
  const description = textOf('aria-describedby');
  const isMarked = element.matches('[aria-invalid]:not([aria-invalid=false], [aria-invalid=""])');
  const complaint = isNativeField(element) && !element.validity.valueMissing ? element.validationMessage : '';
  if (!isMarked && !complaint) return [description && `description=${quote(description)}`];
  const error = (isMarked && (textOf('aria-errormessage') || description)) || complaint;
  return ['invalid', error && `error=${quote(error)}`];
}

function controlState(element: Element, role: string): Word[] {
  const details = is(element, 'summary') && is(element.parentElement, 'details') ? element.parentElement : undefined;
  return [
    linkState(element),
    ...fieldState(element, role),
    ...ARIA_STATES.map(([attribute, value, word]) => element.getAttribute(attribute) === value && word),
    details && (details.open ? 'expanded' : 'collapsed'),
    isDisabled(element) && 'disabled',
    ...errorState(element),
  ];
}

function stateOf({ element, role }: Item): Word[] {
  if (CONTROL_ROLES.includes(role)) return controlState(element, role);
  if (is(element, 'form')) return ['(click it to send it)'];
  if (role !== 'heading') return [];
  return [`level=${Number(element.getAttribute('aria-level') ?? element.localName[1]) || 2}`];
}

/** A picture with no words gives nothing. */
export function writeItem(item: Item, refOf: (element: Element, identity: string) => string): string {
  const { element } = item;
  const role = is(element, 'form') ? 'form' : item.role;
  const name = nameOf(element);
  if (role === 'img' && !name) return '';
  if (isSecret(element)) return `${role} ${quote(name)} (secret: only the visitor can fill it in)`;
  if (is(element, 'iframe') && !element.contentDocument) return `${role} ${quote(name)} (of another site, so not read)`;
  if (!CONTROL_ROLES.includes(role) && !WITH_REF.includes(role)) return name ? `${role} ${quote(name)}:` : `${role}:`;
  const ref = refOf(element, identityOf(element, name));
  return [`${role} ${quote(name)} [ref=${ref}]`, ...stateOf(item)].filter(Boolean).join(' ');
}

// What never leaves the page.
import { is, labelsOf, lineageOf, referencedBy, styleOf } from './tree.js';

export const PRIVATE = 'data-agent-chat-private';

const SECRET_AUTOCOMPLETE = /\b(cc-(number|csc|exp)|one-time-code|(current|new)-password)/;
/** Many forms have no `autocomplete`, and a password that its owner has revealed is a plain text field. */
const SECRET_WORDS =
  /pass ?(word|wd|code|phrase)|\b(pwd|pin|cv[vc]2?|csc|t?otp|2fa|mfa|secret|token)\b|(security|verification|one time) code|\b(cc|card) ?(number|num|no)\b|api ?key/;
const PARAMETER = /([?&#])([^=&#]+)=[^&#]*/g;
const SECRET_PARAMETER = /token|nonce|key|pass|pwd|secret|code|otp|sig|auth|session|csrf|sid$/i;
/** Visa, Mastercard, American Express and Discover. Any long number would also take in order numbers. */
const CARD_NUMBER = /\b(?:(?:4\d|5[1-5]|2[2-7]|6[05])\d\d(?:[ -]?\d{4}){3}|3[47]\d\d[ -]?\d{6}[ -]?\d{5})\b/g;
const NOT_TYPED = ['button', 'submit', 'reset', 'image', 'checkbox', 'radio', 'file'];

const WITHHELD = '[withheld]';

const knownSecrets = new WeakSet<Element>();

export function isChat(element: Element): boolean {
  return element.localName === 'agent-chat';
}

export function isPrivate(element: Element): boolean {
  return isChat(element) || element.hasAttribute(PRIVATE);
}

export function isWithinPrivate(element: Element): boolean {
  return lineageOf(element).some(isPrivate);
}

function namesOf(field: Element): (string | null | undefined)[] {
  const ids = [field.getAttribute('name'), field.id];
  // The label of a text area may well say to leave secrets out.
  if (!is(field, 'input')) return ids;
  const attributes = ['aria-label', 'placeholder', 'title'].map((name) => field.getAttribute(name));
  // Where a code has a box for each digit, only the group is named for it.
  const legend = field.maxLength === 1 ? field.closest('fieldset')?.querySelector('legend') : undefined;
  const labels = [...labelsOf(field), ...referencedBy(field, 'aria-labelledby'), legend];
  return [...ids, ...attributes, ...labels.map((label) => label?.textContent)];
}

function wordsAbout(field: Element): string {
  return namesOf(field)
    .join(', ')
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/[_-]/g, ' ')
    .toLowerCase();
}

function looksSecret(field: Element): boolean {
  if (!is(field, 'input', 'textarea', 'select') || NOT_TYPED.includes(field.type)) return false;
  const autocomplete = field.getAttribute('autocomplete')?.toLowerCase() ?? '';
  if (field.type === 'password' || SECRET_AUTOCOMPLETE.test(autocomplete)) return true;
  if (/disc|circle|square/.test(styleOf(field).getPropertyValue('-webkit-text-security'))) return true;
  // In India, a postal code is a PIN.
  return !is(field, 'select') && !autocomplete.includes('postal-code') && SECRET_WORDS.test(wordsAbout(field));
}

/** Whether a field is for a password, a card or a one-time code. One that was stays so. */
export function isSecret(element: Element): boolean {
  if (looksSecret(element)) knownSecrets.add(element);
  return knownSecrets.has(element);
}

function passesLuhn(number: string): boolean {
  const digits = [...number.replace(/\D/g, '')].reverse().map(Number);
  const weighted = digits.map((digit, at) => (at % 2 ? digit * 2 - (digit > 4 ? 9 : 0) : digit));
  return weighted.reduce((sum, digit) => sum + digit) % 10 === 0;
}

export function withoutCardNumbers(text: string): string {
  return text.replace(CARD_NUMBER, (number) => (passesLuhn(number) ? WITHHELD : number));
}

/** `withheld` names more parameters, such as the hidden fields of a form that was sent in the URL. */
export function withoutSecretParameters(address: string, withheld: readonly string[]): string {
  const isSecretName = (name: string): boolean => SECRET_PARAMETER.test(name) || withheld.includes(name);
  return address.replace(PARAMETER, (whole, mark: string, name: string) => {
    const [[decoded, value] = [name, '']] = new URLSearchParams(whole.slice(1));
    // The value may be an address itself, such as the one to go to after a sign-in.
    const inner = [...value.matchAll(PARAMETER)].map((match) => match[2]!);
    return [decoded, ...inner].some(isSecretName) ? `${mark}${name}=${WITHHELD}` : whole;
  });
}

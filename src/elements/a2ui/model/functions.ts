// The functions of the basic catalogue that give a value. Those of `@a2ui/web_core` would bring a schema library of
// 25 kB, run patterns that can hang, and read the quoted word in `'at' h:mm` as letters of a date.
import type { Json, JsonObject } from '../../../model/json.js';
import { formatDate } from './dates.js';

/** What a function may ask of the place that it is called in. */
export interface Caller {
  locale: string | undefined;
  interpolate(template: string): string;
  matches(pattern: string, text: string): boolean;
}

export function toText(value: Json | undefined): string {
  if (value === undefined || value === null) return '';
  return typeof value === 'object' ? JSON.stringify(value) : `${value}`;
}

/** A field gives its number as text. Anything else is `NaN`. */
export function toNumber(value: Json | undefined): number {
  if (typeof value === 'string' && value.trim()) return Number(value);
  return typeof value === 'number' ? value : NaN;
}

function isWithin(count: number, { min, max }: JsonObject): boolean {
  return Number.isFinite(count) && !(count < toNumber(min)) && !(count > toNumber(max));
}

function isEmail(text: string): boolean {
  const [name = '', domain = '', ...more] = text.split('@');
  const labels = domain.split('.');
  return !!name && !more.length && !/\s/.test(text) && labels.length > 1 && labels.every(Boolean);
}

function formatNumber(args: JsonObject, { locale }: Caller, options?: Intl.NumberFormatOptions): string {
  const value = toNumber(args.value);
  if (!Number.isFinite(value)) return '';
  const digits = typeof args.decimals === 'number' ? args.decimals : undefined;
  const useGrouping = args.grouping !== false;
  return value.toLocaleString(locale, {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    useGrouping,
    ...options,
  });
}

function formatCurrency(args: JsonObject, caller: Caller): string {
  const currency = toText(args.currency);
  if (/^[a-z]{3}$/i.test(currency)) return formatNumber(args, caller, { style: 'currency', currency });
  // The code may be bound to data that is still to come.
  const amount = formatNumber({ decimals: 2, ...args }, caller);
  return amount && `${currency} ${amount}`.trim();
}

function pluralize(args: JsonObject, { locale }: Caller): string {
  const count = toNumber(args.value);
  const exact = ['zero', 'one', 'two'][count];
  return toText((exact && args[exact]) ?? args[new Intl.PluralRules(locale).select(count)] ?? args.other);
}

const listOf = (value: Json | undefined): Json[] => (Array.isArray(value) ? value : []);

export const FUNCTIONS: Record<string, (args: JsonObject, caller: Caller) => Json> = {
  required: ({ value }) => (Array.isArray(value) ? value.length > 0 : toText(value) !== ''),
  regex: ({ value, pattern }, caller) => caller.matches(toText(pattern), toText(value)),
  length: (args) => isWithin((Array.isArray(args.value) ? args.value : toText(args.value)).length, args),
  numeric: (args) => isWithin(toNumber(args.value), args),
  email: ({ value }) => isEmail(toText(value)),
  and: ({ values }) => listOf(values).every(Boolean),
  or: ({ values }) => listOf(values).some(Boolean),
  not: ({ value }) => !value,
  formatString: ({ value }, caller) => caller.interpolate(toText(value)),
  formatNumber: (args, caller) => formatNumber(args, caller),
  formatCurrency,
  formatDate: ({ value, format }, { locale }) => formatDate(toText(value), toText(format) || 'yyyy-MM-dd', locale),
  pluralize,
};

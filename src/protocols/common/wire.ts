import { isObject, type Json, type JsonObject } from '../../model/json.js';
import type { Usage } from '../../model/parts.js';
import { explanationIn } from '../../model/server-error.js';
import { encodeId } from '../../model/url.js';

type Value = Json | undefined;

/** The first value that is a string with something in it. */
export function string(...values: Value[]): string | undefined {
  return values.find((value): value is string => typeof value === 'string' && value !== '');
}

/** The first value that is a number. */
export function number(...values: Value[]): number | undefined {
  return values.find((value): value is number => Number.isFinite(value));
}

/** The first value that can be an id. Some servers count their ids. */
export function idOf(...values: Value[]): string | undefined {
  return string(...values.map((value) => (typeof value === 'number' ? `${value}` : value)));
}

/** The value if it is an object, else an empty one. */
export function object(value: Value): JsonObject {
  return isObject(value) ? value : {};
}

/** The value if it is a list, else an empty one. */
export function list(value: Value): Json[] {
  return Array.isArray(value) ? value : [];
}

export function objects(value: Value): JsonObject[] {
  return list(value).filter(isObject);
}

/** A string as it is, nothing for a missing value, and any other value as JSON. */
export function asText(value: Value): string {
  return typeof value === 'string' ? value : value === undefined || value === null ? '' : JSON.stringify(value);
}

/** Milliseconds since the epoch, from an ISO date or a count of seconds or milliseconds. */
export function time(value: Value): number | undefined {
  if (typeof value === 'number') return value < 1e11 ? value * 1000 : value;
  // Python writes UTC without a zone, which JavaScript would read as local time.
  return Date.parse(asText(value).replace(/T[\d:.]+$/, '$&Z')) || undefined;
}

/** The milliseconds between two wire times, if both are known. */
export function elapsed(from: Value, to: Value): number | undefined {
  return number(time(to)! - time(from)!);
}

/** The sentence in an error that is a string or an object. */
export function errorText(error: Value): string {
  const { message, error: inner, code } = object(error);
  return string(error, explanationIn(error), message, inner, code) ?? 'The agent reported an error.';
}

/** The figures in a server's metrics, under any of their usual names. */
export function usageOf(metrics: JsonObject): Usage {
  const entries = Object.entries({ ...object(metrics.usage), ...metrics });
  const figure = (name: RegExp): number | undefined =>
    number(...entries.map(([key, value]) => (name.test(key.replaceAll('_', '')) ? value : null)));
  return {
    inputTokens: figure(/^(total)?(input|prompt)tokens$/i),
    outputTokens: figure(/^(total)?(output|completion)tokens$/i),
    totalTokens: figure(/^(total)?tokens$/i),
    cost: figure(/^(total)?cost(usd)?$/i),
    currency: string(metrics.currency) ?? (figure(/usd$/i) === undefined ? undefined : 'USD'),
    latency: figure(/^(total)?(latency|duration)?ms$/i),
    details: metrics,
  };
}

/** The host's `body` over a protocol's defaults. `null` takes a default field out. */
export function overDefaults(defaults: JsonObject, body: JsonObject): JsonObject {
  const entries = Object.entries({ ...defaults, ...body });
  return Object.fromEntries(entries.filter(([key, value]) => value !== null || !Object.hasOwn(defaults, key)));
}

/** The field of `body` that takes an object of the host's own, with the page's context merged into it. */
export function withContext(body: JsonObject, field: string, context: Json | undefined): JsonObject {
  if (context === undefined) return {};
  return { [field]: { ...object(body[field]), ...(isObject(context) ? context : { context }) } };
}

/** Builds a path in which every interpolated id stays one segment. */
export function path(literals: TemplateStringsArray, ...ids: string[]): string {
  return String.raw(literals, ...ids.map(encodeId));
}

/** The endpoint with `tail` in place of the end of its path that `end` matches. Its query stays. */
export function urlAt(endpoint: string, tail: string, query: JsonObject = {}, end = /\/?$/): string {
  const url = new URL(endpoint);
  url.pathname = url.pathname.replace(end, () => tail);
  for (const [key, value] of Object.entries(query)) {
    if (value === null) url.searchParams.delete(key);
    else if (value !== undefined) url.searchParams.set(key, asText(value));
  }
  return url.href;
}

// Each check gives a usable value, or throws an error that names the remedy.
import { DEFAULT_LIMITS, ROUTE_NAMES, type Limits, type Routes } from '../../model/config.js';
import { isObject, type JsonObject } from '../../model/json.js';
import { AgentChatError } from '../../model/problem.js';

function misconfigured(message: string): never {
  throw new AgentChatError('config', message);
}

function toUrl(name: string, value: unknown): string {
  try {
    const url = new URL(value as string, globalThis.document?.baseURI ?? location.href);
    if (typeof value === 'string' && /^https?:/.test(url.protocol) && !url.username && !url.password) return url.href;
  } catch {
    // Reported below, with the other kinds of unusable URL.
  }
  return misconfigured(`${name} is not a usable URL. Give an http or https URL, with no name or password in it.`);
}

export function toFolder(name: string, value: unknown): URL {
  const url = new URL(toUrl(name, value));
  if (!url.pathname.endsWith('/')) url.pathname += '/';
  return url;
}

export function toObject(name: string, value: unknown, example: string): JsonObject {
  if (!value) return {};
  let cause = 'it is not an object';
  try {
    const parsed: unknown = JSON.parse(typeof value === 'string' ? value : JSON.stringify(value));
    if (isObject(parsed)) return parsed;
  } catch (error) {
    cause = (error as Error).message;
  }
  return misconfigured(`${name} is not a valid JSON object (${cause}). Write it like ${name}='${example}'.`);
}

function knownEntries(name: string, values: JsonObject, known: readonly string[]): [string, unknown][] {
  for (const key of Object.keys(values)) {
    if (!known.includes(key)) misconfigured(`${name} has the unknown key "${key}". Use one of: ${known.join(', ')}.`);
  }
  return Object.entries(values);
}

export function toEndpoint(value: unknown): string {
  if (!value) misconfigured('No endpoint is set. Set endpoint to the URL of your agent, such as "/api/chat".');
  return toUrl('endpoint', value);
}

export function toCredentials(value: RequestCredentials | undefined): RequestCredentials | undefined {
  if (!value) return undefined;
  if (['omit', 'same-origin', 'include'].includes(value)) return value;
  return misconfigured(`credentials is "${value}". Use omit, same-origin or include.`);
}

export function toRoutes(value: unknown): Routes {
  const given = toObject('routes', value, '{"cancel":"/api/stop"}');
  const routes = knownEntries('routes', given, ROUTE_NAMES).map(([name, template]) => {
    const url = toUrl(`routes.${name}`, template);
    // The URL parser escapes the braces of a placeholder.
    return [name, url.replace(/%7B(\w+)%7D/g, '{$1}')];
  });
  return Object.fromEntries(routes) as Routes;
}

export function toLimits(value: unknown): Limits {
  const given = toObject('limits', value, '{"queue":200}');
  for (const [name, limit] of knownEntries('limits', given, Object.keys(DEFAULT_LIMITS))) {
    if (name === 'image' && limit === 0) continue;
    if (typeof limit !== 'number' || limit <= 0) misconfigured(`limits.${name} is not valid. Give a number above 0.`);
  }
  return { ...DEFAULT_LIMITS, ...given };
}

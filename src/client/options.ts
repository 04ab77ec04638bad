import { DEFAULT_LIMITS, ROUTE_NAMES, type Config, type Limits, type Routes } from '../model/config.js';
import { defined, isObject, type JsonObject } from '../model/json.js';
import { AgentChatError } from '../model/problem.js';
import type { ContextSource, ToolsSource } from './page-tools/types.js';

type HeaderValues = Record<string, string> | Headers;

/** Request headers, or a function that gives them. It is called for each run, and again after a 401. */
export type HeadersSource = HeaderValues | (() => HeaderValues | Promise<HeaderValues>);

export interface ChatOptions {
  /** The URL that a message is POSTed to. */
  endpoint: string;
  /** A built-in protocol or a registered one. */
  protocol?: string;
  /** Without it, the current conversation of this endpoint and user. */
  conversationId?: string;
  /** Separates what is stored for different signed-in people. */
  user?: string;
  /** The worker's URL, or `off`. */
  worker?: string;
  /** URL templates that override or add to the protocol's own, as an object or as JSON. */
  routes?: Routes | string;
  /** Merged into each send, as an object or as JSON. It is stored with unsent messages, so keep secrets out of it. */
  body?: Record<string, unknown> | string;
  /** The server deduplicates by message id. */
  idempotent?: boolean;
  /** Ask the server for the agent's inner workings. */
  operations?: boolean;
  /** Kept in memory only. */
  headers?: HeadersSource;
  /** Tools that the agent can call, and that run in this page. */
  tools?: ToolsSource;
  /** What the agent should know of the page. It goes with each message and each tool result. */
  context?: ContextSource;
  /** As for `fetch`. */
  credentials?: 'omit' | 'same-origin' | 'include';
  /** Raises or lowers limits, as an object or as JSON. */
  limits?: Partial<Limits> | string;
  /** Erase any user's conversations that have not changed for this many days. Without it, none expires. */
  keepDays?: number;
}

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

function toObject(name: string, value: unknown, example: string): JsonObject {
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

/** Checks a host's options, and throws an error that names the remedy. */
export function toConfig(options: Partial<ChatOptions>): Config {
  const { endpoint, credentials, headers } = options;
  if (!endpoint) misconfigured('No endpoint is set. Set endpoint to the URL of your agent, such as "/api/chat".');
  if (credentials && !['omit', 'same-origin', 'include'].includes(credentials)) {
    misconfigured(`credentials is "${credentials}". Use omit, same-origin or include.`);
  }
  const routes = knownEntries('routes', toObject('routes', options.routes, '{"cancel":"/api/stop"}'), ROUTE_NAMES).map(
    // The URL parser escapes the braces of a placeholder.
    ([name, template]) => [name, toUrl(`routes.${name}`, template).replace(/%7B(\w+)%7D/g, '{$1}')],
  );
  const limits = toObject('limits', options.limits, '{"queue":200}');
  for (const [name, value] of knownEntries('limits', limits, Object.keys(DEFAULT_LIMITS))) {
    if (name === 'image' && value === 0) continue;
    if (typeof value !== 'number' || value <= 0) misconfigured(`limits.${name} is not valid. Give a number above 0.`);
  }
  return defined({
    endpoint: toUrl('endpoint', endpoint),
    protocol: options.protocol || undefined,
    user: options.user || undefined,
    routes: Object.fromEntries(routes) as Routes,
    body: toObject('body', options.body, '{"model":"name"}'),
    idempotent: !!options.idempotent,
    operations: !!options.operations,
    credentials: credentials || undefined,
    hasHeaders: !!headers,
    limits: { ...DEFAULT_LIMITS, ...limits },
  });
}

import type { Config, Limits, Routes } from '../../model/config.js';
import { defined } from '../../model/json.js';
import type { ContextSource, ToolsSource } from '../page-tools/types.js';
import type { SiteToolsOptions } from '../site-tools/types.js';
import { toCredentials, toEndpoint, toFolder, toLimits, toObject, toRoutes } from './checks.js';
import { flag, option, type Option, type ValuesOf } from './option.js';

type HeaderValues = Record<string, string> | Headers;

/** Request headers, or a function that gives them. It is called for each run, and again after a 401 or 403. */
export type HeadersSource = HeaderValues | (() => HeaderValues | Promise<HeaderValues>);

/** Each entry is an option of `Chat`, a property of `<agent-chat>`, and a row of the reference. */
export const OPTIONS = {
  /** The URL that a message is POSTed to. */
  endpoint: option<string>({
    attribute: 'endpoint',
    check: (value) => ({ endpoint: toEndpoint(value) }),
  }),
  /** The name of a built-in protocol, such as `ai-sdk`, or of a registered one. Without it, AgentFlow's. */
  protocol: option<string>({
    attribute: 'protocol',
    check: (value) => ({ protocol: value || undefined }),
  }),
  /** The conversation to show. Without it, the current one of this endpoint and user, the same in every tab. */
  conversationId: option<string>({ attribute: 'conversation-id' }),
  /** Separates what is stored for different signed-in people. */
  user: option<string>({
    attribute: 'user',
    check: (value) => ({ user: value || undefined }),
  }),
  /** When a page first has a `user`, this browser's anonymous conversations become that user's. */
  keepOnSignIn: flag({ attribute: 'keep-on-sign-in' }),
  /** The worker's URL, or `off`. By default, the one beside the script or in the bundle, or else `/agent-chat-sw.js`. */
  worker: option<string>({ attribute: 'worker' }),
  /** The folder of the chat's files, for a site whose optimiser moves or combines the script. It holds for the whole page. */
  assets: option<string>({
    attribute: 'assets',
    check(value) {
      if (value) toFolder('assets', value);
      return {};
    },
  }),
  /** URL templates that override or add to the protocol's own, as an object or as JSON. */
  routes: option<Routes | string>({
    attribute: 'routes',
    check: (value) => ({ routes: toRoutes(value) }),
  }),
  /** Merged into each send, as an object or as JSON. It is stored with unsent messages, so keep secrets out of it. */
  body: option<Record<string, unknown> | string>({
    attribute: 'body',
    check: (value) => ({ body: toObject('body', value, '{"model":"name"}') }),
  }),
  /** The server deduplicates by message id, which is then also sent as `Idempotency-Key`. */
  idempotent: flag({
    attribute: 'idempotent',
    check: (value) => ({ idempotent: !!value }),
  }),
  /** Asks for the agent's inner workings, which the element shows: arguments, results, sub-agents, usage, cost and ids. */
  operations: flag({
    attribute: 'operations',
    check: (value) => ({ operations: !!value }),
  }),
  /** Raises or lowers limits, as an object or as JSON. */
  limits: option<Partial<Limits> | string>({
    attribute: 'limits',
    check: (value) => ({ limits: toLimits(value) }),
  }),
  /** Erases any user's conversations that have not changed for this many days. Without it, none expires. */
  keepDays: option<number>({ attribute: 'keep-days', type: Number }),
  /** Request headers, or a function that gives them and is called again after a 401 or 403. Kept in memory only. */
  headers: option<HeadersSource>({
    attribute: false,
    check: (value) => ({ hasHeaders: !!value }),
  }),
  /** As for `fetch`. */
  credentials: option<'omit' | 'same-origin' | 'include'>({
    attribute: false,
    check: (value) => ({ credentials: toCredentials(value) }),
  }),
  /** Tools that the agent can call and that run in this page, by name, or a function that gives them. */
  tools: option<ToolsSource>({ attribute: false }),
  /** Lets the agent read and operate the site. As an object, its `needsApproval` decides when the visitor is asked. */
  siteTools: option<boolean | SiteToolsOptions>({ attribute: 'site-tools', type: Boolean }),
  /** What the agent should know of the page: JSON, or a function that gives it. It goes with each message and tool result. */
  context: option<ContextSource>({ attribute: false }),
};

export interface ChatOptions extends ValuesOf<typeof OPTIONS> {
  /** The URL that a message is POSTed to. */
  endpoint: string;
}

export const OPTION_NAMES = Object.keys(OPTIONS) as (keyof ChatOptions)[];

/** Checks a host's options, and throws an error that names the remedy. */
export function toConfig(options: Partial<ChatOptions>): Config {
  const config = {} as Config;
  for (const name of OPTION_NAMES) {
    const entry: Option<unknown> = OPTIONS[name];
    Object.assign(config, entry.check?.(options[name]));
  }
  return defined(config);
}

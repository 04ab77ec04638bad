// An MCP App as the stored parts tell of it, and how its server is asked. It is apart from the decoders, since a page
// reads it and no worker does.
import type { Config } from '../model/config.js';
import { newId } from '../model/conversation.js';
import { isObject, type Json, type JsonObject } from '../model/json.js';
import type { AppLink, CallPart, DataPart, Part } from '../model/parts.js';
import { AgentChatError, type Problem } from '../model/problem.js';
import { encodeId } from '../model/url.js';
import { asText, errorText, list, object, objects, overDefaults, string } from './common/wire.js';
import type { Request } from './protocol.js';

/** The part that opens an app, and what the data part holds that its link names. */
export interface Opening {
  part: CallPart | DataPart;
  link: AppLink;
  event: JsonObject;
}

/** The tool call that an app shows. It has no `input` while that is still being written. */
export interface AppCall {
  input?: JsonObject;
  result?: JsonObject;
  isCancelled?: boolean;
}

export interface Asker {
  config: Config;
  conversationId: string;
}

/** One request of MCP on the wire. `read` gives its result, or throws. */
export type AppRequest = Pick<Request, 'url' | 'body'> & { read(reply: Json): JsonObject };

/** What came of such a request. */
export interface LookupReply {
  value?: Json;
  problem?: Problem;
  /** The problem is no answer of the route itself, but the network's, a busy server's or that of a sign-in. */
  mayPass?: boolean;
}

function toMcpResult(output: Json | undefined): JsonObject {
  if (Array.isArray(object(output).content)) return object(output);
  const content = [{ type: 'text', text: asText(output) }];
  return isObject(output) ? { content, structuredContent: output } : { content };
}

export function callOf({ part, link, event }: Opening): AppCall {
  if (link.kind === 'activity' || part.type === 'data') {
    return { input: object(event.toolInput), result: toMcpResult(event.result) };
  }
  const input = object(part.input);
  switch (part.status) {
    case 'running':
      return part.input === undefined ? {} : { input };
    case 'done':
      return { input, result: toMcpResult(part.output) };
    case 'error':
      return { input, result: { ...toMcpResult(part.error), isError: true } };
    case 'denied':
    case 'cancelled':
      return { isCancelled: true };
  }
}

/** The result of `resources/read`, if the stream has brought it. */
export function inlineResource({ link, event }: Opening): JsonObject | undefined {
  return link.kind === 'resource' ? { contents: [{ _meta: event.meta, ...object(event.resource) }] } : undefined;
}

export function readsResources({ link }: Opening): boolean {
  return link.kind !== 'resource';
}

/** Only a route that takes plain MCP can be asked for its tools. */
export function mayListTools({ link }: Opening): boolean {
  return link.kind === 'metadata';
}

/** `ui` is a tool's `_meta.ui`. A tool that says nothing is for the model and for apps. */
export function isForApps(ui: Json | undefined): boolean {
  const { visibility = null } = object(ui);
  return visibility === null || list(visibility).includes('app');
}

/** Whether this part is a call that has shown its tool to be for the model alone. */
export function barsApps(part: Part, toolName: string): boolean {
  if (part.type !== 'tool') return false;
  const { app, toolName: ownName = part.name } = object(part.meta?.toolMetadata);
  return ownName === toolName && !isForApps(app);
}

function resultIn(reply: Json | undefined, method: string): JsonObject {
  const { error } = object(reply);
  if (isObject(reply) && !error) return reply;
  const cause = error ? errorText(error) : 'its reply has no result';
  throw new AgentChatError('agent', `Its server failed at ${method} (${cause}). Check its log.`);
}

function routeOf({ part }: Opening, { config, conversationId }: Asker): string {
  const { app } = config.routes;
  if (app) return app.replaceAll('{conversationId}', encodeId(conversationId)).replaceAll('{id}', encodeId(part.name));
  const remedy = 'Set routes.app to the route that passes its requests on.';
  throw new AgentChatError('config', `It needs its server. ${remedy}`);
}

/** The middleware answers a run of its own. That has a thread of its own, since a server runs one at a time in each. */
function proxiedRun({ event }: Opening, { config }: Asker, method: string, params: JsonObject): AppRequest {
  const { serverHash, serverId } = event;
  const proxied = { __proxiedMCPRequest: { serverHash, serverId, method, params } };
  return {
    url: config.endpoint,
    body: {
      ...overDefaults({ protocolVersion: '1.0', state: {}, tools: [], context: [] }, config.body),
      threadId: newId(),
      runId: newId(),
      messages: [],
      forwardedProps: { ...object(config.body.forwardedProps), ...proxied },
    },
    read(events) {
      const ending = objects(events).find(({ type }) => type === 'RUN_FINISHED' || type === 'RUN_ERROR');
      return resultIn(ending?.type === 'RUN_ERROR' ? { error: ending } : ending?.result, method);
    },
  };
}

/** As TanStack AI's `createMcpAppCallHandler` takes it. */
function handlerCall(opening: Opening, asker: Asker, method: string, params: JsonObject): AppRequest {
  const serverId = string(opening.event.serverId);
  return {
    url: routeOf(opening, asker),
    body: { threadId: asker.conversationId, serverId, toolName: params.name, args: params.arguments },
    read: (reply) =>
      resultIn(object(reply).ok ? object(reply).result : { error: object(reply).error ?? reply }, method),
  };
}

export function requestOf(opening: Opening, asker: Asker, method: string, params: JsonObject): AppRequest {
  switch (opening.link.kind) {
    case 'metadata':
      return { url: routeOf(opening, asker), body: { method, params }, read: (reply) => resultIn(reply, method) };
    case 'activity':
      return proxiedRun(opening, asker, method, params);
    case 'resource':
      return handlerCall(opening, asker, method, params);
  }
}

import type { Json } from '../../model/json.js';
import { AgentChatError, type Problem } from '../../model/problem.js';
import type { Request } from '../../protocols/protocol.js';
import { readValue } from '../net/body.js';
import { classify } from '../net/classify.js';
import { Credentials } from '../net/credentials.js';
import { Deadline } from '../net/deadline.js';
import { failureOf, unanswered } from '../net/failure.js';
import { Http } from '../net/http.js';
import { contextOf, urlOf } from '../net/requests.js';
import { protocolOf, unsupported } from '../protocols.js';
import type { Command, CommandOf } from '../wire/commands.js';
import type { Scope } from './scope.js';

/** A little less than a page waits for an engine's reply. */
const CONTROL_LIMIT = 9000;

function fail({ code, message }: Problem): never {
  throw new AgentChatError(code, message);
}

/** A program's request about work on the server. It is made once, outside of the outbox, and throws if it fails. */
async function control(
  { env, peers }: Scope,
  { config, client }: Command,
  request: Request | undefined,
): Promise<Json> {
  if (!request) throw unsupported(protocolOf(env, config), 'list or cancel work by its id');
  const deadline = new Deadline(env.clock, CONTROL_LIMIT);
  const { signal } = deadline;
  const url = urlOf(request, config).href;
  const http = new Http(env, new Credentials(peers, { client }, signal));
  try {
    const response = (await http.send(request, config, { signal }).catch(deadline.excuse)) ?? fail(unanswered(url));
    const meaning = classify('control', response);
    if (meaning !== 'value') fail((await failureOf(response, meaning, url, env.clock)).problem);
    const body = await readValue(response, env.clock, config.limits, 'frame');
    return body === undefined ? fail(unanswered(url)) : body;
  } finally {
    deadline.end();
  }
}

export function cancelTarget(scope: Scope, command: CommandOf<'cancel'>): Promise<Json> {
  const { config, conversationId = '', target } = command;
  const request = protocolOf(scope.env, config).cancelTarget?.(contextOf(config, conversationId), target);
  return control(scope, command, request);
}

export async function activeCalls(scope: Scope, command: CommandOf<'active-calls'>): Promise<string[]> {
  const { config, conversationId = '' } = command;
  const request = protocolOf(scope.env, config).activeCalls?.(contextOf(config, conversationId));
  const body = await control(scope, command, request);
  return request!.ids(body);
}

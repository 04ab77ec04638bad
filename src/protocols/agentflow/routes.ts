import type { Json } from '../../model/json.js';
import type { Context, Request } from '../protocol.js';
import { urlAt } from '../wire.js';
import type { State } from './state.js';

/** What follows the API's base in the endpoint: its last `/agent/{id}/…`, else `/agent/…`, else its last segment. */
const AFTER_BASE = /\/agent\/(?!.*\/agent\/[^/]+\/.).*|\/[^/]*$/;

export function api({ endpoint }: Context<State>, tail: string): string {
  return urlAt(endpoint, tail, {}, AFTER_BASE);
}

export function cancellation(url: string, body?: Json): Request<State> {
  return { url, method: 'POST', body, repeatable: true };
}

export function cancelMessage(context: Context<State>, messageId: string, url?: string): Request<State> {
  const body = { conversation_id: context.conversationId, message_id: messageId };
  return cancellation(url ?? api(context, '/cancel/conversation-message'), body);
}

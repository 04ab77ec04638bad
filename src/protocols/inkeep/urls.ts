import type { JsonObject } from '../../model/json.js';
import { urlAt } from '../common/wire.js';

const CHAT_PATH = /(\/api)?\/[^/]*\/?$/;

export function conversationsUrl(endpoint: string, tail: string, query?: JsonObject): string {
  return urlAt(endpoint, `/v1/conversations${tail}`, query, CHAT_PATH);
}

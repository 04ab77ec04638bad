import type { JsonObject } from '../../model/json.js';

export function isMessage(data: JsonObject, event?: string): boolean {
  return 'sender' in data || 'content_parts' in data || (event === 'new_message' && 'content' in data);
}

export function isTypical(data: JsonObject, event?: string): boolean {
  return event === 'stream_status' || isMessage(data, event);
}

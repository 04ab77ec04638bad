import type { JsonObject } from '../../model/json.js';

export function isTypical(event: JsonObject): boolean {
  return ('invocationId' in event && 'author' in event) || 'error_details' in event;
}

import type { JsonObject } from '../../model/json.js';

export function isTypical(data: JsonObject, event?: string): boolean {
  return event === 'metadata' && 'run_id' in data;
}

import type { JsonObject } from '../../model/json.js';

export function isError({ type = 'error', error }: JsonObject): boolean {
  return type === 'error' && !!error;
}

export function isTypical(chunk: JsonObject): boolean {
  return Array.isArray(chunk.choices) || (!chunk.type && isError(chunk));
}

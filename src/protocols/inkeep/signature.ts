import type { JsonObject } from '../../model/json.js';
import { isCommonChunk } from '../ai-sdk/signature.js';
import { string } from '../common/wire.js';

export function isTypical(chunk: JsonObject): boolean {
  return (
    isCommonChunk(chunk) ||
    /^data-(operation|component|artifact|summary)$/.test(string(chunk.type) ?? '') ||
    !!(chunk.type && (chunk.details ?? chunk.severity))
  );
}

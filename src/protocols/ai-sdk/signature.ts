import type { JsonObject } from '../../model/json.js';
import { string } from '../common/wire.js';

export const PROSE = /^(text|reasoning)-(start|delta|end)$/;
export const TOOL =
  /^tool-(input-(start|delta|available|error)|output-(available|error|denied)|approval-re(quest|sponse))$/;

/** The chunks that Inkeep writes too. AgentFlow also has a `start`, in an envelope. */
export function isCommonChunk(chunk: JsonObject): boolean {
  const type = string(chunk.type) ?? '';
  return PROSE.test(type) || TOOL.test(type) || (type === 'start' && !('call_id' in chunk || 'seq' in chunk));
}

export function isTypical(chunk: JsonObject): boolean {
  return isCommonChunk(chunk) || /^(\w+-step|source-\w+)$/.test(string(chunk.type) ?? '') || 'errorText' in chunk;
}

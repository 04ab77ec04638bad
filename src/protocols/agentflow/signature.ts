import type { JsonObject } from '../../model/json.js';
import { string } from '../common/wire.js';

export const LIVE_EVENT =
  /^(?:start|delta|end|error|refinement|(approval|question|artifact)_(required|approved|denied|timeout|escalated|bypassed|answered|started|progress|completed|error))$/;

/** Whether this is a live event. `start` and `error` are also other protocols' names, so the envelope decides. */
export function isLiveEvent(data: JsonObject): boolean {
  return LIVE_EVENT.test(string(data.type) ?? '') && ('call_id' in data || 'content' in data || 'seq' in data);
}

export function isSnapshot({ type }: JsonObject): boolean {
  return type === 'conversation_snapshot' || type === 'conversation_update';
}

export function isTypical(data: JsonObject): boolean {
  return isLiveEvent(data) || isSnapshot(data);
}

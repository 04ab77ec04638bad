import type { JsonObject } from '../../model/json.js';
import { object } from '../common/wire.js';

export const LINE_TYPES: unknown[] = ['begin', 'item', 'end', 'error'];

export function isTypical({ type, metadata }: JsonObject): boolean {
  return LINE_TYPES.includes(type) && 'nodeId' in object(metadata);
}

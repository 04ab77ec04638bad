import type { JsonObject } from '../../model/json.js';
import { string } from '../common/wire.js';

export function isTypical({ type }: JsonObject): boolean {
  return !!string(type)?.startsWith('response.');
}

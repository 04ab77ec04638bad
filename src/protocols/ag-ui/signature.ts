import type { JsonObject } from '../../model/json.js';
import { string } from '../common/wire.js';

export function isTypical({ type }: JsonObject): boolean {
  return /^(RUN|STEP|TEXT|TOOL|STATE|REASONING)_[A-Z_]+$/.test(string(type) ?? '');
}

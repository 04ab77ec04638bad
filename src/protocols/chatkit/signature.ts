import type { JsonObject } from '../../model/json.js';
import { string } from '../common/wire.js';

const TYPICAL = /^(thread\.(created|updated|item\.\w+)|stream_options|progress_update|client_effect)$/;

export function isTypical(event: JsonObject): boolean {
  return TYPICAL.test(string(event.type) ?? '') || (event.type === 'error' && 'allow_retry' in event);
}

import type { JsonObject } from '../../model/json.js';
import { string } from '../common/wire.js';

/** The Python server takes both spellings. */
export function appOf(body: JsonObject): string | undefined {
  return string(body.appName, body.app_name);
}

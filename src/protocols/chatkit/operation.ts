import type { JsonObject } from '../../model/json.js';

/** Every request is a POST to the one URL. `body` is the host's. */
export function operation(
  { endpoint, body }: { endpoint: string; body: JsonObject },
  type: string,
  params: JsonObject,
): { url: string; body: JsonObject } {
  // Those belong inside a message.
  return { url: endpoint, body: { ...body, inference_options: undefined, type, params } };
}

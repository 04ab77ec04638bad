// Finds the A2UI messages in a part, and checks their outer shape.
import { isObject, type Json, type JsonObject } from '../../../model/json.js';
import { A2UI_ACTIVITY, listIn } from '../../../model/named-data.js';
import type { DataPart } from '../../../model/parts.js';
import { malformed } from './faults.js';

const KINDS = ['createSurface', 'updateComponents', 'updateDataModel', 'deleteSurface'] as const;

export interface SurfaceMessage {
  kind: (typeof KINDS)[number];
  surfaceId: string;
  body: JsonObject;
}

export interface Content {
  messages: SurfaceMessage[];
  /** Why the part, or one of its messages, cannot be read. */
  fault?: Error;
  /** The server is still making the surface. */
  isAwaited?: boolean;
}

function toMessage(value: Json): SurfaceMessage | Error {
  if (!isObject(value)) return malformed('one of its messages is not an object');
  const { version = 'v0.9' } = value;
  if (version !== 'v0.9' && version !== 'v0.9.1') {
    return malformed(`a message has the version ${JSON.stringify(version)}, and the chat draws v0.9`);
  }
  const kind = KINDS.find((name) => name in value);
  const body = kind && value[kind];
  if (!kind || !isObject(body)) return malformed(`a message has none of ${KINDS.join(', ')}`);
  const { surfaceId } = body;
  return typeof surfaceId === 'string' ? { kind, surfaceId, body } : malformed(`its ${kind} has no surfaceId`);
}

/** AG-UI's middleware tells how far it is, until it has messages. */
function readProgress({ status, error, errors }: JsonObject): Content {
  const cause = error ?? errors;
  const fault = malformed(`the server did not finish it${cause ? ` (${JSON.stringify(cause)})` : ''}`);
  return { messages: [], fault, isAwaited: status !== 'failed' };
}

function read(part: DataPart): Content {
  const activity = part.name === A2UI_ACTIVITY && isObject(part.data) ? part.data : undefined;
  if (activity?.status && !activity.a2ui_operations) return readProgress(activity);
  const list = activity ? activity.a2ui_operations : listIn(part);
  if (!Array.isArray(list)) return { messages: [], fault: malformed('its part holds no list of messages') };
  const results = list.map(toMessage);
  return {
    messages: results.filter((result): result is SurfaceMessage => 'kind' in result),
    fault: results.find((result) => result instanceof Error),
  };
}

const contents = new WeakMap<DataPart, Content>();

export function contentOf(part: DataPart): Content {
  const content = contents.get(part) ?? read(part);
  contents.set(part, content);
  return content;
}

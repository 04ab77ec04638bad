// The JSON Schema in which an interrupt says what reply it wants.
import { isObject, parseJson, type Json, type JsonObject } from '../../model/json.js';
import type { RequestPart } from '../../model/parts.js';
import { asText, list, object, string } from './wire.js';
import { isRefusal } from './yes-or-no.js';

/** Pydantic keeps an enum in `$defs`. */
function resolved(field: JsonObject, { $defs }: JsonObject): JsonObject {
  const name = /^#\/\$defs\/(.+)/.exec(asText(field.$ref))?.[1];
  return name ? { ...object(object($defs)[name]), ...field } : field;
}

/** The one value that a schema asks for, and its key if it sits in an object. */
export function fieldOf(schema: JsonObject): [key: string | undefined, field: JsonObject] {
  const properties = object(schema.properties);
  const key = properties.approved ? 'approved' : string(...list(schema.required), ...Object.keys(properties));
  return [key, key ? resolved(object(properties[key]), schema) : schema];
}

export function choicesOf(field: JsonObject): Json[] {
  return field.type === 'boolean' ? [true, false] : list(field.enum);
}

/** The choice that an answer names, with the type that the server gave it. */
export function chosenOf(choices: Json[], answer: string): Json | undefined {
  const named = choices.find((choice) => asText(choice) === answer);
  return named ?? (choices.includes(false) && isRefusal(answer) ? false : undefined);
}

/** A decision in the shape that the schema in its `meta` asks for. */
export function payloadOf(part: RequestPart): Json {
  const [key, field] = fieldOf(object(part.meta?.schema));
  if (part.type === 'approval') {
    const approved = part.status === 'approved';
    const isFlag = field.type === 'boolean';
    return isFlag && !key ? approved : { [isFlag ? key! : 'approved']: approved, reason: part.reason };
  }
  const { answer = '' } = part;
  const parsed = parseJson(answer);
  // A form of several fields can be answered with its JSON.
  if (key && isObject(parsed) && Object.hasOwn(parsed, key)) return parsed;
  const value = chosenOf(choicesOf(field), answer) ?? (field.type && field.type !== 'string' ? parsed : null) ?? answer;
  return key ? { [key]: value } : value;
}

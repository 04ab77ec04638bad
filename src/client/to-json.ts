// Makes what a host gives for the agent into JSON that can be stored and sent.
import { limitError, type Limits } from '../model/config.js';
import { isDeeperThan, type Json } from '../model/json.js';
import { AgentChatError, toProblem } from '../model/problem.js';

/** `JSON.stringify` would turn these into `{}` or `null`, or leave them out, without a word. */
function refuseLoss(_: string, value: unknown): unknown {
  const isNumber = typeof value === 'number';
  const kind = isNumber ? `${value}` : Object.prototype.toString.call(value).slice('[object '.length, -1);
  const isKept = isNumber ? Number.isFinite(value) : /^(Object|Array|String|Boolean|Null|Undefined)$/.test(kind);
  if (!isKept) throw new Error(`it holds ${kind}`);
  return value;
}

/** Throws if the value is not JSON, or is past a limit. `what` starts the error's sentence. */
export function toJson(what: string, value: unknown, limits: Limits): Json {
  let text: string;
  try {
    text = JSON.stringify(value ?? null, refuseLoss);
  } catch (error) {
    const remedy = 'Give only plain objects, lists, strings, numbers and booleans.';
    throw new AgentChatError('config', `${what} is not JSON (${toProblem(error).message}). ${remedy}`);
  }
  if (text.length > limits.frame) throw limitError(what, 'frame', limits);
  const json = JSON.parse(text) as Json;
  if (isDeeperThan(json, limits.depth)) throw limitError(what, 'depth', limits);
  return json;
}

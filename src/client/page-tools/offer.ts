// Reads and checks the `tools` and the `context` that the host has set.
import { waitFor, type Clock } from '../../engine/wire/clock.js';
import { limitError, type Limits } from '../../model/config.js';
import { isDeeperThan, isObject, type Json, type JsonObject } from '../../model/json.js';
import type { OfferedTool } from '../../model/offer.js';
import { AgentChatError, toProblem } from '../../model/problem.js';
import type { ContextSource, PageTool, PageTools, ToolsSource } from './types.js';

const READ_LIMIT = 10_000;
/** What the model APIs take as a name. */
const NAME = /^[\w-]{1,64}$/;
const NO_INPUT = { type: 'object', properties: {} };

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

async function read(name: string, source: unknown, clock: Clock): Promise<unknown> {
  if (typeof source !== 'function') return source;
  const settled = await waitFor<PromiseSettledResult<unknown>>(clock, READ_LIMIT, undefined, (report) => {
    void Promise.allSettled([Promise.resolve().then(source as () => unknown)]).then(([result]) => report(result));
  });
  if (settled?.status === 'fulfilled') return settled.value;
  const cause = settled ? toProblem(settled.reason).message : `it gave nothing in ${READ_LIMIT / 1000} s`;
  throw new AgentChatError('config', `The function in ${name} failed (${cause}). Fix it, and try again.`);
}

function checkTool(name: string, tool: Partial<PageTool> | undefined): void {
  let fault: string | undefined;
  if (!NAME.test(name)) fault = 'Name it with at most 64 letters, digits, "_" and "-".';
  else if (typeof tool?.execute !== 'function') fault = 'Give it an execute function.';
  else if (tool.inputSchema !== undefined && !isObject(tool.inputSchema)) fault = 'Make inputSchema a JSON Schema.';
  if (fault) throw new AgentChatError('config', `The tool "${name}" is not usable. ${fault}`);
}

export async function readTools(source: ToolsSource | undefined, clock: Clock): Promise<Map<string, PageTool>> {
  const tools = (await read('tools', source, clock)) ?? {};
  if (!isObject(tools)) throw new AgentChatError('config', 'tools is not an object. Give the tools by their names.');
  const entries = Object.entries(tools as unknown as PageTools);
  for (const [name, tool] of entries) checkTool(name, tool);
  return new Map(entries);
}

export function describeTools(tools: Map<string, PageTool>, limits: Limits): OfferedTool[] {
  return [...tools].map(([name, { description = '', inputSchema = NO_INPUT }]) => ({
    name,
    description: `${description}`,
    inputSchema: toJson(`The inputSchema of "${name}"`, inputSchema, limits) as JsonObject,
  }));
}

export async function readContext(
  source: ContextSource | undefined,
  clock: Clock,
  limits: Limits,
): Promise<Json | undefined> {
  return toJson('context', await read('context', source, clock), limits) ?? undefined;
}

// Reads and checks the `tools` and the `context` that the host has set.
import { waitFor, type Clock } from '../../engine/wire/clock.js';
import type { Limits } from '../../model/config.js';
import { defined, isObject, type Json, type JsonObject } from '../../model/json.js';
import type { Offer, ToolNames } from '../../model/offer.js';
import type { CallPart } from '../../model/parts.js';
import { AgentChatError, toProblem } from '../../model/problem.js';
import { toJson } from '../to-json.js';
import type { Tool } from './built-in.js';
import type { ContextSource, PageTool, PageTools, ToolsSource } from './types.js';
import { plainNameOf, wireNamesOf } from './wire-names.js';

const READ_LIMIT = 10_000;
/** Characters. More would not be read on a card. */
const LONGEST_DESCRIPTION = 4000;
const NO_INPUT = { type: 'object', properties: {} };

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
  if (!name) fault = 'Give it a name.';
  else if (typeof tool?.execute !== 'function') fault = 'Give it an execute function.';
  else if (tool.inputSchema !== undefined && !isObject(tool.inputSchema)) fault = 'Make inputSchema a JSON Schema.';
  else if (typeof (tool.title ?? '') !== 'string') fault = 'Make title a string.';
  else if (tool.describe && typeof tool.describe !== 'function') fault = 'Make describe a function.';
  if (fault) throw new AgentChatError('config', `The tool "${name}" is not usable. ${fault}`);
}

export async function readTools(source: ToolsSource | undefined, clock: Clock): Promise<Map<string, PageTool>> {
  const tools = (await read('tools', source, clock)) ?? {};
  if (!isObject(tools)) throw new AgentChatError('config', 'tools is not an object. Give the tools by their names.');
  const entries = Object.entries(tools as unknown as PageTools);
  for (const [name, tool] of entries) checkTool(name, tool);
  return new Map(entries);
}

function namesOf(name: string, ownName: string, { title }: Tool): ToolNames {
  if (name === ownName) return defined({ name, title: title || undefined });
  // A name that had to be made up would tell a visitor nothing.
  const standIn = name === plainNameOf(ownName) ? undefined : ownName;
  return defined({ name, ownName, title: title || standIn });
}

export function offerTools(tools: Map<string, Tool>, limits: Limits): Pick<Offer, 'tools' | 'names'> {
  const wireNames = wireNamesOf([...tools.keys()]);
  const named = [...tools].map(([ownName, tool], at) => ({ name: wireNames[at]!, ownName, tool }));
  return {
    tools: named.map(({ name, ownName, tool: { description = '', inputSchema = NO_INPUT } }) => ({
      name,
      description: `${description}`,
      inputSchema: toJson(`The inputSchema of "${ownName}"`, inputSchema, limits) as JsonObject,
    })),
    names: named
      .map(({ name, ownName, tool }) => namesOf(name, ownName, tool))
      .filter(({ ownName, title }) => ownName ?? title),
  };
}

/** The name of the tool that a call is for. An engine of an earlier release stores no `ownName` with a call. */
export function ownNameOf(call: CallPart, offer: Offer | undefined): string {
  return call.ownName ?? offer?.names?.find(({ name }) => name === call.name)?.ownName ?? call.name;
}

/** A copy, since the input is also what the card shows. */
export function inputOf({ input }: CallPart): Record<string, unknown> {
  return isObject(input) ? structuredClone(input) : {};
}

/** What the tool's `describe` makes of a call. Throws if that is of no use. */
export function describeCall(tool: PageTool, call: CallPart): string | undefined {
  try {
    const words: unknown = tool.describe?.(inputOf(call)) ?? '';
    if (typeof words !== 'string') throw new Error('it must return a string, and cannot be async');
    if (words.length > LONGEST_DESCRIPTION) throw new Error(`it gave more than ${LONGEST_DESCRIPTION} characters`);
    return words.trim() || undefined;
  } catch (error) {
    const failure = `The describe function of "${call.ownName ?? call.name}" failed (${toProblem(error).message}).`;
    throw new AgentChatError('config', `${failure} The visitor sees the raw input until it is fixed.`);
  }
}

export async function readContext(
  source: ContextSource | undefined,
  clock: Clock,
  limits: Limits,
): Promise<Json | undefined> {
  return toJson('context', await read('context', source, clock), limits) ?? undefined;
}

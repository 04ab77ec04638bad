// The browser's register of WebMCP tools, whose builds and polyfills differ in what is an object and what is JSON text.
import { systemClock, waitFor } from '../../../engine/wire/clock.js';
import { isObject } from '../../../model/json.js';
import { toProblem } from '../../../model/problem.js';
import type { Site } from '../site.js';

const LIST_WAIT = 3000;

interface ListedTool {
  name: string;
  title?: string;
  description?: string;
  inputSchema?: unknown;
  annotations?: { readOnlyHint?: boolean; untrustedContentHint?: boolean };
  window?: Window;
}

interface ModelContext {
  getTools(): Promise<ListedTool[]>;
  executeTool(tool: ListedTool, input: object, options: { signal: AbortSignal }): Promise<string | null>;
}

/** A tool that the page's script has registered. */
export interface Registration {
  name: string;
  title?: string;
  description: string;
  inputSchema?: object;
  isReadOnly: boolean;
  /** Its result may hold words that are not the site's own. */
  isUntrusted: boolean;
  execute(input: Record<string, unknown>, signal: AbortSignal): Promise<string | null>;
}

const reported = new Set<string>();

/** The register is read for each request, and the host needs to hear of a fault only once. */
function report(site: Site, message: string): void {
  if (!reported.has(message)) site.owner.problem({ code: 'config', message });
  reported.add(message);
}

/**
 * Where JSON text is wanted, an object is turned into a string, and this one becomes its own JSON.
 * Trying one form and then the other could run a tool twice.
 */
function asObjectOrText(input: object): object {
  return Object.defineProperty({ ...input }, Symbol.toPrimitive, { value: () => JSON.stringify(input) });
}

function schemaOf({ inputSchema }: ListedTool): object | undefined {
  if (!inputSchema) return undefined;
  const schema: unknown = typeof inputSchema === 'string' ? JSON.parse(inputSchema) : inputSchema;
  if (!isObject(schema)) throw new Error('it is not an object');
  return schema;
}

function toRegistration(context: ModelContext, tool: ListedTool): Registration {
  return {
    name: tool.name,
    title: tool.title,
    description: tool.description ?? '',
    inputSchema: schemaOf(tool),
    isReadOnly: tool.annotations?.readOnlyHint === true,
    isUntrusted: tool.annotations?.untrustedContentHint === true,
    execute: (input, signal) => context.executeTool(tool, asObjectOrText(input), { signal }),
  };
}

async function listTools(context: ModelContext): Promise<ListedTool[]> {
  const settled = await waitFor<PromiseSettledResult<ListedTool[]>>(systemClock, LIST_WAIT, undefined, (settle) => {
    void Promise.allSettled([context.getTools()]).then(([result]) => settle(result));
  });
  if (!settled) throw new Error(`no answer in ${LIST_WAIT / 1000} s`);
  if (settled.status === 'rejected') throw settled.reason;
  // A frame may be another site's, or inside something private.
  return settled.value.filter((tool) => (tool.window ?? window) === window);
}

/** A fault in the register costs only its own tools. */
export async function registrationsOf(site: Site): Promise<Registration[]> {
  const context = (document as { modelContext?: ModelContext }).modelContext;
  if (typeof context?.getTools !== 'function' || typeof context.executeTool !== 'function') return [];
  const tools = await listTools(context).catch((error) => {
    const failure = `document.modelContext.getTools() failed (${toProblem(error).message})`;
    report(site, `${failure}, so no registered tool is offered. Check that the page may use WebMCP.`);
    return [];
  });
  return tools.flatMap((tool) => {
    try {
      return toRegistration(context, tool);
    } catch (error) {
      const failure = `The inputSchema of the WebMCP tool "${tool.name}" is not usable (${toProblem(error).message})`;
      report(site, `${failure}, so the tool is not offered. Make it a JSON Schema.`);
      return [];
    }
  });
}

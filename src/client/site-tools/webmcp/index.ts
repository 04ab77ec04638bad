// The tools that a page declares through WebMCP: those that its script registers, and its annotated forms.
import { recall, remember } from '../../memory.js';
import type { BuiltInTool } from '../../page-tools/built-in.js';
import { Refusal } from '../actions/action.js';
import { acting } from '../actions/plan.js';
import { isPresent } from '../page/visibility.js';
import type { Site } from '../site.js';
import { annotatedForms, formTool, toolNameOf } from './form-tool.js';
import { registrationsOf } from './model-context.js';
import { registeredTool } from './registered-tool.js';

const OFFERED = 'webmcp tools';
const MOST_REMEMBERED = 200;

const offeredInThisTab = (): string[] => recall('session', OFFERED)?.split('\n') ?? [];

function noteOffered(names: string[]): void {
  const earlier = offeredInThisTab().filter((name) => !names.includes(name));
  if (names.length) remember('session', OFFERED, [...earlier.slice(-MOST_REMEMBERED), ...names].join('\n'));
}

/** The tools that this page declares now, by name. */
export async function webMcpTools(site: Site): Promise<Map<string, BuiltInTool>> {
  const registrations = await registrationsOf(site);
  const forms = annotatedForms(document);
  // The browser lists forms too, but would fill in their secret fields, and also lists those that are private.
  const formNames = new Set(forms.map(toolNameOf));
  const tools = new Map<string, BuiltInTool>();
  for (const registration of registrations) {
    if (!formNames.has(registration.name)) tools.set(registration.name, registeredTool(site, registration));
  }
  for (const form of forms.filter(isPresent)) {
    if (!tools.has(toolNameOf(form))) tools.set(toolNameOf(form), formTool(site, form));
  }
  noteOffered([...tools.keys()]);
  return tools;
}

/** Stands in for a tool that this tab has offered and no longer has, as on the page that its form led to. */
export function formerWebMcpTool(site: Site, name: string): BuiltInTool | undefined {
  if (!offeredInThisTab().includes(name)) return undefined;
  const refuse = (): never => {
    throw new Refusal('Nothing was done, because this page no longer has that tool.');
  };
  return { description: '', ...acting(site, name, refuse) };
}

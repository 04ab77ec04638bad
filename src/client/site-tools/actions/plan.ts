// Takes an action from the visitor's approval to the reading that follows it, on this page or the next.
import { systemClock, waitFor } from '../../../engine/wire/clock.js';
import { toProblem } from '../../../model/problem.js';
import type { BuiltInCall, BuiltInTool, Plan } from '../../page-tools/built-in.js';
import type { Outcome } from '../../page-tools/execute.js';
import { mark } from '../marker.js';
import { identityOf, mention } from '../reading/items.js';
import { shorten } from '../reading/words.js';
import type { Site } from '../site.js';
import { Refusal, type Action } from './action.js';
import { Aftermath, type Ending } from './aftermath.js';
import { liftGuard, SubmitGuard } from './submit-guard.js';

/** Milliseconds in which the visitor sees what is about to be touched. */
const NOTICE = 250;
const LONGEST_SUMMARY = 120;

export const CHANGED =
  'Nothing was done, because the page changed while the visitor was being asked. Check it, and call again.';
const NOT_BEGUN = 'Nothing was done, because the page was loaded anew first. Use the refs of the reading below.';
const CUT_SHORT = 'The page went before all of it was done, and the chat sent no form. Check below what is left to do.';
const SAME_PAGE = 'The action was taken. Check below whether it took effect before you repeat it.';
const ENDINGS: Record<Ending, string> = {
  settled: '',
  busy: 'The page is still waiting for its server. Do not repeat the action: read the page again later.',
  leaving: 'The browser asked for another page, which has not come. It may be a download. Do not repeat the action.',
};
const ARRIVALS: Record<string, string> = {
  reload: 'The action was taken, and then the page was reloaded. Check whether it took effect before you repeat it.',
  back_forward:
    'The action was taken, and then the visitor went back. Check whether it took effect before you repeat it.',
  navigate: 'The action was taken, and this page followed.',
};

/** It throws a `Refusal` if the call cannot be carried out. */
export type Inspect = (input: Record<string, unknown>) => Action;

/** The call that the visitor is being asked about, and its seal when the card was drawn. */
let asked: { key: string; seal: string } | undefined;
/** The last call that acted in this page, which may yet go on in another chat, or after Back. */
let actedHere: string | undefined;
let marking: AbortController | undefined;

function showMark({ elements, pointing }: Action, over: AbortSignal): void {
  marking?.abort();
  const shown = (marking = new AbortController());
  const end = (): void => shown.abort();
  mark(elements, pointing?.note, shown.signal);
  // What is pointed out stays so until the visitor turns to something.
  if (pointing) addEventListener('pointerdown', end, { capture: true, signal: shown.signal });
  if (pointing) addEventListener('keydown', end, { capture: true, signal: shown.signal });
  else over.addEventListener('abort', end);
}

function descriptionOf({ summary, details = [] }: Action): string {
  return [summary, ...details].filter(Boolean).join('\n');
}

/** The host's word on each element counts. If it cannot be had, the visitor is asked. */
export async function mustAsk(
  site: Site,
  tool: string,
  action: Pick<Action, 'elements' | 'url' | 'needsApproval'>,
): Promise<boolean> {
  const options = site.owner.options();
  const url = action.url?.href ?? location.href;
  try {
    for (const element of action.elements.length ? action.elements : [undefined]) {
      const verdict: unknown = await options.needsApproval?.({ tool, element, url });
      if (typeof verdict === 'boolean' ? verdict : action.needsApproval) return true;
    }
    return false;
  } catch (error) {
    const message = `siteTools.needsApproval failed (${toProblem(error).message}). The visitor is asked until it is fixed.`;
    site.owner.problem({ code: 'config', message });
    return true;
  }
}

/** A ref holds only in the page that drew the card, but a URL can be opened from any. */
function isAsApproved(action: Action, { key, approved }: BuiltInCall): boolean {
  if (asked?.key === key) return asked.seal === action.seal;
  return !action.elements.length && approved === descriptionOf(action);
}

function heldBackNote(site: Site, form: HTMLFormElement | undefined): string {
  if (!form) return '';
  const ref = site.refs.refOf(form, identityOf(form));
  return `The page then tried to send a form, which was held back. To send it, click the ${mention(form)} [ref=${ref}].`;
}

const begun = (key: string): string => `${key} begun`;

/** Call it in the same task as the action, so that the next page knows for certain whether that was taken. */
export function noteActed(site: Site, key: string): void {
  site.remember('acted', key);
  actedHere = key;
}

async function perform(site: Site, action: Action, key: string, signal: AbortSignal): Promise<Outcome> {
  const touched = action.elements.at(-1);
  if (action.pointing) return site.read({ preface: await action.perform(signal), touched, signal });
  liftGuard();
  const aftermath = new Aftermath(action.elements);
  const guard = action.maySubmit ? undefined : new SubmitGuard(action.elements);
  try {
    site.withhold(action.withheld ?? []);
    if (action.prepare) {
      site.remember('acted', begun(key));
      await action.prepare(signal);
    }
    noteActed(site, key);
    const done = await action.perform(signal);
    const ending = await aftermath.end(signal);
    const preface = [done, heldBackNote(site, guard?.heldBack), ENDINGS[ending]].filter(Boolean).join(' ');
    return await site.read({ preface, touched, signal });
  } finally {
    aftermath.stop();
    guard?.linger();
  }
}

async function run(
  site: Site,
  inspect: Inspect,
  planned: Action,
  call: BuiltInCall,
  signal: AbortSignal,
): Promise<Outcome> {
  if (!document.hidden && planned.elements.length) await waitFor(systemClock, NOTICE, signal);
  // From this last look to the action, no other script runs.
  const action = inspect(call.input);
  const hasChanged =
    call.approved === undefined ? action.needsApproval && !planned.needsApproval : !isAsApproved(action, call);
  if (hasChanged) throw new Refusal(CHANGED);
  return perform(site, action, call.key, signal);
}

function refused(site: Site, error: unknown, call: BuiltInCall, signal: AbortSignal): Promise<Outcome> {
  if (!(error instanceof Refusal)) throw error;
  const wasApproved = call.approved !== undefined && error.message !== CHANGED;
  return site.fail(
    wasApproved ? `The page has changed since the visitor was asked. ${error.message}` : error.message,
    signal,
  );
}

async function planOf(site: Site, tool: string, inspect: Inspect, call: BuiltInCall): Promise<Plan> {
  let action: Action;
  try {
    action = inspect(call.input);
  } catch (error) {
    return { needsApproval: false, summary: '', run: async (signal) => refused(site, error, call, signal) };
  }
  const needsApproval = await mustAsk(site, tool, action);
  if (needsApproval && call.approved === undefined) asked = { key: call.key, seal: action.seal };
  showMark(action, call.over);
  return {
    needsApproval,
    summary: shorten(action.summary, LONGEST_SUMMARY),
    description: needsApproval ? descriptionOf(action) : undefined,
    run: (signal) => run(site, inspect, action, call, signal).catch((error) => refused(site, error, call, signal)),
  };
}

/** Waits for a page that may have just loaded. */
export async function untilSettled(signal: AbortSignal): Promise<void> {
  const aftermath = new Aftermath([]);
  await aftermath.end(signal).finally(() => aftermath.stop());
}

export async function resume(site: Site, { key }: BuiltInCall, signal: AbortSignal): Promise<Outcome> {
  await untilSettled(signal);
  const acted = site.recall('acted');
  if (acted !== key) return site.fail(acted === begun(key) ? CUT_SHORT : NOT_BEGUN, signal);
  const [load] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const isSamePage = actedHere === key;
  return site.read({ preface: isSamePage ? SAME_PAGE : (ARRIVALS[load?.type ?? ''] ?? ARRIVALS.navigate), signal });
}

/** How a tool that acts on the page is planned, and how its call ends if the page goes. */
export function acting(site: Site, tool: string, inspect: Inspect): Pick<BuiltInTool, 'plan' | 'resume'> {
  return {
    plan: (call) => planOf(site, tool, inspect, call),
    resume: (call, signal) => resume(site, call, signal),
  };
}

// A form with `toolname`. It is filled in and sent as by `fill` and `click`, so the browser need not know WebMCP.
import type { BuiltInTool } from '../../page-tools/built-in.js';
import { Refusal, type Action } from '../actions/action.js';
import { Aftermath } from '../actions/aftermath.js';
import { findByLabel } from '../actions/choosing.js';
import { filling, type Entry } from '../actions/filling.js';
import { acting } from '../actions/plan.js';
import { pressing, pressNeedsApproval } from '../actions/pressing.js';
import { hasVisitorTakenOver, liftGuard } from '../actions/submit-guard.js';
import { describeSending, lineAboutBox, lineAboutValue } from '../actions/submitting.js';
import type { SiteLabels } from '../labels.js';
import { controlsOf, isSubmitter, type Submitter } from '../page/forms.js';
import { isNativeField, labelOfOption } from '../page/state.js';
import { is, isInPage } from '../page/tree.js';
import { isNativeBox, isPresent } from '../page/visibility.js';
import { plain } from '../reading/words.js';
import type { Site } from '../site.js';
import { entriesOf, schemaOf } from './parameters.js';
import { sendAsAgent } from './response.js';

const LEFT_TO_VISITOR = 'This form is for the visitor to check and send, so it was not sent.';
const ALTERED =
  'The form was filled in but not sent, because the page then changed it from what was approved. ' +
  'Check it below, and click its button to send it.';
const TAKEN_OVER =
  'The form was filled in, and then the visitor used the page, so the chat did not send it. ' +
  'Check below whether they did.';
const UNANSWERED =
  'The form was filled in but not sent, because the page is still busy with that. ' +
  'Read it again, and click its button to send it.';

export function toolNameOf(form: Element): string {
  return form.getAttribute('toolname') ?? '';
}

/** Also those in open shadow roots, and those that are hidden or private. */
export function annotatedForms(root: Document | ShadowRoot): HTMLFormElement[] {
  const forms = [...root.querySelectorAll<HTMLFormElement>('form[toolname][tooldescription]')];
  const named = forms.filter((form) => /^[\w.-]{1,128}$/.test(toolNameOf(form)));
  const roots = [...root.querySelectorAll('*')].flatMap((element) => element.shadowRoot ?? []);
  return [...named, ...roots.flatMap(annotatedForms)];
}

function submitterOf(form: HTMLFormElement): Submitter | undefined {
  return controlsOf(form).filter(isSubmitter).find(isPresent);
}

const isTrue = (value: string): boolean => value.trim().toLowerCase() === 'true';

function lineAbout({ field, value }: Entry): string {
  return isNativeBox(field) ? lineAboutBox(field, isTrue(value)) : lineAboutValue(field, value);
}

/** Choosing a radio button clears the others of its group. */
function changedBy(form: HTMLFormElement, entries: Entry[]): Element[] {
  const fields = entries.map(({ field }) => field);
  const groupOf = (field: Element): string | null =>
    field.matches('[type=radio]') ? field.getAttribute('name') : null;
  const groups = fields.flatMap((field) => groupOf(field) ?? []);
  return [...fields, ...controlsOf(form).filter((control) => groups.includes(groupOf(control) ?? ''))];
}

/** A script may rewrite what was typed, and the browser holds a slider to its range. */
function holds({ field, value }: Entry): boolean {
  if (isNativeBox(field)) return field.checked === isTrue(value);
  if (!is(field, 'select')) return isNativeField(field) && field.value === value;
  const chosen = [...field.selectedOptions].map(labelOfOption);
  const wanted = field.multiple ? value.split('\n').filter(Boolean) : [value];
  return chosen.length === wanted.length && wanted.every((label) => findByLabel(chosen, String, label) !== undefined);
}

/** One approval covers both steps, so the form goes only if the first has changed nothing but the fields on the card. */
function fillingAndSending(form: HTMLFormElement, entries: Entry[], labels: SiteLabels): Action {
  const fill = filling(entries, pressNeedsApproval);
  const changed = changedBy(form, entries);
  const describeRest = (): Omit<Action, 'perform'> => describeSending(form, submitterOf(form), labels, changed);
  const rest = describeRest();
  return {
    ...rest,
    elements: [...fill.elements, ...rest.elements],
    details: [...entries.map(lineAbout), ...(rest.details ?? [])],
    seal: fill.seal + rest.seal,
    async prepare(signal) {
      // The page may ask its server what the entries change, such as a fee.
      const aftermath = new Aftermath(fill.elements);
      try {
        await fill.prepare?.(signal);
        if ((await aftermath.end(signal)) !== 'settled') throw new Refusal(UNANSWERED);
      } finally {
        aftermath.stop();
      }
    },
    async perform(signal) {
      signal.throwIfAborted();
      if (hasVisitorTakenOver()) throw new Refusal(TAKEN_OVER);
      if (!isInPage(form) || !entries.every(holds) || describeRest().seal !== rest.seal) throw new Refusal(ALTERED);
      const sending = pressing(submitterOf(form) ?? form, labels);
      liftGuard();
      const answer = await sendAsAgent(form, () => void sending.perform(signal), signal);
      return `Filled in the form, and sent it. ${answer}`.trim();
    },
  };
}

function fillingOnly(entries: Entry[]): Action {
  if (!entries.length) throw new Refusal(`Give at least one field. ${LEFT_TO_VISITOR}`);
  const fill = filling(entries, pressNeedsApproval);
  return { ...fill, perform: async (signal) => `${await fill.perform(signal)} ${LEFT_TO_VISITOR}` };
}

export function formTool(site: Site, form: HTMLFormElement): BuiltInTool {
  function inspect(input: Record<string, unknown>): Action {
    if (!isInPage(form) || !isPresent(form)) throw new Refusal('The page no longer shows that form.');
    const entries = entriesOf(form, input);
    return form.hasAttribute('toolautosubmit') ? fillingAndSending(form, entries, site.labels) : fillingOnly(entries);
  }
  return {
    title: form.getAttribute('tooltitle') ?? undefined,
    description: plain(form.getAttribute('tooldescription') ?? ''),
    inputSchema: schemaOf(form),
    ...acting(site, toolNameOf(form), inspect),
  };
}

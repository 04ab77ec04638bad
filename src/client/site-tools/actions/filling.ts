// Gives a field a value: text, a choice by its label, or a box by true or false.
import { BOX_ROLES, isEditor, nameOfControl, roleOf } from '../page/roles.js';
import { isChecked, isFileField, isNativeField, isReadOnly, labelOfOption, optionsOf, valueOf } from '../page/state.js';
import { is, isInPage } from '../page/tree.js';
import { isNativeBox } from '../page/visibility.js';
import { mention } from '../reading/items.js';
import { nextTask } from '../reading/pacer.js';
import { quote } from '../reading/words.js';
import { Refusal, type Action } from './action.js';
import { chooseInList, findByLabel, noSuchChoice } from './choosing.js';
import { announceChoice, enter, leave, press, type, typeInEditor } from './events.js';
import { checkUsable, isVisitorIn, waitForCover } from './reach.js';
import { takeTurn } from './submit-guard.js';

export interface Entry {
  field: Element;
  value: string;
}

type TextField = HTMLInputElement | HTMLTextAreaElement;
type Setter = (signal: AbortSignal) => void | Promise<void>;

export const FORMATS: Record<string, string> = {
  date: 'YYYY-MM-DD',
  time: 'HH:MM',
  'datetime-local': 'YYYY-MM-DDTHH:MM',
  month: 'YYYY-MM',
  week: 'YYYY-Www',
  number: 'digits, with a point before any decimals',
};

/** What each field showed once the agent had filled it in. */
const filled = new WeakMap<Element, string | undefined>();

export function wasFilled(field: Element): boolean {
  return filled.has(field);
}

/** A field's name for the visitor. Many labels end in a colon of their own. */
export function captionOf(field: Element): string {
  return nameOfControl(field).replace(/\s*[:：]$/, '');
}

function boxSetter(box: Element, value: string): Setter {
  const wanted = value.trim().toLowerCase();
  if (wanted !== 'true' && wanted !== 'false') throw new Refusal(`The ${mention(box)} takes true or false.`);
  const mustChange = (): boolean => isChecked(box) !== (wanted === 'true');
  if (roleOf(box) === 'radio' && wanted === 'false' && mustChange()) {
    throw new Refusal(`The ${mention(box)} is cleared by setting another of its group to true.`);
  }
  return () => void (mustChange() && press(box));
}

/** The options are looked up late, since an earlier field of the same call may decide them. */
function selectSetter(select: HTMLSelectElement, value: string): Setter {
  return () => {
    const options = optionsOf(select).filter((option) => !option.matches(':disabled'));
    const chosen = (select.multiple ? value.split('\n').filter(Boolean) : [value]).map((label) => {
      const option = findByLabel(options, labelOfOption, label);
      if (!option) throw noSuchChoice(select, label, options.map(labelOfOption));
      return option;
    });
    enter(select);
    if (select.multiple) for (const option of options) option.selected = chosen.includes(option);
    else select.selectedIndex = chosen[0]!.index;
    announceChoice(select);
    leave(select);
  };
}

function checkText(field: TextField, text: string): void {
  if (field.maxLength >= 0 && text.length > field.maxLength) {
    throw new Refusal(`The ${mention(field)} takes at most ${field.maxLength} characters.`);
  }
  const format = FORMATS[field.type];
  // The browser empties a field that is given what it cannot read.
  const trial = format && Object.assign(document.createElement('input'), { type: field.type, value: text });
  if (trial && text && !trial.value)
    throw new Refusal(`The ${mention(field)} takes ${format}, and not ${quote(text, 40)}.`);
}

function textSetter(field: TextField, text: string): Setter {
  checkText(field, text);
  return async (signal) => {
    enter(field);
    // A framework takes in that the field has the focus before it is given any text.
    await nextTask();
    type(field, text);
    await nextTask();
    // Leaving would close a list of suggestions, which the agent may still choose from.
    const staysOpen = text && field.matches('[role=combobox]') && !(await chooseInList(field, text, signal)).isChosen;
    if (!staysOpen) leave(field);
  };
}

function listSetter(list: Element, label: string): Setter {
  return async (signal) => {
    if (roleOf(list) === 'combobox' && !list.matches('[aria-expanded=true]')) press(list);
    const { isChosen, labels } = await chooseInList(list, label, signal);
    if (!isChosen) throw noSuchChoice(list, label, labels);
  };
}

function setterOf({ field, value }: Entry): Setter {
  const role = roleOf(field) ?? '';
  if (isNativeBox(field) || BOX_ROLES.includes(role)) return boxSetter(field, value);
  if (is(field, 'select')) return selectSetter(field, value);
  if (isFileField(field)) throw new Refusal('Only the visitor can choose a file. Point at the field, and ask them.');
  const isTyped = isNativeField(field) && !isReadOnly(field);
  if (isTyped) return textSetter(field as TextField, value);
  if (role === 'combobox' || role === 'listbox') return listSetter(field, value);
  if (isReadOnly(field)) throw new Refusal(`The ${mention(field)} is read-only.`);
  if (isEditor(field)) return () => typeInEditor(field, value);
  throw new Refusal(`The ${mention(field)} is not a field. To press it, use click.`);
}

function checkFree(field: Element): void {
  const hasOwnValue = filled.has(field) && filled.get(field) === valueOf(field);
  if (!isNativeBox(field) && isVisitorIn(field, hasOwnValue)) {
    throw new Refusal(`The visitor is typing in the ${mention(field)}. Leave it to them, or ask them first.`);
  }
}

async function fillOne(field: Element, set: Setter, signal: AbortSignal): Promise<void> {
  if (!isInPage(field))
    throw new Refusal('The page has drawn the next field anew. Use its ref from the reading below.');
  checkFree(field);
  checkUsable(field);
  takeTurn();
  await set(signal);
  // The page answers one field before the next is touched.
  await nextTask();
  filled.set(field, valueOf(field));
}

/** `needsApproval` says whether pressing one of the fields would, as for a box inside a link. */
export function filling(entries: Entry[], needsApproval: (field: Element) => boolean): Action {
  const fields = entries.map(({ field }) => field);
  fields.forEach(checkFree);
  // A later field may be disabled until an earlier one is filled in.
  if (fields[0]) checkUsable(fields[0]);
  const setters = entries.map(setterOf);
  const details = entries.map(({ field, value }) => `${captionOf(field)}: ${value}`);
  const isPressed = (field: Element): boolean => !isEditor(field) && (isNativeBox(field) || !isNativeField(field));
  return {
    elements: fields,
    needsApproval: fields.filter(isPressed).some(needsApproval),
    summary: fields.map(captionOf).join(', '),
    details,
    seal: JSON.stringify([location.href, details]),
    async prepare(signal) {
      for (let done = 0; done < fields.length; done++) {
        if (done) await waitForCover(fields[done]!, signal);
        signal.throwIfAborted();
        try {
          await fillOne(fields[done]!, setters[done]!, signal);
        } catch (error) {
          if (!(error instanceof Refusal) || !done) throw error;
          throw new Refusal(`Filled in the first ${done} of ${fields.length} fields. ${error.message}`);
        }
      }
    },
    perform: () => `Filled in ${fields.length === 1 ? 'the field' : `${fields.length} fields`}.`,
  };
}

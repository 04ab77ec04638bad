// A form's fields as the parameters of a tool. WebMCP leaves open how a form becomes a schema.
import { defined } from '../../../model/json.js';
import { Refusal } from '../actions/action.js';
import { findByLabel, noSuchChoice } from '../actions/choosing.js';
import { FORMATS, type Entry } from '../actions/filling.js';
import { controlsOf } from '../page/forms.js';
import { isSecret } from '../page/privacy.js';
import { nameOfControl, nameOfRegion } from '../page/roles.js';
import { isFileField, isNativeField, isReadOnly, labelOfOption, optionsOf, type NativeField } from '../page/state.js';
import { is } from '../page/tree.js';
import { isNativeBox, isPresent } from '../page/visibility.js';
import { plain, quote } from '../reading/words.js';
import { toEntryValue } from '../tools/fill.js';

/** A longer list would go with every request. A wrong label is answered with those that come closest. */
const MOST_LISTED = 50;

/** The fields that share a name. There are several only for radio buttons and checkboxes. */
type Group = [NativeField, ...NativeField[]];

interface Parameter {
  schema: object;
  isRequired: boolean;
  entriesFor(value: unknown): Entry[];
}

function isOffered(field: NativeField): boolean {
  const isOpen = !field.matches(':disabled') && !isReadOnly(field) && !isFileField(field);
  return !!field.name && isOpen && !isSecret(field) && isPresent(field);
}

function groupsOf(form: HTMLFormElement): Map<string, Group> {
  const groups = new Map<string, Group>();
  for (const field of controlsOf(form).filter(isNativeField).filter(isOffered)) {
    const group = groups.get(field.name);
    if (!group) groups.set(field.name, [field]);
    else if (isNativeBox(field) && field.type === group[0].type) group.push(field);
  }
  return groups;
}

function descriptionOf([first, ...others]: Group): string | undefined {
  const fieldset = others.length ? first.closest('fieldset') : undefined;
  const given = (element: Element | null | undefined): string => element?.getAttribute('toolparamdescription') ?? '';
  const name = others.length ? fieldset && nameOfRegion(fieldset) : nameOfControl(first);
  const format = first.type === 'number' ? undefined : FORMATS[first.type];
  const words = [given(fieldset) || given(first) || name, format && `(${format})`];
  return plain(words.filter(Boolean).join(' ')) || undefined;
}

/** A choice goes by its label, since its value is hidden from the visitor. */
function choiceSchema(labels: string[], isMultiple: boolean): object {
  const isListed = labels.length > 0 && labels.length <= MOST_LISTED;
  const one = { type: 'string', ...(isListed && { enum: [...new Set(labels.map(plain))] }) };
  return isMultiple ? { type: 'array', items: one } : one;
}

function typeOf(field: NativeField): object {
  if (is(field, 'select')) {
    const options = optionsOf(field).filter((option) => !option.matches(':disabled'));
    return choiceSchema(options.map(labelOfOption), field.multiple);
  }
  if (field.type === 'checkbox') return { type: 'boolean' };
  if (field.type !== 'number' && field.type !== 'range') return { type: 'string' };
  const [minimum, maximum] = ['min', 'max'].map((name) => Number.parseFloat(field.getAttribute(name) ?? ''));
  return { type: 'number', ...(Number.isFinite(minimum) && { minimum }), ...(Number.isFinite(maximum) && { maximum }) };
}

function boxEntries(boxes: Group, value: unknown): Entry[] {
  const labels = toEntryValue(value).split('\n').filter(Boolean);
  const chosen = labels.map((label) => {
    const box = findByLabel(boxes, nameOfControl, label);
    if (!box) throw noSuchChoice(boxes[0], label, boxes.map(nameOfControl));
    return box;
  });
  if (boxes[0].type === 'checkbox') return boxes.map((field) => ({ field, value: `${chosen.includes(field)}` }));
  if (chosen.length !== 1) throw new Refusal(`Give exactly one choice for ${quote(boxes[0].name)}.`);
  return [{ field: chosen[0]!, value: 'true' }];
}

function parameterOf(group: Group): Parameter {
  const [field] = group;
  const isChoice = field.type === 'radio' || group.length > 1;
  const type = isChoice ? choiceSchema(group.map(nameOfControl), field.type === 'checkbox') : typeOf(field);
  return {
    schema: defined({ ...type, description: descriptionOf(group) }),
    isRequired: group.some(({ required }) => required),
    entriesFor: (value) => (isChoice ? boxEntries(group, value) : [{ field, value: toEntryValue(value) }]),
  };
}

function parametersOf(form: HTMLFormElement): [name: string, Parameter][] {
  return [...groupsOf(form)].map(([name, group]) => [name, parameterOf(group)]);
}

/** It has no field that the agent may not fill in, and no value of any. */
export function schemaOf(form: HTMLFormElement): object {
  const parameters = parametersOf(form);
  return {
    type: 'object',
    properties: Object.fromEntries(parameters.map(([name, { schema }]) => [name, schema])),
    required: parameters.filter(([, { isRequired }]) => isRequired).map(([name]) => name),
  };
}

/** What a call's input asks for, in the order of the form. Some models give null for what they leave out. */
export function entriesOf(form: HTMLFormElement, input: Record<string, unknown>): Entry[] {
  const parameters = parametersOf(form);
  const given = new Map(Object.entries(input).filter(([, value]) => value !== null));
  const names = parameters.map(([name]) => name);
  const unknown = [...given.keys()].find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const known = names.map((name) => quote(name, 60)).join(', ');
    throw new Refusal(`The form has no field ${quote(unknown, 60)} that you can fill in. It has: ${known || 'none'}.`);
  }
  return parameters.flatMap(([name, parameter]) => (given.has(name) ? parameter.entriesFor(given.get(name)) : []));
}

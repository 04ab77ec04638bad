// Picks an option by its label, also from a list that a library draws.
import { systemClock, waitFor } from '../../../engine/wire/clock.js';
import { nameOfControl, roleOf } from '../page/roles.js';
import { isDisabled } from '../page/state.js';
import { referencedBy, rootOf } from '../page/tree.js';
import { collapseSpace, isPresent } from '../page/visibility.js';
import { mention } from '../reading/items.js';
import { quote } from '../reading/words.js';
import { Refusal } from './action.js';
import { press } from './events.js';

const LIST_WAIT = 1500;
const LOOK_INTERVAL = 50;
const MOST_NAMED = 25;

const fold = (label: string): string => collapseSpace(label).toLowerCase();

export function findByLabel<Option>(
  options: Option[],
  labelOf: (option: Option) => string,
  label: string,
): Option | undefined {
  return (
    options.find((option) => labelOf(option) === label) ??
    options.find((option) => fold(labelOf(option)) === fold(label))
  );
}

/** A reading has only the start of a long list, so this names the options that come closest. */
export function noSuchChoice(field: Element, wanted: string, labels: string[]): Refusal {
  const close = labels.filter((label) => fold(label).includes(fold(wanted).slice(0, 4)));
  const named = (close.length ? close : labels).slice(0, MOST_NAMED).map((label) => quote(label, 60));
  const remedy = named.length ? `It has: ${named.join(', ')}.` : 'Click it, and choose from the reading.';
  return new Refusal(`The ${mention(field)} has no choice ${quote(wanted, 60)}. ${remedy}`);
}

function optionsOfList(field: Element): Element[] {
  const named = [...referencedBy(field, 'aria-controls'), ...referencedBy(field, 'aria-owns')];
  const own = roleOf(field) === 'listbox' ? [field] : named;
  const lists = own.length ? own : [rootOf(field)];
  const options = lists.flatMap((list) => [...list.querySelectorAll('[role=option]')]);
  // Choosing goes unasked, so it must not follow a link.
  return options.filter((option) => !option.closest('a[href]') && isPresent(option) && !isDisabled(option));
}

/** Waits a moment for the field's list to have the option, and presses it. `labels` is what the list had. */
export async function chooseInList(
  field: Element,
  label: string,
  signal: AbortSignal,
): Promise<{ isChosen: boolean; labels: string[] }> {
  const end = systemClock.monotonic() + LIST_WAIT;
  for (;;) {
    await waitFor(systemClock, LOOK_INTERVAL, signal);
    const options = optionsOfList(field);
    const option = findByLabel(options, nameOfControl, label);
    if (option) press(option);
    if (option) return { isChosen: true, labels: [] };
    if (systemClock.monotonic() >= end) return { isChosen: false, labels: options.map(nameOfControl) };
  }
}

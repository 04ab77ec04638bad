// What all inputs share: where their value is, their name, and their checks.
import { html, nothing } from 'lit';
import type { Json } from '../../../model/json.js';
import { breakable } from '../../common/breakable.js';
import { failedCheck, memoOf, spoken, type Spot } from './spot.js';

export interface Control {
  value: Json | undefined;
  /** What it is called on screen, if anything. */
  label: string;
  /** For `aria-label`, where the label does not do. */
  name: string | typeof nothing;
  /** For `aria-invalid` and `aria-describedby`. */
  invalid: 'true' | typeof nothing;
  describedBy: string | typeof nothing;
  /** What goes below it. */
  notes: unknown;
  set(value: Json): void;
  readonly leave: () => void;
}

interface Traits {
  isSecret?: boolean;
  /** A check of the control's own, which gives its message. */
  check?(value: Json | undefined): string | undefined;
}

export function controlOf(spot: Spot, { isSecret = false, check }: Traits = {}): Control {
  const { component, bindings, form, stage } = spot;
  const surface = isSecret ? form.whole : form.open;
  const path = bindings.pathOf(component.value);
  const key = path ?? spot.key;
  // This counts the value, also where the field shows an entry that the bindings lack.
  const given = bindings.value(component.value);
  const value = path ? surface.read(path) : (surface.entered.get(key) ?? given);
  const label = bindings.text(component.label);
  const memo = memoOf(spot);
  const ownFailure = check?.(value);
  const failure = failedCheck(spot) ?? ownFailure;
  const shown = memo.isVisited || stage.revealsChecks ? failure : undefined;
  const description = spoken(spot, 'description');
  return {
    value,
    label,
    name: spoken(spot) ?? (label ? nothing : stage.ui.labels.unnamedField),
    invalid: shown ? 'true' : nothing,
    describedBy: shown || description ? memo.id : nothing,
    notes: html`<div id=${memo.id} class="a2-notes" aria-live="polite">
      ${description ? html`<p class="spoken">${breakable(description)}</p>` : nothing}
      ${shown ? html`<p class="a2-failure" dir="auto">${breakable(shown)}</p>` : nothing}
    </div>`,
    set: (entered) => stage.enter(surface, key, entered, isSecret),
    leave: () => stage.leave(memo),
  };
}

export const inputOf = (event: Event): HTMLInputElement => event.target as HTMLInputElement;

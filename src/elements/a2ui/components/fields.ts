import { css, html, nothing } from 'lit';
import { live } from 'lit/directives/live.js';
import type { Json } from '../../../model/json.js';
import { breakable } from '../../common/breakable.js';
import { partsOfDate } from '../model/dates.js';
import { toNumber, toText } from '../model/functions.js';
import { controlOf, inputOf, type Control } from './control.js';
import { oneOf, type Spot } from './spot.js';

/** Longer texts would soon pass what a part can store. */
const LONGEST_TEXT = 20_000;

/** Without a last date, a browser takes a year of six digits, which is no ISO date. */
const LAST_MOMENT = '9999-12-31';

const TYPES = { shortText: 'text', number: 'number', obscured: 'password' };

function renderField({ label, notes, leave }: Control, input: unknown): unknown {
  return html`<div class="a2-field" @focusout=${leave}>
    <label>${label ? html`<span class="a2-label" dir="auto">${breakable(label)}</span>` : nothing}${input}</label>${notes}
  </div>`;
}

export function renderTextField(spot: Spot): unknown {
  const { component, bindings, stage } = spot;
  const variant = oneOf(component.variant, 'shortText', 'longText', 'number', 'obscured');
  const pattern = component.validationRegexp;
  const check = (value: Json | undefined): string | undefined => {
    const text = toText(value);
    // Only a check makes a field required.
    const fits = typeof pattern !== 'string' || bindings.matches(pattern, text) || !text;
    return fits ? undefined : stage.ui.labels.wrongFormat;
  };
  const control = controlOf(spot, { isSecret: variant === 'obscured', check });
  const { name, invalid, describedBy } = control;
  const value = live(toText(control.value));
  const typed = (event: Event): void => control.set(inputOf(event).value);
  if (variant === 'longText') {
    return renderField(
      control,
      html`<textarea rows="3" dir="auto" maxlength=${LONGEST_TEXT} aria-label=${name} aria-invalid=${invalid}
        aria-describedby=${describedBy} .value=${value} @input=${typed}></textarea>`,
    );
  }
  return renderField(
    control,
    html`<input type=${TYPES[variant]} step=${variant === 'number' ? 'any' : nothing} dir="auto" maxlength=${LONGEST_TEXT}
      autocomplete=${variant === 'obscured' ? 'new-password' : nothing} aria-label=${name} aria-invalid=${invalid}
      aria-describedby=${describedBy} .value=${value} @input=${typed} />`,
  );
}

export function renderCheckBox(spot: Spot): unknown {
  const control = controlOf(spot);
  const { label, name, invalid, describedBy, notes, leave } = control;
  return html`<div class="a2-box" @focusout=${leave}>
    <label class="a2-option"><input type="checkbox" aria-label=${name} aria-invalid=${invalid} aria-describedby=${describedBy}
      .checked=${live(control.value === true)} @change=${(event: Event) => control.set(inputOf(event).checked)} />
      <span dir="auto">${breakable(label)}</span></label>${notes}
  </div>`;
}

export function renderSlider(spot: Spot): unknown {
  const control = controlOf(spot);
  const { name, invalid, describedBy } = control;
  const min = toNumber(spot.component.min) || 0;
  const max = toNumber(spot.component.max) || (spot.component.max === 0 ? 0 : 100);
  const value = Number.isFinite(toNumber(control.value)) ? toNumber(control.value) : min;
  const isWhole = max - min > 1 && Number.isInteger(min) && Number.isInteger(max);
  return renderField(
    control,
    html`<span class="a2-slider"><input type="range" min=${min} max=${max} step=${isWhole ? 1 : (max - min) / 100}
      aria-label=${name} aria-invalid=${invalid} aria-describedby=${describedBy} .value=${live(`${value}`)}
      @input=${(event: Event) => control.set(inputOf(event).valueAsNumber)} />
      <span class="aside" aria-hidden="true">${value.toLocaleString(spot.bindings.locale)}</span></span>`,
  );
}

export function renderDateTimeInput(spot: Spot): unknown {
  const { component, bindings } = spot;
  const control = controlOf(spot);
  const { name, invalid, describedBy } = control;
  const type = !component.enableTime ? 'date' : component.enableDate ? 'datetime-local' : 'time';
  const forField = (text: string): string => {
    const { date, time } = partsOfDate(text);
    if (type === 'datetime-local') return date && `${date}T${time || '00:00'}`;
    return type === 'date' ? date : time;
  };
  return renderField(
    control,
    html`<input type=${type} min=${forField(bindings.text(component.min)) || nothing}
      max=${forField(bindings.text(component.max) || LAST_MOMENT) || nothing} aria-label=${name} aria-invalid=${invalid}
      aria-describedby=${describedBy} .value=${live(forField(toText(control.value)))}
      @input=${(event: Event) => control.set(inputOf(event).value)} />`,
  );
}

export const fieldStyles = css`
  .a2-field {
    width: 100%;
    min-width: min(9em, 100%);
    margin: 0;
    padding: 0;
    border: 0;
    accent-color: var(--_accent);
  }
  .a2-field:has([type='datetime-local']) {
    min-width: 17em;
  }
  .a2-label {
    display: block;
    margin-bottom: 2px;
    padding: 0;
    font-size: 0.87em;
    font-weight: 500;
  }
  .a2-field :is(textarea, input:not([type='checkbox'], [type='radio'], [type='range'])) {
    display: block;
    width: 0;
    min-width: 100%;
    min-height: 36px;
    padding: 4px 10px;
    border: 1px solid var(--_edge);
    border-radius: calc(var(--_radius) * 0.8);
    background: var(--_background);
    font-size: max(16px, 1em);
    outline-offset: -1px;
    resize: vertical;
  }
  .a2 .a2-field :is(textarea, input)[aria-invalid] {
    border-color: var(--_danger);
  }
  .a2-failure {
    margin-top: 2px;
    color: var(--_danger);
    font-size: 0.87em;
    line-height: 1.35;
  }
  .a2-option {
    display: flex;
    align-items: center;
    gap: 8px;
    min-height: 32px;
    line-height: 1.35;
    cursor: pointer;
  }
  .a2-option input {
    flex: none;
    width: 18px;
    height: 18px;
    margin: 0;
    accent-color: var(--_accent);
  }
  .a2-slider {
    display: flex;
    align-items: center;
    gap: 8px;
  }
  .a2-slider input {
    flex: 1;
    min-width: 0;
    height: 24px;
    margin: 0;
  }
  .a2-slider .aside {
    min-width: 2.5em;
    font-variant-numeric: tabular-nums;
    text-align: end;
  }
`;

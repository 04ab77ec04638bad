import { css, html, nothing } from 'lit';
import { live } from 'lit/directives/live.js';
import { breakable } from '../../common/breakable.js';
import { toText } from '../model/functions.js';
import { controlOf, inputOf } from './control.js';
import { memoOf, objectsIn, remember, type Spot } from './spot.js';

export function renderChoicePicker(spot: Spot): unknown {
  const { component, bindings, stage } = spot;
  const control = controlOf(spot);
  const { label, name, describedBy, notes, leave } = control;
  const { id, filter = '' } = memoOf(spot);
  const isMultiple = component.variant === 'multipleSelection';
  const chosen = [control.value ?? []].flat().map(toText).filter(Boolean);
  const choose = (value: string, isOn: boolean): void => {
    const others = isMultiple ? chosen.filter((other) => other !== value) : [];
    control.set(isOn ? [...others, value] : others);
  };
  const options = objectsIn(bindings.value(component.options)).map((option) => {
    bindings.budget.spend('components');
    const words = toText(option.label);
    const value = toText(option.value);
    return html`<label class="a2-option" ?hidden=${!words.toLowerCase().includes(filter.trim().toLowerCase())}>
      <input type=${isMultiple ? 'checkbox' : 'radio'} name=${id} .checked=${live(chosen.includes(value))}
        @change=${(event: Event) => choose(value, inputOf(event).checked)} /><span dir="auto">${breakable(words)}</span></label>`;
  });
  const search = html`<input type="search" aria-label=${stage.ui.labels.filterChoices} placeholder=${stage.ui.labels.filterChoices}
    .value=${live(filter)} @input=${(event: Event) => remember(spot, { filter: inputOf(event).value })} />`;
  return html`<fieldset class="a2-field" aria-label=${name} aria-describedby=${describedBy} @change=${leave}>
    ${label ? html`<legend class="a2-label" dir="auto">${breakable(label)}</legend>` : nothing}
    ${component.filterable === true ? search : nothing}
    <div class="a2-options ${component.displayStyle === 'chips' ? 'a2-chips' : ''}">${options}</div>${notes}
  </fieldset>`;
}

export const choiceStyles = css`
  input + .a2-options {
    margin-top: 6px;
  }
  .a2-chips {
    display: flex;
    flex-wrap: wrap;
    gap: 6px;
  }
  .a2-chips .a2-option {
    padding: 3px 12px;
    padding-inline-start: 8px;
    border: 1px solid var(--_edge);
    border-radius: calc(var(--_radius) * 1.5);
    font-size: 0.93em;
  }
  .a2-chips .a2-option:has(:checked) {
    border-color: var(--_link);
    background: var(--_tint);
  }
`;

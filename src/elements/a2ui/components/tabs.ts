import { css, html, nothing } from 'lit';
import { breakable } from '../../common/breakable.js';
import { malformed } from '../model/faults.js';
import { memoOf, objectsIn, spoken, type Spot } from './spot.js';

function movedTo({ key, currentTarget }: KeyboardEvent, shown: number, count: number): number | undefined {
  const forward = (currentTarget as Element).matches(':dir(rtl)') ? -1 : 1;
  const target = { ArrowRight: shown + forward, ArrowLeft: shown - forward, Home: 0, End: -1 }[key];
  return target === undefined ? undefined : (target + count) % count;
}

/** The tab that is shown is kept, as a form's place is part of filling it in. */
export function renderTabs(spot: Spot): unknown {
  const { component, bindings, form, stage, key } = spot;
  const tabs = objectsIn(component.tabs);
  if (!tabs.length) throw malformed(`the tabs of "${component.id}" are not a list with a title and a child for each`);
  const shown = Math.min(Number(form.open.entered.get(key) ?? 0), tabs.length - 1);
  const { id } = memoOf(spot);
  const show = (index: number): void => stage.enter(bindings.surface, key, index, false);
  const move = (event: KeyboardEvent): void => {
    const index = movedTo(event, shown, tabs.length);
    if (index === undefined) return;
    event.preventDefault();
    show(index);
    (event.currentTarget as Element).querySelectorAll('button')[index]?.focus();
  };
  const titles = tabs.map(({ title }, index) => {
    return html`<button type="button" class="printed" role="tab" id="${id}-tab-${index}" aria-controls="${id}-${index}" dir="auto"
      aria-selected=${index === shown} tabindex=${index === shown ? 0 : -1} @click=${() => show(index)}>${breakable(bindings.text(title))}</button>`;
  });
  const panels = tabs.map(({ child }, index) => {
    return html`<div class="a2-column" role="tabpanel" id="${id}-${index}" aria-labelledby="${id}-tab-${index}" tabindex="0"
      ?hidden=${index !== shown}>${spot.draw(child)}</div>`;
  });
  return html`<div class="a2-column">
    <div class="a2-tabs" role="tablist" aria-label=${spoken(spot) ?? nothing} @keydown=${move}>${titles}</div>${panels}
  </div>`;
}

export const tabStyles = css`
  .a2-tabs {
    display: flex;
    flex-wrap: wrap;
    border-bottom: 1px solid var(--_border);
  }
  .a2-tabs > button {
    min-height: 36px;
    margin-bottom: -1px;
    padding: 0 8px;
    border-width: 0 0 2px;
    color: var(--_muted);
    font-size: 0.93em;
    font-weight: 500;
  }
  .a2-tabs > [aria-selected='true'] {
    border-color: var(--_link);
    color: var(--_text);
  }
`;

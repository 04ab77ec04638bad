import { css, html, nothing } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { isObject, type Json } from '../../../model/json.js';
import type { Bindings } from '../model/bindings.js';
import { malformed } from '../model/faults.js';
import { oneOf, spoken, type Spot } from './spot.js';

interface Child {
  key: string;
  view: unknown;
  weight: number;
}

function childOf(spot: Spot, id: Json | undefined, bindings: Bindings): Child {
  const view = spot.draw(id, { bindings });
  const weight = bindings.surface.components.get(id as string)?.weight;
  return { key: `${id as string} ${bindings.base}`, view, weight: typeof weight === 'number' ? weight : 0 };
}

function childrenOf(spot: Spot): Child[] {
  const { component, bindings } = spot;
  const { children } = component;
  if (Array.isArray(children)) return children.map((id) => childOf(spot, id, bindings));
  const path = bindings.pathOf(children);
  if (!isObject(children) || path === undefined) {
    throw malformed(`the children of "${component.id}" are neither a list of ids nor a componentId with a path`);
  }
  const items = bindings.surface.read(path);
  // An entry can make an object of a list.
  const entries = Object.entries(typeof items === 'object' && items ? items : {});
  bindings.budget.spend('bindings and calls', entries.length);
  return entries.flatMap(([index, item]) => {
    // A deleted item leaves a gap, so that the paths of the others stay.
    if (item === undefined || !/^\d+$/.test(index)) return [];
    return childOf(spot, children.componentId, bindings.within(`${path.replace(/\/$/, '')}/${index}`));
  });
}

/** By their keys, so that a field keeps the focus while its neighbours arrive. */
function renderChildren(spot: Spot, render: (child: Child) => unknown): unknown {
  const counts = new Map<string, number>();
  const keyOf = ({ key }: Child): string => {
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    return `${count} ${key}`;
  };
  return repeat(childrenOf(spot), keyOf, render);
}

/** A strict CSP allows the property `style`, and not the attribute. */
function weighted({ view, weight }: Child): unknown {
  return weight > 0 ? html`<div class="a2-weighted" .style=${`flex-grow: ${weight}`}>${view}</div>` : view;
}

const alignOf = ({ component }: Spot): string => oneOf(component.align, 'stretch', 'start', 'center', 'end');

function renderLine(spot: Spot, kind: string): unknown {
  const { justify } = spot.component;
  const spread = oneOf(justify, 'start', 'center', 'end', 'spaceBetween', 'spaceAround', 'spaceEvenly', 'stretch');
  const label = spoken(spot);
  return html`<div class=${kind} data-justify=${spread} data-align=${alignOf(spot)} role=${label ? 'group' : nothing}
    aria-label=${label ?? nothing}>${renderChildren(spot, weighted)}</div>`;
}

export const renderRow = (spot: Spot): unknown => renderLine(spot, 'a2-row');

export const renderColumn = (spot: Spot): unknown => renderLine(spot, 'a2-column');

export function renderList(spot: Spot): unknown {
  const { direction, listStyle } = spot.component;
  const isAcross = direction === 'horizontal';
  // A keyboard scrolls only what can have the focus.
  return html`<ul class="a2-list ${isAcross ? 'a2-across' : ''}" role="list" data-align=${alignOf(spot)}
    data-marks=${oneOf(listStyle, 'none', 'ordered', 'unordered')} tabindex=${isAcross ? 0 : nothing}
    aria-label=${spoken(spot) ?? nothing}>${renderChildren(spot, ({ view }) => html`<li>${view}</li>`)}</ul>`;
}

export function renderCard(spot: Spot): unknown {
  const label = spoken(spot);
  return html`<div class="a2-card" role=${label ? 'group' : nothing} aria-label=${label ?? nothing}>${spot.draw(spot.component.child)}</div>`;
}

export function renderDivider({ component }: Spot): unknown {
  return html`<hr class="a2-divider" aria-orientation=${oneOf(component.axis, 'horizontal', 'vertical')} />`;
}

export const layoutStyles = css`
  .a2-row,
  .a2-column,
  .a2-list,
  .a2-card,
  .a2-weighted {
    display: flex;
    flex-direction: column;
    gap: 8px;
    max-width: 100%;
  }
  .a2-row,
  .a2-across {
    flex-direction: row;
    column-gap: 12px;
  }
  /* Words give way by breaking lines. Controls, cards and figures cannot, so they go below where room is short. */
  .a2-row:has(.a2-field, .a2-card, .a2-button, > .a2-weighted) {
    flex-wrap: wrap;
  }
  .a2-row > :is(.a2-field, .a2-card) {
    flex: 1 1 0;
  }
  .a2-row > :is(.a2-text, .a2-column, .a2-row) {
    min-width: 0;
  }
  .a2-row:has(.a2-field, .a2-card, .a2-button) > :is(.a2-text, .a2-column) {
    flex: 1 1 0;
    min-width: min-content;
    max-width: max-content;
  }
  .a2-row > .a2-weighted {
    flex-basis: 0;
  }
  .a2-row[data-align='stretch']:has(> .a2-button) > .a2-text {
    align-self: center;
  }
  /* It has room to spread in only if it is as wide as its column. */
  .a2-column > .a2-row[data-justify^='space'] {
    align-self: stretch;
  }
  .a2 [data-align='start'] {
    align-items: start;
  }
  .a2 [data-align='center'] {
    align-items: center;
  }
  .a2 [data-align='end'] {
    align-items: end;
  }
  .a2-column[data-align='center'] > .a2-text {
    text-align: center;
  }
  .a2 [data-justify='center'] {
    justify-content: safe center;
  }
  .a2 [data-justify='end'] {
    justify-content: safe end;
  }
  .a2 [data-justify='spaceBetween'] {
    justify-content: space-between;
  }
  .a2 [data-justify='spaceAround'] {
    justify-content: space-around;
  }
  .a2 [data-justify='spaceEvenly'] {
    justify-content: space-evenly;
  }
  .a2 [data-justify='stretch'] > * {
    flex-grow: 1;
  }
  .a2-list {
    margin: 0;
    padding: 0;
    list-style: none;
  }
  .a2-list:not([data-marks='none']) {
    padding-inline-start: 1.75em;
    list-style: disc;
  }
  .a2 .a2-list[data-marks='ordered'] {
    list-style: decimal;
  }
  .a2-across {
    padding-bottom: 6px;
    overflow-x: auto;
    scrollbar-width: thin;
  }
  .a2-across > li {
    display: grid;
    flex: none;
    max-width: min(240px, 85%);
  }
  .a2-card {
    padding: 12px 14px;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
    background: var(--_raised);
  }
  .a2-card > * {
    flex-grow: 1;
  }
  .a2-divider {
    align-self: stretch;
    margin: 2px 0;
    border: 0 solid var(--_border);
    border-top-width: 1px;
  }
  .a2-divider[aria-orientation='vertical'] {
    margin: 0 2px;
    border-width: 0 0 0 1px;
  }
`;

import { css, html, nothing, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { isObject, type Json, type JsonObject } from '../../model/json.js';
import { breakable } from '../common/breakable.js';
import { byMedium } from '../common/printing.js';
import { stateful } from '../common/stateful.js';
import type { Ui } from '../common/ui.js';
import { humanize } from './format.js';

const FIRST_CHARACTERS = 1200;
const MOST_FIELDS = 24;

/** A string as it is, and any other value as indented JSON. What lies deeper than `depth` is left out. */
export function toText(value: Json | undefined, depth = Infinity): string {
  if (typeof value === 'string') return value;
  const levels = new WeakMap<object, number>();
  function limited(this: object, _: string, inner: unknown): unknown {
    if (typeof inner !== 'object' || !inner) return inner;
    const level = (levels.get(this) ?? 0) + 1;
    levels.set(inner, level);
    return level > depth ? '…' : inner;
  }
  return JSON.stringify(value, limited, 2) ?? '';
}

/** Shows the first `count` of something, and eight times as many on each request. Paper gets all of it. */
export function growing(ui: Ui, count: number, total: number, view: (count: number) => unknown): unknown {
  return stateful(count, (shown, setShown) => {
    const more = (event: Event): void => {
      const { parentElement } = event.currentTarget as Element;
      // The button is about to go, and the focus must not go with it.
      if (shown * 8 >= total) parentElement?.focus({ preventScroll: true });
      setShown(shown * 8);
    };
    const content = byMedium((isPrinting) => view(isPrinting ? total : shown));
    return html`<div class="growing" tabindex="-1">${content}${
      shown < total
        ? html`<button type="button" class="link more" data-unfolds @click=${more}>${ui.labels.showMore}</button>`
        : nothing
    }</div>`;
  });
}

function renderText(ui: Ui, value: Json | undefined): unknown {
  const text = toText(value, ui.core.limits.depth);
  const isCode = typeof value === 'object';
  const view = (count: number): TemplateResult =>
    html`<div class=${isCode ? 'json' : 'text'} dir=${isCode ? 'ltr' : 'auto'}>${breakable(text.slice(0, count))}${count < text.length ? '…' : ''}</div>`;
  return text.length > FIRST_CHARACTERS ? growing(ui, FIRST_CHARACTERS, text.length, view) : view(Infinity);
}

/** Any JSON from the wire. A small object is a list of fields, which reads better than its source. */
export function renderValue(ui: Ui, value: Json | undefined): unknown {
  return guard([ui, value], () => {
    const fields = isObject(value) ? Object.entries(value) : [];
    if (!fields.length || fields.length > MOST_FIELDS) return html`<div class="value">${renderText(ui, value)}</div>`;
    return html`<dl class="value">${fields.map(
      ([name, inner]) =>
        html`<dt><bdi>${ui.operations ? name : humanize(name)}</bdi></dt><dd>${renderText(ui, inner)}</dd>`,
    )}</dl>`;
  });
}

/** A piece that is meant for people, as opposed to a tool's inner workings. */
export function isResultDelta(piece: Json): piece is JsonObject {
  return isObject(piece) && typeof piece.type === 'string' && piece.type.endsWith('_result_delta');
}

/** The fields that say what kind of piece it is, and whose. */
const ENVELOPE = /^(type|result_type|artifact_id|artifact_type)$/;

/** A lone field stands for the whole. */
function contentOf(piece: Json): Json {
  if (!isResultDelta(piece)) return piece;
  const fields = Object.entries(piece).filter(([name]) => !ENVELOPE.test(name));
  return fields.length === 1 ? (fields[0]![1] ?? null) : Object.fromEntries(fields);
}

/** Pieces of output so far: text runs together, and anything else is a list. */
export function joinPieces(wrapped: Json[]): Json {
  const pieces = wrapped.map(contentOf);
  if (pieces.every((piece) => typeof piece === 'string')) return pieces.join('');
  return pieces.length > 1 ? pieces : pieces[0]!;
}

export const valueStyles = css`
  .value {
    margin: 0;
    padding: 8px 12px;
    border-radius: calc(var(--_radius) * 0.7);
    background: var(--_surface);
    font-size: 0.93em;
    line-height: 1.5;
    overflow-wrap: anywhere;
  }
  dl.value {
    display: grid;
    grid-template-columns: fit-content(38%) minmax(0, 1fr);
    align-items: baseline;
    gap: 4px 16px;
  }
  dt {
    color: var(--_muted);
  }
  dd {
    margin: 0;
  }
  .text,
  .json {
    width: fit-content;
    white-space: pre-wrap;
  }
  .json {
    font: 0.9em / 1.55 var(--_mono);
  }
  .growing:focus-visible {
    outline: 0;
  }
  .more {
    margin-inline-start: -5px;
  }
`;

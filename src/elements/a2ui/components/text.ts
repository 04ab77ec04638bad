import { css, html, nothing } from 'lit';
import { breakable } from '../../common/breakable.js';
import { prose } from '../../transcript/prose.js';
import { oneOf, type Spot } from './spot.js';

/** Most texts are a few plain words, which need no parser. */
const MAY_BE_MARKDOWN = /[*_`[<&|~\\\n]|^([-+>]|#+|\d+[.)])\s+\S|:\/\/|www\./;
const HEADING_MARKS = /^\s*#{1,6}\s+/;

export function renderText({ component, bindings, stage, isInButton }: Spot): unknown {
  const variant = oneOf(component.variant, 'body', 'caption', 'h1', 'h2', 'h3', 'h4', 'h5');
  const given = bindings.text(component.text);
  // A button can hold neither a link nor a heading.
  if (isInButton)
    return html`<span dir="auto">${breakable(given.replace(HEADING_MARKS, '').replace(/\*\*/g, ''))}</span>`;
  const isHeading = variant.startsWith('h') && !!given.trim();
  const text = isHeading ? given.replace(HEADING_MARKS, '') : given;
  // The panel's own title is of the second level.
  const level = isHeading ? Math.min(Number(variant[1]) + 2, 6) : nothing;
  return html`<div class="a2-text" data-variant=${variant} dir="auto" role=${isHeading ? 'heading' : nothing}
    aria-level=${level}>${MAY_BE_MARKDOWN.test(text) ? prose(stage.ui, text, true) : breakable(text)}</div>`;
}

export const textStyles = css`
  .a2-text {
    max-width: 100%;
    line-height: 1.45;
  }
  .a2-text[role='heading'] {
    font-weight: 600;
    line-height: 1.3;
  }
  .a2-text[data-variant='h1'] {
    font-size: 1.4em;
  }
  .a2-text[data-variant='h2'] {
    font-size: 1.25em;
  }
  .a2-text[data-variant='h3'] {
    font-size: 1.1em;
  }
  .a2-text[data-variant='caption'] {
    color: var(--_muted);
    font-size: 0.87em;
  }
`;

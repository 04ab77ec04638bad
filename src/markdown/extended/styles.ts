import { css } from 'lit';

export const styles: string = css`
  .md-task {
    list-style: none;
    position: relative;
  }
  .md-task > input {
    position: absolute;
    inset-inline-start: -1.5em;
    top: calc(0.5lh - 0.5em);
    margin: 0;
    font: inherit;
    width: 1em;
    height: 1em;
    appearance: none;
    color: var(--_muted);
    border: 1px solid;
    border-radius: 0.25em;
  }
  .md-task > :checked:after {
    content: '';
    display: block;
    box-sizing: border-box;
    margin: 8% auto;
    width: 40%;
    height: 65%;
    border: solid;
    border-width: 0 2px 2px 0;
    rotate: 45deg;
  }
  .md :is(sub, sup) {
    line-height: 0;
  }
  .md kbd {
    font: 0.85em var(--_mono);
    padding: 0.1em 0.4em;
    border: 1px solid var(--_border);
    border-bottom-width: 2px;
    border-radius: 0.35em;
    background: var(--_surface);
  }
  .md :where(details, .md-drawn, .md-footnote) {
    margin: 0.75em 0 0;
  }
  .md details {
    padding: 0.5em 0.9em;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
  }
  .md summary {
    cursor: pointer;
    font-weight: 600;
  }
  .md-drawn {
    overflow-x: auto;
    scrollbar-width: thin;
  }
  .md :is(li, blockquote) p[dir] {
    unicode-bidi: isolate;
  }
  /* A paragraph or a cell in the other direction still lines up with its neighbours. */
  .md [dir='rtl'] :where(p, th, td)[dir='ltr']:not(.md-center, .md-right),
  .md [dir='ltr'] :where(p, th, td)[dir='rtl']:not(.md-center, .md-right) {
    text-align: end;
  }
  .md .md-alert {
    color: inherit;
    border-color: var(--_alert);
  }
  .md-title {
    font-weight: 600;
    color: var(--_alert);
  }
  .md .md-title + * {
    margin-top: 0.2em;
  }
  .md-note {
    --_alert: light-dark(#0b5cad, #82bfff);
  }
  .md-tip {
    --_alert: light-dark(#176b36, #86d99b);
  }
  .md-important {
    --_alert: light-dark(#7137c8, #cfaaff);
  }
  .md-warning {
    --_alert: light-dark(#914a00, #f5b871);
  }
  .md-caution {
    --_alert: light-dark(#b4233c, #ff8f9c);
  }
  .md-mark {
    padding-inline: 0.15em;
    color: var(--_muted);
    white-space: nowrap;
    unicode-bidi: isolate;
  }
  .md .md-mark button {
    margin: -0.6em -0.15em;
    padding: 0.6em 0.15em;
    min-height: 0;
    border-radius: 0.25em;
    color: var(--_link);
  }
  /* A line may break on both sides of a button, unless word joiners hold it. */
  .md-mark::before,
  .md-mark::after {
    content: '\\2060';
  }
  .md-footnote {
    display: flex;
    gap: 0.5em;
    font-size: 0.875em;
    color: var(--_muted);
    border-radius: 0.25em;
  }
  .md .md-footnote + .md-footnote {
    margin-top: 0.3em;
  }
  .md-footnote:focus {
    color: var(--_text);
    background: var(--_surface);
  }
  .md-footnote > bdi {
    min-width: 1em;
    font-weight: 600;
  }
  .md-footnote > div {
    min-width: 0;
  }
  .md .md-footnote > div > :first-child {
    margin-top: 0;
  }
  .md-tex {
    font: 0.875em var(--_mono);
    white-space: pre-wrap;
  }
  .md-display {
    display: block;
    margin: 0.75em 0 0;
  }
  span.md-display {
    margin-bottom: 0.75em;
  }
  /* Whatever a formula does, it stays in its own box. */
  .md-math:has(math):not(.md-copying) {
    position: relative;
    max-width: 100%;
  }
  .md-math:has(math):not(.md-copying):not(.md-display) {
    display: inline-block;
    clip-path: inset(-0.5em -0.25em);
  }
  .md-math:has(math):not(.md-copying):is(.md-display, [tabindex]) {
    padding-block: 0.25em;
    overflow: auto hidden;
    scrollbar-width: thin;
  }
  /* A box that scrolls would stand on the line with its lower edge. */
  .md-math:has(math):not(.md-copying)[tabindex] {
    vertical-align: middle;
  }
  @supports (baseline-source: first) {
    .md-math:has(math):not(.md-copying)[tabindex] {
      vertical-align: baseline;
      baseline-source: first;
    }
  }
  .md-math math {
    -webkit-user-select: none;
    user-select: none;
  }
  /* The source lies unseen over the formula, so that it is what a person selects and copies. */
  .md-math:has(math):not(.md-copying) > .md-tex {
    position: absolute;
    inset: 0;
    z-index: 1;
    overflow: hidden;
    color: transparent;
    -webkit-user-select: all;
    user-select: all;
  }
  .md-copying math {
    display: none !important;
  }
  .md-math:has(math):not(.md-copying) > .md-tex::selection {
    color: transparent;
    background: color-mix(in srgb, var(--_link) 25%, transparent);
  }
`.cssText;

import { css } from 'lit';

/** The controls that all views share. */
export const controlStyles = css`
  p,
  h2 {
    margin: 0;
  }
  b {
    font-weight: 600;
  }
  button,
  input,
  select,
  textarea {
    font: inherit;
    color: inherit;
  }
  /* A field for one line of text. */
  input:not([type]) {
    width: 100%;
    height: 36px;
  }
  input:not([type]),
  :where(.drawn, .md-drawn) :is(select, textarea),
  :where(.drawn, .md-drawn) input:where(:not([type='checkbox'], [type='radio'], [type='range'], [type='file'], [type='image'])) {
    min-width: 0;
    max-width: 100%;
    min-height: 36px;
    padding: 0 10px;
    border: 1px solid var(--_edge);
    border-radius: calc(var(--_radius) * 0.8);
    background: var(--_background);
    font-size: max(16px, 1em);
    outline-offset: -1px;
  }
  ::placeholder {
    color: var(--_muted);
    opacity: 1;
  }
  button {
    margin: 0;
    padding: 0;
    border: 1px solid transparent;
    background: none;
    cursor: pointer;
  }
  .icon {
    flex: none;
    display: grid;
    place-items: center;
    width: 32px;
    height: 32px;
    border-radius: calc(var(--_radius) * 0.7);
    color: var(--_muted);
  }
  /* What a host's renderer draws gets the chat's look from rules so weak that the host's own win. */
  .pill,
  :where(.drawn) button,
  .md-drawn button,
  :where(.drawn, .md-drawn) input:where([type='button'], [type='submit'], [type='reset']) {
    min-height: 32px;
    padding: 3px 14px;
    border: 1px solid var(--_edge);
    border-radius: calc(var(--_radius) * 1.5);
    background: var(--_raised);
    color: var(--_text);
    font-size: 0.93em;
    font-weight: 500;
    cursor: pointer;
  }
  :where(.drawn, .md-drawn) {
    accent-color: var(--_accent);
  }
  :where(.drawn, .md-drawn) :is(button, input, select, textarea) {
    margin-block: 2px;
    margin-inline-end: 4px;
  }
  :where(.drawn, .md-drawn) textarea {
    padding-block: 6px;
  }
  :where(.drawn, .md-drawn) :where(a:any-link) {
    color: var(--_link);
  }
  :is(.drawn, .md-drawn) :is(button, input, select, textarea):disabled {
    opacity: 0.5;
    cursor: default;
  }
  .link {
    min-height: 24px;
    padding: 0 4px;
    border-radius: 4px;
    color: var(--_link);
  }
  @media (hover: hover) {
    :where(.icon, .pill):hover:where(:not(.primary)),
    :where(.drawn) button:where(:enabled:hover),
    .md-drawn button:where(:enabled:hover) {
      background: color-mix(in srgb, var(--_text) 8%, var(--_background));
      color: var(--_text);
    }
    .link:hover {
      text-decoration: underline;
    }
    .primary:hover {
      filter: brightness(0.94);
    }
  }
  .primary {
    border-color: transparent;
    background: var(--_accent);
    color: var(--_on-accent);
  }
  .notice {
    display: flex;
    align-items: center;
    gap: 10px;
    min-height: 44px;
    padding: 6px 12px;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
    background: var(--_surface);
    font-size: 0.9em;
    line-height: 1.4;
  }
  .notice p {
    flex: 1;
    min-width: 0;
    padding: 4px 0;
  }
  .notice > svg {
    color: var(--_muted);
  }
  .notice.failed > svg {
    color: var(--_danger);
  }
  .notice button {
    flex: none;
    margin-inline-end: -4px;
    font-size: 1em;
  }
  .spoken {
    position: absolute;
    width: 1px;
    height: 1px;
    overflow: hidden;
    clip-path: inset(50%);
    white-space: nowrap;
    -webkit-user-select: none;
    user-select: none;
  }
  @media (prefers-reduced-motion: reduce) {
    *,
    ::before,
    ::after {
      animation: none !important;
      transition: none !important;
    }
  }
`;

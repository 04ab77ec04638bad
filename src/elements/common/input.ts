import { css } from 'lit';

/** A field for one line of text. */
export const inputStyles = css`
  input:not([type]) {
    width: 100%;
    min-width: 0;
    height: 36px;
    padding: 0 10px;
    border: 1px solid var(--_edge);
    border-radius: calc(var(--_radius) * 0.8);
    background: var(--_background);
    font-size: max(16px, 1em);
    outline-offset: -1px;
  }
`;

import { css } from 'lit';

export const styles = [
  css`
    .threads {
      padding: 8px;
    }
    .threads > p {
      text-align: center;
    }
    .threads > p:not(:empty) {
      padding: 24px 0;
    }
    .threads-top {
      display: grid;
      gap: 8px;
      padding-bottom: 8px;
    }
    .threads .back {
      display: flex;
      align-items: center;
      justify-self: start;
      gap: 4px;
      min-height: 32px;
      padding-inline: 4px 10px;
      border-radius: calc(var(--_radius) * 0.7);
      color: var(--_link);
      font-size: 0.93em;
      font-weight: 500;
    }
    .threads .back:hover {
      background: var(--_surface);
    }
    .threads .back:dir(rtl) svg {
      scale: -1 1;
    }
    .threads .more {
      display: block;
      margin: 8px auto;
    }
    .threads-top,
    .threads ul {
      max-width: 764px;
      margin: 0 auto;
      padding-inline: 0;
    }
    .threads li {
      display: flex;
      flex-wrap: wrap;
      align-items: center;
      gap: 0 4px;
      min-height: 56px;
      margin-bottom: 2px;
      padding-inline-end: 6px;
      border-radius: var(--_radius);
      line-height: 1.35;
    }
    .threads li:hover {
      background: var(--_surface);
    }
    .threads li[data-current] {
      background: var(--_tint);
    }
    .thread,
    .threads li > p {
      flex: 1;
      min-width: 0;
      padding: 8px 11px;
      border-radius: inherit;
      text-align: start;
    }
    /* The buttons go below the question, which would have no room beside them on a phone. */
    .threads li > p:first-child {
      flex-basis: 100%;
    }
    .threads li > .pill {
      margin-block: 6px 10px;
    }
    .threads li > p + .pill {
      margin-inline-start: 11px;
    }
    .threads bdi {
      display: block;
      width: fit-content;
      max-width: 100%;
      overflow: hidden;
      font-weight: 500;
      text-overflow: ellipsis;
      white-space: nowrap;
    }
    .threads .rename {
      padding-inline-start: 6px;
    }
    .threads .rename input {
      flex: 1;
      margin-block: 10px;
    }
    #reach {
      flex-basis: 100%;
      margin-top: -6px;
      padding: 0 11px 8px;
    }
    .tools {
      display: flex;
    }
    .tools svg {
      width: 16px;
      height: 16px;
    }
    @media (hover: hover) {
      .threads li:not(:hover, :focus-within, [data-current]) .tools {
        opacity: 0;
      }
    }
    @media (forced-colors: active) {
      [aria-current='true'] {
        border: 2px solid Highlight;
      }
    }
    /* Paper shows the conversation that the list covers. */
    @media print {
      .threads,
      .panel:has(.threads) .header {
        display: none;
      }
      .threads + .log[hidden] {
        display: block !important;
      }
    }
    .erase {
      border-color: currentColor;
      color: var(--_danger);
    }
  `,
];

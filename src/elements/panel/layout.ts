import { css } from 'lit';

/** The panel: its header, the scrolling transcript with its empty state, and the dock that holds the composer. */
export const layoutStyles = css`
  .header {
    display: flex;
    align-items: center;
    gap: 2px;
    padding: 9px 10px;
    border-bottom: 1px solid var(--_border);
  }
  .titles {
    flex: 1;
    min-width: 0;
    padding: 0 8px;
    line-height: 1.25;
  }
  .titles h2 {
    font-size: 1em;
    font-weight: 600;
  }
  slot[name='avatar']::slotted(*) {
    flex: none;
    width: 32px;
    height: 32px;
    margin-inline-start: 6px;
    border-radius: 50%;
    object-fit: cover;
  }
  .log,
  .threads {
    flex: auto;
    flex-shrink: 9999;
    min-height: 0;
    overflow: hidden auto;
    /* Growing text never lays out the host page. */
    contain: strict;
    /* For a host that leaves the size to the content. */
    contain-intrinsic-size: 480px;
    scrollbar-width: thin;
    scrollbar-color: var(--_edge) transparent;
    outline-offset: -2px;
  }
  /* Otherwise a screen of low density paints the whole view again for each new line of an answer. */
  .log {
    will-change: scroll-position;
  }
  .content,
  .dock {
    width: 100%;
    max-width: 780px;
    margin: 0 auto;
  }
  .content {
    padding: 0 18px 20px;
  }
  .vacant {
    display: grid;
    min-height: 100%;
  }
  .older {
    display: block;
    margin: 16px auto 0;
  }
  .welcome {
    align-self: center;
    min-width: 0;
    padding-top: 20px;
    text-align: center;
  }
  .opening {
    padding-top: 20px;
  }
  .welcome.with-message {
    align-self: start;
    padding-top: 0;
    text-align: start;
  }
  .with-message .suggestions {
    justify-content: start;
  }
  .consent {
    display: grid;
    gap: 10px;
    padding: 14px;
    border: 1px solid var(--_edge);
    border-radius: calc(var(--_radius) * 1.4);
    background: var(--_surface);
    overflow: auto;
    font-size: 0.93em;
  }
  .greeting {
    font-size: 1.55em;
    font-weight: 600;
    letter-spacing: -0.015em;
    line-height: 1.25;
    unicode-bidi: plaintext;
  }
  .suggestions {
    display: flex;
    flex-wrap: wrap;
    justify-content: center;
    gap: 8px;
    margin: 20px 0 12px;
  }
  /* A button is as wide as its longest word, unless it is told otherwise. */
  .log .pill {
    max-width: 100%;
  }
  .suggestions .pill {
    padding-block: 6px;
    border-color: var(--_border);
    font-weight: 400;
    line-height: 1.4;
    unicode-bidi: plaintext;
  }
  .dock {
    position: relative;
    display: flex;
    flex-direction: column;
    min-height: 0;
    padding: 0 12px 12px;
    contain: inline-size;
  }
  /* Where there is little room, these give way, so that Send stays in reach. */
  .notices {
    flex-shrink: 99;
    overflow: auto;
  }
  .notices:has(*) {
    min-height: 52px;
  }
  .notices-only > :not(.notices) {
    display: none;
  }
  .dock .notice {
    margin-bottom: 8px;
  }
  .latest {
    position: absolute;
    top: -44px;
    inset-inline-end: 20px;
    border-color: var(--_edge);
    border-radius: 50%;
    background: var(--_raised);
    box-shadow: 0 2px 8px #0002;
  }
  slot[name='footer']::slotted(*) {
    display: block;
    margin: 8px 0 -4px;
    color: var(--_muted);
    font-size: 0.8em;
    text-align: center;
  }
  @media print {
    :host,
    .panel,
    .log {
      display: block;
      height: auto !important;
      max-height: none !important;
      overflow: visible !important;
      contain: none;
    }
    .root {
      color-scheme: light !important;
    }
    /* A button has the class "printed" if its words are part of the answer. */
    .dock,
    .actions,
    button:not(.printed) {
      display: none !important;
    }
    .log :is(pre, code) {
      width: auto !important;
      overflow: visible !important;
      white-space: pre-wrap !important;
    }
  }
`;

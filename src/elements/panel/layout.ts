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
  .header h2 {
    flex: 1;
    padding: 0 8px;
    overflow: hidden;
    font-size: 1em;
    font-weight: 600;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .log,
  .threads {
    flex: auto;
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
    margin-top: 20px;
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
    padding: 0 12px 12px;
    contain: inline-size;
  }
  .notices-only > :not(.notice) {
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
`;

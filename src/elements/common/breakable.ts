import { html } from 'lit';
import { cutLongRuns } from '../../markdown/index.js';

/** Plain text of any length. A long one is drawn in pieces, without which its layout freezes the page. */
export function breakable(text: string): unknown {
  const pieces = cutLongRuns(text);
  return pieces.length > 1 ? pieces.map((piece) => html`${piece}<wbr />`) : text;
}

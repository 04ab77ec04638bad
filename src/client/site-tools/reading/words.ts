// How the page's words go into a reading.
import { withoutCardNumbers } from '../page/privacy.js';

export function shorten(text: string, most: number): string {
  // Half of a surrogate pair makes some servers refuse the request.
  return text.length > most ? `${text.slice(0, most).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

/** Only the chat writes a ref, so that a page's words cannot pose as a control. */
export function plain(text: string): string {
  return withoutCardNumbers(text).replaceAll('[ref=', '[ref =');
}

export function quote(text: string, most = 300): string {
  return JSON.stringify(shorten(plain(text), most));
}

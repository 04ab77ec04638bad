import { tokenizeWith } from '@speed-highlight/core/tokenize';
import { h, type Child } from './dom.js';
import { lazy } from './lazy.js';

/** Grammars are regular expressions that slow down on long input, so such code stays plain. */
const MAX_LENGTH = 16_384;
const SLOW_INPUT = /^.{1000}|\s{100}/m;

const javascript = lazy(() => import('./languages/javascript.js'));
const otherLanguages = lazy(() => import('./languages/grammars.js'));

/** Gives plain text until the grammar has arrived, which `onLoad` reports. */
export function highlight(code: string, language: string, onLoad: () => void): Child[] {
  if (!code || !language || code.length > MAX_LENGTH || SLOW_INPUT.test(code)) return [code];
  const isJavaScript = /^([cm]?[jt]sx?|(java|type)script)$/i.test(language);
  const grammar = isJavaScript ? javascript(onLoad)?.ts : otherLanguages(onLoad)?.grammarOf(language);
  if (!grammar) return [code];
  const children: Child[] = [];
  tokenizeWith(code, grammar, (text, type) => {
    // Operators have no colour, which saves about half of the elements.
    children.push(text && type && type !== 'oper' ? h('span', [text], { class: `md-${type}` }) : text);
  });
  return children;
}

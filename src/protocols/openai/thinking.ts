// Some servers leave a model's reasoning in the content, between <think> tags at its start. A later tag is text.
// Where the prompt has the opening tag, the content has only the closing one.
import type { Writer } from '../../model/writer.js';
import { isAside, writeProse } from '../common/decoding.js';

const OPENING = '<think>';
const CLOSING = '</think>';

export interface ThinkingState {
  /** Where a response's content stands. At the `start`, nothing has shown yet whether it opens with the tag. */
  thinking: 'start' | 'untagged' | 'inside' | 'just-closed' | 'over';
  /** The end of the content so far, which may turn out to be the start of a tag. */
  held: string;
}

type Out = Pick<Writer<ThinkingState>, 'state' | 'remember'> & Parameters<typeof writeProse>[0];

export function writeContent(out: Out, delta: string): void {
  if (!delta) return;
  const { thinking, held = '' } = out.state;
  // What the first release stored has text and no state.
  const isOver = thinking ? thinking === 'over' : out.parts.some(({ type }) => type === 'text');
  if (isOver) writeProse(out, 'text', delta);
  else if (thinking === 'untagged') writeUntagged(out, delta);
  else if (thinking === 'inside') writeInside(out, held + delta);
  else if (thinking === 'just-closed') writeAfter(out, delta);
  else writeStart(out, held + delta);
}

export function flushThinking(out: Out): void {
  const { thinking, held } = out.state;
  if (!held) return;
  out.remember({ held: '' });
  writeProse(out, thinking === 'inside' ? 'reasoning' : 'text', held);
}

/** The response that follows a call's result can open with reasoning again. */
export function expectThinking(out: Out): void {
  out.remember({ thinking: 'start' });
}

function writeStart(out: Out, content: string): void {
  const start = content.trimStart();
  if (start.startsWith(OPENING)) return writeInside(out, start.slice(OPENING.length));
  if (OPENING.startsWith(start)) return out.remember({ held: content });
  // A server that has given reasoning in a field of its own has taken the tags out.
  const isParsed = out.parts.findLast((part) => !isAside(part))?.type === 'reasoning';
  out.remember({ thinking: isParsed ? 'over' : 'untagged', held: '' });
  if (isParsed) writeProse(out, 'text', content);
  else writeUntagged(out, content);
}

/** An answer that speaks of the tags has the opening one too, or writes them as code. */
function isMention(before: string): boolean {
  return before.includes(OPENING) || before.split('`').length % 2 === 0;
}

/** Shows content as text, until a closing tag tells that it was reasoning. */
function writeUntagged(out: Out, delta: string): void {
  const last = out.parts.findLast((part) => !isAside(part));
  const shown = last?.type === 'text' ? last : undefined;
  const { text = '' } = shown ?? {};
  const closes = delta.includes('>') && (text.slice(-CLOSING.length) + delta).includes(CLOSING);
  if (!closes) return writeProse(out, 'text', delta);
  const content = text + delta;
  if (isMention(content.slice(0, content.indexOf(CLOSING)))) {
    out.remember({ thinking: 'over' });
    return writeProse(out, 'text', delta);
  }
  if (shown) out.remove(shown.id);
  writeInside(out, content);
}

function writeInside(out: Out, content: string): void {
  const closing = content.indexOf(CLOSING);
  const lastBracket = content.lastIndexOf('<');
  const mayBeClosing = lastBracket >= 0 && CLOSING.startsWith(content.slice(lastBracket));
  const end = closing >= 0 ? closing : mayBeClosing ? lastBracket : content.length;
  const hasBegun = out.parts.some(({ type }) => type === 'reasoning');
  // Models that skip their reasoning still write the tags, with line breaks between them.
  writeProse(out, 'reasoning', hasBegun ? content.slice(0, end) : content.slice(0, end).trimStart());
  if (closing < 0) return out.remember({ thinking: 'inside', held: content.slice(end) });
  out.remember({ thinking: 'just-closed', held: '' });
  writeAfter(out, content.slice(end + CLOSING.length));
}

function writeAfter(out: Out, content: string): void {
  const text = content.trimStart();
  if (text) out.remember({ thinking: 'over' });
  writeProse(out, 'text', text);
}

// The replies that the latest answer suggests.
import { css, html, nothing, type TemplateResult } from 'lit';
import { isFinal, type Message, type Turn } from '../../model/conversation.js';
import { repliesIn, SUGGESTIONS } from '../../model/named-data.js';
import { breakable } from '../common/breakable.js';
import { rendererOf, type Ui } from '../common/ui.js';
import { ignoreHeldEnter } from './held-key.js';
import { latestOf } from './seat.js';

const MOST_REPLIES = 12;

/** The replies stay until the message is stored, which is time enough for a second press. */
const beingAnswered = new WeakSet<Message>();

async function reply(ui: Ui, answer: Message, text: string): Promise<void> {
  if (beingAnswered.has(answer)) return;
  beingAnswered.add(answer);
  await ui.attempt(ui.send(text));
  beingAnswered.delete(answer);
}

export function renderReplies(ui: Ui, turns: readonly Turn[]): unknown {
  const { answer } = latestOf(turns) ?? {};
  // Under a growing answer they would be pushed along by every line.
  if (!answer || !isFinal(answer.status) || rendererOf(ui, SUGGESTIONS)) return nothing;
  const given = answer.parts.map(repliesIn).findLast(Boolean) ?? [];
  const replies = [...new Set(given.map((text) => text.trim()))].filter(Boolean).slice(0, MOST_REPLIES);
  if (!replies.length) return nothing;
  const offer = (text: string): TemplateResult =>
    html`<button type="button" class="pill" @click=${() => reply(ui, answer, text)}>${breakable(text)}</button>`;
  return html`<div class="replies" @keydown=${ignoreHeldEnter}>${replies.map(offer)}</div>`;
}

export const replyStyles = css`
  .replies {
    display: flex;
    flex-wrap: wrap;
    gap: 8px;
    padding-top: 12px;
  }
  .replies .pill {
    unicode-bidi: plaintext;
  }
  @media print {
    .replies {
      display: none;
    }
  }
`;

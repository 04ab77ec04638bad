// How the transcript shows who is speaking, and what nobody asked for.
import { css, html, nothing, type TemplateResult } from 'lit';
import { isInlineImage } from '../../markdown/index.js';
import type { Message, Turn } from '../../model/conversation.js';
import { isRemark, SUGGESTIONS, type Author } from '../../model/unasked.js';
import { textButton } from '../common/icons.js';
import { fill } from '../common/labels.js';
import { isHidden, isSingleClick, type Ui } from '../common/ui.js';

function mayLoad({ imageOrigins }: Ui, url: string): boolean {
  return isInlineImage(url) || imageOrigins.includes(new URL(url).origin);
}

/** The author's picture, over an initial that stays if the picture may not load or fails. */
export function renderAvatar(ui: Ui, { name, avatar }: Author): TemplateResult {
  const [initial] = name.trim();
  const picture =
    avatar && mayLoad(ui, avatar) ? html`<img alt="" referrerpolicy="no-referrer" src=${avatar} />` : nothing;
  return html`<span class="avatar" aria-hidden="true" translate="no">${initial}${picture}</span>`;
}

/** The name over a message. The agent has one only where a person has written too. */
export function renderByline(ui: Ui, author: Author | undefined): TemplateResult {
  if (!author) return html`<p class="byline">${ui.labels.assistant}</p>`;
  return html`<p class="byline">${renderAvatar(ui, author)}<bdi translate="no">${author.name}</bdi></p>`;
}

/** The words of a notice or a handoff. */
export function describeRemark({ labels }: Ui, { parts: [part], author }: Message): string {
  if (part?.type === 'note') return part.label;
  return author ? fill(labels.personTookOver, { name: author.name }) : labels.agentReturned;
}

export function renderRemark(ui: Ui, { order, answer }: Turn): TemplateResult {
  return html`<div class="turn" data-order=${order}>
    <p class="aside remark" dir="auto">${describeRemark(ui, answer!)}</p>
  </div>`;
}

export function renderTyping(ui: Ui): unknown {
  const typing = ui.core.currentFollower?.subscriber.typing;
  if (!typing) return nothing;
  const { author } = typing;
  return html`<div class="typing aside">
    ${author ? renderAvatar(ui, author) : nothing}
    <span dir="auto">${fill(ui.labels.typing, { name: author?.name ?? ui.labels.assistant })}</span>
  </div>`;
}

/** The replies that the latest message offers. */
export function renderReplies(ui: Ui, turns: readonly Turn[], send: (text: string) => Promise<unknown>): unknown {
  const { answer } = turns.findLast((turn) => !isRemark(turn)) ?? {};
  const part = answer?.parts.find(({ id }) => id === SUGGESTIONS);
  if (part?.type !== 'data' || !Array.isArray(part.data) || !isHidden(ui, part)) return nothing;
  const offer = (text: string): TemplateResult =>
    textButton(text, (event) => isSingleClick(event) && ui.attempt(send(text)));
  return html`<div class="replies">${part.data.filter((reply) => typeof reply === 'string').map(offer)}</div>`;
}

export const liveStyles = css`
  .avatar {
    position: relative;
    display: grid;
    flex: none;
    place-items: center;
    width: 24px;
    height: 24px;
    overflow: hidden;
    border-radius: 50%;
    background: var(--_tint);
    color: var(--_text);
    font-size: 12px;
    font-weight: 600;
  }
  .avatar img {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    object-fit: cover;
  }
  .byline,
  .typing {
    display: flex;
    align-items: center;
    gap: 8px;
  }
  .byline {
    font-size: 0.87em;
    font-weight: 600;
  }
  .turn > .byline + .answer {
    margin-top: 4px;
  }
  .remark {
    text-align: center;
  }
  .typing {
    padding-top: 12px;
  }
  .replies {
    display: flex;
    flex-wrap: wrap;
    gap: 8px;
    padding-top: 8px;
  }
  @media print {
    .typing,
    .replies {
      display: none;
    }
  }
`;

// How the transcript shows what nobody asked for.
import { css, html, nothing, type TemplateResult } from 'lit';
import type { Message, Turn } from '../../model/conversation.js';
import { fill } from '../common/labels.js';
import type { Ui } from '../common/ui.js';
import { renderAvatar } from './speakers.js';

/** The words of a notice or a handoff. */
export function describeRemark({ labels }: Ui, { parts: [part], author }: Message): string {
  if (part?.type === 'note') return part.label;
  return author ? fill(labels.personTookOver, { name: author.name }) : labels.agentReturned;
}

export function renderRemark(ui: Ui, { order, answer }: Turn): TemplateResult {
  // A handoff is in the chat's own language, in whatever script its name is.
  const isNotice = answer!.parts[0]?.type === 'note';
  return html`<div class="turn" data-order=${order}>
    <p class="aside remark ${isNotice ? '' : 'handoff-line'}" dir=${isNotice ? 'auto' : nothing}>${describeRemark(ui, answer!)}</p>
  </div>`;
}

export function renderTyping(ui: Ui): unknown {
  const typing = ui.core.currentFollower?.subscriber.typing;
  if (!typing) return nothing;
  const { author } = typing;
  return html`<div class="typing aside">
    ${author ? renderAvatar(ui, author) : nothing}
    <span>${fill(ui.labels.typing, { name: author?.name ?? ui.labels.assistant })}</span>
  </div>`;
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
    background: inherit;
    object-fit: cover;
  }
  .avatar img:not(.loaded) {
    opacity: 0;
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
  .byline time {
    flex: none;
    margin: 0;
    font-size: inherit;
    font-weight: 400;
  }
  /* A person's words stand under their name, clear of the picture. */
  .turn > .answer.personal {
    margin-inline-start: 32px;
  }
  .turn > .byline + .personal {
    margin-top: 0;
  }
  .turn.continued {
    padding-top: 8px;
  }
  .delivery {
    margin-inline-end: 2px;
  }
  .remark {
    text-align: center;
  }
  .handoff-line {
    display: flex;
    align-items: center;
    gap: 12px;
  }
  .handoff-line::before,
  .handoff-line::after {
    content: '';
    flex: 1 0 12px;
    border-top: 1px solid var(--_border);
  }
  .typing {
    padding-top: 12px;
  }
  @media print {
    .byline {
      break-after: avoid;
    }
    .delivery,
    .typing {
      display: none;
    }
  }
`;

import { css, html, nothing, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { repeat } from 'lit/directives/repeat.js';
import { activeTurn, isFinal, isLive, lastMessage, type Message, type Turn } from '../../model/conversation.js';
import { repliesIn } from '../../model/named-data.js';
import { isCall, isPending, textOf, type Part } from '../../model/parts.js';
import { isSentData } from '../../model/sent-data.js';
import { isWithdrawable, retriesRegeneration, stateOf } from '../../model/turn-state.js';
import { countFixed, isAcknowledged, isRemark } from '../../model/unasked.js';
import type * as CardViews from '../cards/index.js';
import { breakable } from '../common/breakable.js';
import { copyButton } from '../common/clipboard.js';
import { formatTime } from '../common/dates.js';
import { explain } from '../common/explain.js';
import { icon, iconButton, ICONS, textButton } from '../common/icons.js';
import { fill } from '../common/labels.js';
import { describeRequest } from '../common/names.js';
import { latestOf, type Seat } from '../interactive/seat.js';
import { expectsAnswer, lastDelivered } from '../live/delivery.js';
import { continues, renderByline } from '../live/speakers.js';
import { renderRemark } from '../live/views.js';
import { prose, type Decorate } from './prose.js';
import { isHidden, type Block, type Ui } from '../common/ui.js';
import type { ViewChunk } from '../common/view-chunk.js';
import { renderEditor } from '../versions/editor.js';
import { renderSwitcher } from '../versions/switcher.js';
import { describeQueued } from './waits.js';

export type Cards = ViewChunk<typeof CardViews>;

/** What the turns need of their panel. */
export interface TurnViews {
  cards: Cards;
  /** The id of the message whose edit box is open. */
  editing?: string;
  withdraw(turn: Turn): void;
}

/** The same for all versions of a turn, so that a switch keeps its buttons, and the focus. */
const keyOf = ({ id, versions }: Turn): string => versions?.edits[0]!.answers[0] ?? id;

/** Draws the turns. One that has not changed is not visited again. */
export function renderTurns(ui: Ui, turns: readonly Turn[], views: TurnViews): unknown {
  const { cards, editing } = views;
  const { status, capabilities } = ui.chat;
  const { head } = ui.core;
  const running = activeTurn(ui.core.turns);
  const lastFixed = ui.core.turns[countFixed(ui.core.turns, head?.person) - 1]?.order ?? -1;
  const hasPeople = !!head?.person || [turns, ui.core.turns].some((some) => some.some(({ answer }) => answer?.author));
  const delivered = lastDelivered(ui.core.turns);
  const latest = latestOf(ui.core.turns);
  return repeat(turns, keyOf, (turn, index) => {
    if (isRemark(turn)) return guard([turn, ui], () => renderRemark(ui, turn));
    const isFixed = turn.order <= lastFixed;
    const isWorking = turn === running && !head?.held && (status === 'sending' || status === 'streaming');
    const canRegenerate =
      !isFixed &&
      index === turns.length - 1 &&
      !!capabilities?.regenerate &&
      !!turn.user &&
      stateOf(turn) === 'settled';
    const canEdit = !isFixed && !!capabilities?.versions && turn.user?.status !== 'queued';
    const isEditing = editing === turn.id;
    const canSwitch = !isFixed && !!turn.versions && !!capabilities?.versions;
    const isBusy = canSwitch && !!running;
    // A message for a person gets no answer, so nothing may look as if one were being written.
    const showsActivity = isWorking && expectsAnswer(ui.core, turn);
    const delivery = isWorking && !showsActivity ? ui.labels.sending : turn === delivered && ui.labels.sent;
    const before = turns[index - 1];
    const isContinued = turn.user ? !!before && isAcknowledged(before) : continues(turn, before);
    const isQueued = isLive(turn) && turn.user?.status === 'queued' && !isWorking;
    const queued = isQueued ? describeQueued(ui, turn) : undefined;
    const isLatest = turn === latest;
    const inputs = [
      turn,
      ui,
      isLatest,
      isWorking,
      showsActivity,
      delivery,
      hasPeople,
      isContinued,
      isFixed,
      canRegenerate,
      canEdit,
      isEditing,
      canSwitch,
      isBusy,
      queued,
      cards.module,
      cards.failed,
    ];
    return guard(inputs, () => {
      const { user, answer } = turn;
      const hasByline = !!answer && hasPeople && !(isContinued && answer.author);
      // A person's words are not rated or asked for again, and their time is beside their name.
      const hasActions = !!answer && isFinal(answer.status) && !(answer.author && !user);
      const switcher = (message: Message): unknown =>
        canSwitch ? renderSwitcher(ui, turn, message, isBusy) : undefined;
      const seatOf = (message: Message): Seat => ({
        turnId: turn.id,
        message,
        isLatest: isLatest && message === lastMessage(turn),
      });
      return html`<div class="turn ${isContinued ? 'continued' : ''}" data-order=${turn.order}>
          ${guard([user, ui, cards.module, isEditing, isFixed, isLatest && !answer], () => user && renderUser(ui, cards, seatOf(user), isEditing, isFixed))}
          ${
            user && !isEditing && (!isQueued || canSwitch)
              ? html`<div class="actions own">${renderTime(ui, user)}
                ${canEdit ? iconButton(ui.labels.edit, ICONS.pencil, () => ui.startEditing(turn.id), 'edit') : nothing}
                ${switcher(user)}
                ${delivery ? html`<span class="aside delivery">${delivery}</span>` : nothing}</div>`
              : nothing
          }
          ${isQueued ? html`<p class="aside queued">${queued} ${renderWithdraw(ui, turn, views)}</p>` : nothing}
          ${hasByline ? renderByline(ui, answer.author, renderTime(ui, answer)) : nothing}
          ${answer?.parts.length ? renderAnswer(ui, cards, seatOf(answer)) : nothing}
          ${showsActivity ? renderActivity(ui, answer) : nothing}
          ${renderEnding(ui, turn, views, isFixed)}
          ${hasActions ? renderActions(ui, cards, answer, canRegenerate, switcher(answer)) : nothing}
        </div>`;
    });
  });
}

function renderUser(ui: Ui, cards: Cards, seat: Seat, isEditing: boolean, isFixed: boolean): TemplateResult {
  const user = seat.message;
  const { parts } = user;
  const text = !isEditing && textOf(parts);
  const others = parts.filter((part) => part.type !== 'text' && (ui.operations || !isSentData(part)));
  return html`<div class="user" role="article" aria-label=${ui.labels.you}>
    ${others.length ? cards.get()?.renderAttached(ui, seat, others) : nothing}
    ${text ? html`<div class="bubble" part="user-message" dir="auto">${breakable(text)}</div>` : nothing}
    ${isEditing ? renderEditor(ui, user, isFixed) : nothing}
  </div>`;
}

function renderAnswer(ui: Ui, cards: Cards, seat: Seat): TemplateResult {
  const answer = seat.message;
  const { parts } = answer;
  const open = answer.status === 'streaming' && parts.findLast((part) => part.type === 'text')?.id;
  const textBlock = (part: Part, decorate?: Decorate): Block[] =>
    part.type === 'text' ? [{ id: part.id, view: prose(ui, part.text, part.id !== open, decorate) }] : [];
  const needsCards = parts.some((part) => part.type !== 'text' && !isHidden(ui, part));
  const blocks = (needsCards && cards.get()?.blocksOf(ui, seat, textBlock)) || parts.flatMap((part) => textBlock(part));
  const unseen = cards.failed && parts.find(isPending);
  return html`<div class="answer ${answer.author ? 'personal' : ''}" part="answer" role="article"
    aria-label=${answer.author?.name ?? ui.labels.assistant}>
    ${repeat(
      blocks,
      (block) => block.id,
      (block) => block.view,
    )}
    ${unseen ? html`<p class="notice">${icon(ICONS.alert)}${describeRequest(ui, unseen)}</p>` : nothing}
  </div>`;
}

/** Signs of life for the times when nothing else on screen gives one. */
function renderActivity(ui: Ui, answer: Message | undefined): unknown {
  const last = answer?.parts.findLast((part) => !isHidden(ui, part));
  if (answer?.heartbeatAt) {
    const time = new Date(answer.heartbeatAt).toLocaleTimeString(ui.locale);
    return html`<p class="aside">${fill(ui.labels.alive, { time })}</p>`;
  }
  const showsLife = last?.type === 'text' || last?.type === 'reasoning' || (isCall(last) && last.status === 'running');
  return showsLife
    ? nothing
    : html`<div class="dots" role="img" aria-label=${ui.labels.answering}><i></i><i></i><i></i></div>`;
}

function renderEnding(ui: Ui, turn: Turn, views: TurnViews, isFixed: boolean): unknown {
  const { labels } = ui;
  const { status, error } = lastMessage(turn) ?? {};
  if (status === 'stopped') return html`<p class="aside">${labels.stopped}</p>`;
  const isEmpty = status === 'done' && turn.answer?.parts.every((part) => isHidden(ui, part) && !repliesIn(part));
  if (isEmpty) return html`<p class="aside">${labels.empty}</p>`;
  if (status !== 'failed' && status !== 'interrupted') return nothing;
  return html`<div class="notice ${status}">
    ${icon(ICONS.alert)}
    <p><b>${labels[status]}</b><span class="cause lines">${error && explain(ui, error)}</span>
      ${renderRemedy(ui, turn, isFixed)} ${renderWithdraw(ui, turn, views)}</p>
  </div>`;
}

function renderRemedy(ui: Ui, turn: Turn, isFixed: boolean): unknown {
  const { labels, chat } = ui;
  if (stateOf(turn) !== 'halted') return nothing;
  if (turn.run!.outgrown) return textButton(labels.newConversation, () => ui.startOver());
  if (isFixed && retriesRegeneration(turn)) return nothing;
  return textButton(labels.retry, () => ui.attempt(chat.retry(turn.id)));
}

function renderWithdraw({ labels }: Ui, turn: Turn, views: TurnViews): unknown {
  return isWithdrawable(turn) ? textButton(labels.withdraw, () => views.withdraw(turn), 'link') : nothing;
}

function renderActions(ui: Ui, cards: Cards, answer: Message, canRegenerate: boolean, switcher: unknown): unknown {
  const { labels, chat } = ui;
  const hasText = answer.parts.some((part) => part.type === 'text');
  if (!answer.parts.length && !canRegenerate && !switcher) return nothing;
  return html`<div class="actions">
    ${switcher}
    ${hasText ? copyButton(ui, () => answer.parts.flatMap((part) => (part.type === 'text' ? part.text : [])).join('\n\n')) : nothing}
    ${ui.rate && !answer.author ? cards.get()?.renderRating(ui, answer) : nothing}
    ${canRegenerate ? iconButton(labels.regenerate, ICONS.again, () => ui.attempt(chat.regenerate(answer.id))) : nothing}
    ${ui.operations ? cards.get()?.renderUsage(ui, answer) : nothing}
    ${renderTime(ui, answer)}
  </div>`;
}

/** Formatting a date is slow, and a turn is drawn again with each batch of its answer. */
function renderTime({ locale }: Ui, { createdAt }: Message): unknown {
  return guard([locale, createdAt], () => {
    const date = new Date(createdAt);
    return html`<time class="aside" datetime=${date.toJSON()}>${formatTime(date, locale)}</time>`;
  });
}

export const turnStyles = css`
  .turn {
    padding-top: 20px;
    contain: layout style;
  }
  .turn > * + *,
  .answer > * + * {
    margin-top: 12px;
  }
  .user {
    display: flex;
    flex-direction: column;
    align-items: end;
    gap: 6px;
  }
  .bubble {
    max-width: 85%;
    padding: 8px 14px;
    border: 1px solid transparent;
    border-radius: calc(var(--_radius) * 1.5);
    background: var(--_tint);
    white-space: pre-wrap;
  }
  .aside {
    color: var(--_muted);
    font-size: 0.87em;
  }
  span.aside {
    unicode-bidi: plaintext;
  }
  .turn > .notice {
    align-items: start;
  }
  .turn > .notice > svg {
    margin-top: 4px;
  }
  .cause {
    display: block;
    width: fit-content;
    color: var(--_muted);
  }
  /* A server's sentence may be in another language than the advice below it. */
  .lines {
    white-space: pre-line;
    unicode-bidi: plaintext;
  }
  .cause + .pill {
    margin-block: 8px 2px;
  }
  .cause ~ .link {
    margin-inline-start: 8px;
  }
  .turn > .queued {
    margin-top: 2px;
    text-align: end;
  }
  .turn > .actions {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    margin: 4px -7px 0;
  }
  .turn > .own {
    justify-content: end;
    min-height: 32px;
    margin: 0 0 -8px;
  }
  @media (hover: hover) {
    .turn:not(:hover, :focus-within) :is(.edit, time) {
      opacity: 0;
    }
  }
  time {
    margin: 0 7px;
    -webkit-user-select: none;
    user-select: none;
  }
  .actions svg {
    width: 16px;
    height: 16px;
  }
  .copy > :last-child,
  .copied > :first-child {
    display: none;
  }
  .copied > :last-child {
    display: block;
  }
  .dots {
    display: flex;
    align-items: center;
    gap: 4px;
    height: 1.6em;
  }
  .dots i {
    border: 3px solid var(--_muted);
    border-radius: 50%;
    animation: pulse 1.2s infinite;
  }
  .dots i + i {
    animation-delay: 0.15s;
  }
  .dots i + i + i {
    animation-delay: 0.3s;
  }
  @keyframes pulse {
    50% {
      opacity: 0.25;
    }
  }
`;

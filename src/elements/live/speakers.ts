// Who is writing: the name and the picture over a message.
import { html, nothing, type TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { isInlineImage } from '../../markdown/index.js';
import type { Turn } from '../../model/conversation.js';
import { isEqual } from '../../model/json.js';
import { isUnaskedMessage, type Author } from '../../model/unasked.js';
import type { Ui } from '../common/ui.js';

/** After a longer pause, a person's name and the time are given again. */
const LONGEST_PAUSE = 300_000;

function mayLoad({ imageOrigins }: Ui, url: string): boolean {
  return isInlineImage(url) || imageOrigins.includes(new URL(url).origin);
}

function reveal({ target }: Event): void {
  (target as Element).classList.add('loaded');
}

/** The author's picture, over an initial that stays if the picture may not load or fails. */
export function renderAvatar(ui: Ui, { name, avatar }: Author): TemplateResult {
  const [initial] = name.trim();
  const picture =
    avatar && mayLoad(ui, avatar)
      ? keyed(avatar, html`<img alt="" referrerpolicy="no-referrer" src=${avatar} @load=${reveal} />`)
      : nothing;
  return html`<span class="avatar" aria-hidden="true" translate="no">${initial}${picture}</span>`;
}

export function renderByline(ui: Ui, author: Author | undefined, time: unknown): TemplateResult {
  if (!author) return html`<p class="byline">${ui.labels.assistant}</p>`;
  return html`<p class="byline">${renderAvatar(ui, author)}<bdi translate="no">${author.name}</bdi>${time}</p>`;
}

/** Whether a person goes on from their message before, so that one name serves for both. */
export function continues(turn: Turn, before: Turn | undefined): boolean {
  if (!before || !isUnaskedMessage(before) || !isUnaskedMessage(turn) || !turn.answer.author) return false;
  const pause = turn.answer.createdAt - before.answer.createdAt;
  return isEqual(turn.answer.author, before.answer.author) && pause < LONGEST_PAUSE;
}

import { css, html, type TemplateResult } from 'lit';
import type { Message } from '../../model/conversation.js';
import { icon } from '../common/icons.js';
import { stateful } from '../common/stateful.js';
import type { Ui } from '../common/ui.js';
import { caption, fold } from './fold.js';
import { formatUsage } from './format.js';
import { renderValue } from './value.js';

const THUMB_ICON = 'M8 11v9m0-9 4-8q3 .5 2.5 3.5L14 10h4q2.5 0 2 2.5L19 18q-.5 2-2.5 2H4v-9z';

/** Thumbs up and down. The rating is remembered with the conversation, and a second press takes it back. */
export function renderRating(ui: Ui, { id, createdAt }: Message): unknown {
  const { chat, core, labels } = ui;
  // A regenerated answer keeps its id.
  const name = `rating ${id} ${createdAt}`;
  return stateful(undefined, (_, redraw) => {
    const rating = core.recall('local', name);
    const thumb = (value: 'up' | 'down', label: string): TemplateResult => {
      const press = (): void => {
        const next = rating === value ? undefined : value;
        core.remember('local', name, next);
        redraw(undefined);
        const { serverId } = chat.messages.findLast((message) => message.id === id) ?? {};
        ui.rate?.({ messageId: id, value: next ?? null, ...(serverId && { serverId }) });
      };
      return html`<button type="button" class="icon thumb ${value}" aria-label=${label} title=${label}
        aria-pressed=${rating === value} @click=${press}>${icon(THUMB_ICON)}</button>`;
    };
    return [thumb('up', labels.goodAnswer), thumb('down', labels.badAnswer)];
  });
}

export function renderUsage(ui: Ui, { id, usage }: Message): TemplateResult {
  const body = (): TemplateResult =>
    html`${usage?.details && renderValue(ui, usage.details)}<p class="facts">${id}</p>`;
  return html`<div class="usage">${fold(caption(formatUsage(ui, usage) || ui.labels.details), body)}</div>`;
}

export const footerStyles = css`
  .thumb.down svg {
    rotate: 180deg;
  }
  .thumb[aria-pressed='true'] {
    color: var(--_link);
  }
  .thumb[aria-pressed='true'] svg {
    fill: currentColor;
  }
  .usage {
    min-width: 0;
    padding: 0 7px;
  }
  .usage:has([open]) {
    width: 100%;
  }
  .usage .caption {
    font-size: 0.9em;
    font-weight: 400;
    line-height: 1.6;
  }
  .usage .unfolded {
    padding-inline-start: 0;
  }
`;

import { css, html, nothing, type TemplateResult } from 'lit';
import type { Json } from '../../model/json.js';
import type { ApprovalPart, QuestionPart, RequestPart } from '../../model/parts.js';
import { icon, textButton } from '../common/icons.js';
import { stateful } from '../common/stateful.js';
import { isComposing } from '../common/keys.js';
import { isSingleClick, type Ui } from '../common/ui.js';
import { BARRED_ICON } from './call.js';
import { caption, fold } from './fold.js';
import { humanize } from './format.js';
import { renderValue } from './value.js';

const SHIELD_ICON = 'm12 3 8 3v6c0 4-3 7.5-8 9-5-1.5-8-5-8-9V6zm0 5v4m0 3.5v.1';
const ALLOWED_ICON = 'm12 3 8 3v6c0 4-3 7.5-8 9-5-1.5-8-5-8-9V6zm-3 9 2 2 4-4';
const QUESTION_ICON = 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M9.5 9.5a2.5 2.5 0 1 1 3.5 2.3q-1 .5-1 1.5m0 3v.1';

function cardOf(event: Event): Element {
  return (event.currentTarget as Element).closest('.card')!;
}

function typedIn(event: Event): string | undefined {
  return cardOf(event).querySelector('input')?.value.trim() || undefined;
}

function renderError({ labels, operations }: Ui, { error, said = labels.unconfirmed }: RequestPart): unknown {
  return error ? html`<p class="danger" dir="auto">${operations ? error : said}</p>` : nothing;
}

/** `input` is what the approved call will be given. */
export function renderApproval(ui: Ui, part: ApprovalPart, input: Json | undefined): unknown {
  const { labels } = ui;
  const { status, prompt } = part;
  const name = ui.operations ? part.name : humanize(part.name);
  const hasInput =
    input !== undefined && input !== null && (typeof input !== 'object' || Object.keys(input).length > 0);
  const request = (): TemplateResult =>
    html`${prompt ? html`<p dir="auto">${prompt}</p>` : nothing}${hasInput ? renderValue(ui, input) : nothing}`;
  if (status !== 'pending') {
    const mark = status === 'approved' || status === 'bypassed' ? ALLOWED_ICON : BARRED_ICON;
    const summary = html`${icon(mark)}${caption(labels[status], name, part.outcome && humanize(part.outcome), part.reason)}`;
    return html`${fold(summary, prompt || hasInput ? request : undefined)}${renderError(ui, part)}`;
  }
  const choose = (approved: boolean) => (event: Event) =>
    isSingleClick(event) && ui.attempt(ui.chat[approved ? 'approve' : 'deny'](part.id, typedIn(event)));
  return stateful(false, (hasReason, setHasReason) => {
    const addReason = (event: Event): void => {
      const card = cardOf(event);
      setHasReason(true);
      card.querySelector('input')!.focus({ preventScroll: true });
    };
    return html`<div class="card request" role="group" aria-label="${labels.pending}: ${name}">
      <div class="card-head">
        <span class="badge">${icon(SHIELD_ICON)}</span>
        <p><b><bdi>${name}</bdi></b><span class="aside">${labels.pending}${part.escalated ? ` · ${labels.escalated}` : ''}</span></p>
      </div>
      ${request()}
      ${hasReason ? html`<input dir="auto" aria-label=${labels.reason} placeholder=${labels.reason} />` : nothing}
      ${renderError(ui, part)}
      <div class="choices">
        ${textButton(labels.approve, choose(true), 'pill primary')}
        ${textButton(labels.deny, choose(false))}
        ${hasReason ? nothing : textButton(labels.addReason, addReason, 'link')}
      </div>
    </div>`;
  });
}

export function renderQuestion(ui: Ui, part: QuestionPart): TemplateResult {
  const { labels } = ui;
  const head = html`<div class="card-head"><span class="badge">${icon(QUESTION_ICON)}</span><p>
    <b dir="auto">${part.prompt}</b>
    ${part.status === 'pending' ? nothing : html`<bdi class="aside">${part.status === 'expired' ? labels.expired : part.answer}</bdi>`}
  </p></div>`;
  if (part.status !== 'pending') return html`<div class="card">${head}${renderError(ui, part)}</div>`;
  const answer = (text: string | undefined): unknown => text && ui.attempt(ui.chat.answer(part.id, text));
  const pressed = (event: KeyboardEvent): unknown =>
    event.key === 'Enter' && !isComposing(event) && answer(typedIn(event));
  return html`<div class="card request" role="group" aria-label=${part.prompt}>
    ${head}
    ${
      part.options?.length
        ? html`<div class="choices">${part.options.map((option) => textButton(option, (event) => isSingleClick(event) && answer(option), 'pill printed'))}</div>`
        : nothing
    }
    <div class="reply">
      <input dir="auto" aria-label=${labels.ownAnswer} placeholder=${labels.ownAnswer} value=${part.answer ?? nothing} @keydown=${pressed} />
      ${textButton(labels.reply, (event) => answer(typedIn(event)))}
    </div>
    ${renderError(ui, part)}
  </div>`;
}

export const requestStyles = css`
  .request {
    gap: 12px;
    padding: 14px;
    border-color: color-mix(in srgb, var(--_link) 35%, var(--_border));
    box-shadow: 0 2px 10px #0000000d;
  }
  .choices,
  .reply {
    display: flex;
    align-items: center;
    gap: 8px;
  }
  .choices {
    flex-wrap: wrap;
  }
  .request .pill {
    min-height: 36px;
    max-width: 100%;
    border-radius: calc(var(--_radius) * 0.8);
    unicode-bidi: plaintext;
  }
  .reply .pill {
    flex: none;
  }
  .choices .link {
    margin-inline-start: auto;
    font-size: 0.87em;
  }
  @media print {
    .request :is(input, .reply) {
      display: none;
    }
  }
`;

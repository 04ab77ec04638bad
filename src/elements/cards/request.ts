import { css, html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import type { Json } from '../../model/json.js';
import type { ApprovalPart, QuestionPart, RequestPart } from '../../model/parts.js';
import { breakable } from '../common/breakable.js';
import { explainUndelivered } from '../common/explain.js';
import { replyField } from '../common/fields.js';
import { icon, textButton } from '../common/icons.js';
import { stateful } from '../common/stateful.js';
import { isComposing } from '../common/keys.js';
import { nameOfApproval, outcomeOfApproval } from '../common/names.js';
import type { Ui } from '../common/ui.js';
import { BARRED_ICON } from './call.js';
import { caption, fold } from './fold.js';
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

function renderError(ui: Ui, part: RequestPart): unknown {
  return part.error ? html`<p class="danger lines" dir="auto">${explainUndelivered(ui, part)}</p>` : nothing;
}

/** `sent` is what went with a decision that did not arrive. */
function renderField(
  ui: Ui,
  partId: string,
  label: string,
  sent: string | undefined,
  enter: (event: Event) => unknown,
): unknown {
  const name = replyField(partId);
  const typed = ({ target }: Event): void => ui.fields.write(name, (target as HTMLInputElement).value);
  const pressed = (event: KeyboardEvent): unknown => event.key === 'Enter' && !isComposing(event) && enter(event);
  return html`<input dir="auto" aria-label=${label} placeholder=${label} data-field=${name}
    .value=${live(ui.fields.read(name) ?? sent ?? '')} @input=${typed} @keydown=${pressed} />`;
}

function hasContent(input: Json | undefined): boolean {
  return input !== undefined && input !== null && (typeof input !== 'object' || Object.keys(input).length > 0);
}

/** `input` is what the approved call will be given. */
export function renderApproval(ui: Ui, part: ApprovalPart, input: Json | undefined): unknown {
  const { labels } = ui;
  const { status, prompt } = part;
  const name = nameOfApproval(ui, part);
  const hasInput = hasContent(input);
  const request = (): TemplateResult =>
    html`${prompt ? html`<p class="lines" dir="auto">${breakable(prompt)}</p>` : nothing}${hasInput ? renderValue(ui, input) : nothing}`;
  if (status !== 'pending') {
    const mark = status === 'approved' || status === 'bypassed' ? ALLOWED_ICON : BARRED_ICON;
    const summary = html`${icon(mark)}${caption(labels[status], name, outcomeOfApproval(part), part.reason)}`;
    return html`${fold(summary, prompt || hasInput ? request : undefined)}${renderError(ui, part)}`;
  }
  const choose = (approved: boolean) => (event: Event) =>
    ui.attempt(ui.chat[approved ? 'approve' : 'deny'](part.id, typedIn(event)));
  // A key press must never approve by surprise, and a reason is mostly one for a denial.
  const denyWithReason = (event: Event): unknown => typedIn(event) && choose(false)(event);
  return stateful(false, (wasOpened, setOpened) => {
    const hasReason = wasOpened || !!part.reason || ui.fields.read(replyField(part.id)) !== undefined;
    const addReason = (event: Event): void => {
      const card = cardOf(event);
      setOpened(true);
      card.querySelector('input')!.focus({ preventScroll: true });
    };
    return html`<div class="card request" role="group" aria-label="${labels.pending}: ${name}">
      <div class="card-head">
        <span class="badge">${icon(SHIELD_ICON)}</span>
        <p><b><bdi>${name}</bdi></b><span class="aside">${labels.pending}${part.escalated ? ` · ${labels.escalated}` : ''}</span></p>
      </div>
      ${request()}
      ${hasReason ? renderField(ui, part.id, labels.reason, part.reason, denyWithReason) : nothing}
      ${renderError(ui, part)}
      <div class="choices">
        ${part.isOnlyDeniable ? nothing : textButton(labels.approve, choose(true), 'pill primary')}
        ${textButton(labels.deny, choose(false))}
        ${hasReason ? nothing : textButton(labels.addReason, addReason, 'link')}
      </div>
    </div>`;
  });
}

function outcomeOfQuestion({ labels }: Ui, { status, answer, takesBoolean }: QuestionPart): string | undefined {
  if (status === 'expired') return labels.expired;
  if (takesBoolean && answer === 'true') return labels.approved;
  return takesBoolean && answer === 'false' ? labels.denied : answer;
}

export function renderQuestion(ui: Ui, part: QuestionPart): TemplateResult {
  const { labels } = ui;
  const { options = [], input } = part;
  const head = html`<div class="card-head"><span class="badge">${icon(QUESTION_ICON)}</span><p>
    <b dir="auto">${breakable(part.prompt)}</b>
    ${part.status === 'pending' ? nothing : html`<bdi class="aside">${outcomeOfQuestion(ui, part)}</bdi>`}
  </p></div>${hasContent(input) ? renderValue(ui, input) : nothing}`;
  if (part.status !== 'pending') return html`<div class="card">${head}${renderError(ui, part)}</div>`;
  const answer = (text: string | undefined): unknown => text && ui.attempt(ui.chat.answer(part.id, text));
  const answerAsTyped = (event: Event): unknown => answer(typedIn(event));
  const choices = part.takesBoolean
    ? [textButton(labels.approve, () => answer('true')), textButton(labels.deny, () => answer('false'))]
    : options.map((option) => textButton(option, () => answer(option), 'pill printed'));
  // Where a boolean is wanted, any text may count as `true`.
  const isOnlyBoolean = options.length === 2 && options.includes('true') && options.includes('false');
  const reply = html`<div class="reply">
    ${renderField(ui, part.id, labels.ownAnswer, part.answer, answerAsTyped)}
    ${textButton(labels.reply, answerAsTyped)}
  </div>`;
  return html`<div class="card request" role="group" aria-label=${part.prompt}>
    ${head}
    ${choices.length ? html`<div class="choices">${choices}</div>` : nothing}
    ${isOnlyBoolean ? nothing : reply}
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

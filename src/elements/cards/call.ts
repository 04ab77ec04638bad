import { css, html, nothing, type TemplateResult } from 'lit';
import { isObject, type Json } from '../../model/json.js';
import { hasUnknownOutcome } from '../../model/page-calls.js';
import type { CallPart } from '../../model/parts.js';
import { breakable } from '../common/breakable.js';
import { icon, ICONS, textButton } from '../common/icons.js';
import { nameOfAction } from '../common/names.js';
import { prose } from '../transcript/prose.js';
import type { Ui } from '../common/ui.js';
import { caption, fold, section } from './fold.js';
import { formatDuration, formatStep, formatUsage } from './format.js';
import { isResultDelta, joinPieces, renderValue } from './value.js';

export const BARRED_ICON = 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M6 6l12 12';
const AGENT_ICON = 'M7 8h10a3 3 0 0 1 3 3v6a3 3 0 0 1-3 3H7a3 3 0 0 1-3-3v-6a3 3 0 0 1 3-3m5 0V4m-3 9v2m6-2v2';

/** How the answer around a part stands: `busy` while nothing but its cards shows that it is alive. */
export type Pace = 'busy' | 'open' | 'over';

export function spinner(label: string, pace: Pace): TemplateResult {
  return html`<span class="spinner ${pace === 'busy' ? 'spinning' : ''}" role="img" aria-label=${label}></span>`;
}

/** One line for a tool or sub-agent. With `operations`, it opens to show what went in and came out. */
export function renderCall(ui: Ui, call: CallPart, pace: Pace): TemplateResult {
  const { labels, operations, chat } = ui;
  const { status, progress } = call;
  const isRunning = status === 'running' && pace !== 'over';
  const title = call.label || (operations ? call.name : progress?.label || nameOfAction(ui, call.name));
  const mark = { error: ICONS.alert, done: call.type === 'agent' ? AGENT_ICON : ICONS.check }[status as string];
  const isInDoubt = hasUnknownOutcome(call);
  const summary = html`${isRunning ? spinner(labels.running, pace) : icon(mark ?? BARRED_ICON)}${caption(
    title,
    call.page?.summary ?? call.page?.description,
    isRunning && title !== progress?.label && progress?.label,
    isRunning && call.page?.isUnattended && labels.noPage,
    isRunning && call.page?.isOffline && labels.offline,
    isRunning && formatStep(ui, progress),
    status === 'error' && !isInDoubt && labels.error,
    (status === 'denied' || status === 'cancelled') && labels[status],
    isInDoubt && labels.unknownOutcome,
    operations && formatDuration(ui, call.duration),
  )}`;
  const cancel = (): unknown => ui.attempt(chat.cancelCall(call.id));
  const shown = operations ? [] : (call.partial ?? []).filter(isResultDelta);
  return html`<div class="call ${status} ${isInDoubt ? 'in-doubt' : ''}">
    ${fold(summary, operations ? () => renderWorkings(ui, call, isRunning) : pageWorkings(ui, call))}
    ${isRunning && chat.capabilities?.cancelCalls ? textButton(labels.cancel, cancel, 'link') : nothing}
  </div>${shown.length ? renderValue(ui, joinPieces(shown)) : nothing}`;
}

/** Every visitor may see what the agent does in their own page. A call's error is written for the agent. */
function pageWorkings(ui: Ui, { page, input }: CallPart): (() => unknown) | undefined {
  const hasInput = isObject(input) && Object.keys(input).length > 0;
  return page && !page.description && page.summary === undefined && hasInput ? () => renderValue(ui, input) : undefined;
}

function renderWorkings(ui: Ui, call: CallPart, isRunning: boolean): TemplateResult {
  const { labels } = ui;
  const value = (title: string, json: Json | undefined): unknown =>
    json === undefined ? nothing : section(title, renderValue(ui, json));
  const facts = [call.name, call.id, call.model, formatUsage(ui, call.usage)].filter(Boolean);
  return html`
    ${value(labels.input, call.input ?? call.inputText)}
    ${isRunning ? value(labels.running, call.progress?.data) : nothing}
    ${call.reasoning ? section(labels.reasoning, html`<div class="reasoning">${prose(ui, call.reasoning, !isRunning)}</div>`) : nothing}
    ${call.text ? prose(ui, call.text, !isRunning) : nothing}
    ${call.output === call.text ? nothing : value(labels.output, call.output)}
    ${call.output === undefined && call.partial?.length ? value(labels.output, joinPieces(call.partial)) : nothing}
    ${call.error ? html`<p class="danger" dir="auto">${breakable(call.error)}</p>` : nothing}
    ${call.details ? renderValue(ui, call.details) : nothing}
    <p class="facts">${facts.join(' · ')}</p>`;
}

export const callStyles = css`
  .call {
    display: flex;
    align-items: start;
    gap: 8px;
  }
  .call > :first-child {
    flex: 1;
    min-width: 0;
  }
  .call > .link {
    margin-top: 2px;
    font-size: 0.86em;
  }
  .call.error:not(.in-doubt) .line > svg:first-child {
    color: var(--_danger);
  }
  .reasoning,
  .facts {
    color: var(--_muted);
  }
  .facts {
    font: 0.8em / 1.5 var(--_mono);
    overflow-wrap: anywhere;
  }
`;

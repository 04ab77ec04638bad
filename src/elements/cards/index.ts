import { css, html, nothing } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { findPart } from '../../model/change.js';
import { isFinal } from '../../model/conversation.js';
import { isObject, type Json } from '../../model/json.js';
import { isSurface } from '../../model/named-data.js';
import { CUT_SHORT, isCall, isPending, type CallPart, type DataPart, type Part } from '../../model/parts.js';
import { isSentData } from '../../model/sent-data.js';
import { icon, ICONS } from '../common/icons.js';
import { fill } from '../common/labels.js';
import { humanize, promptOfApproval, statusOfPlan } from '../common/names.js';
import { prose, type Decorate } from '../transcript/prose.js';
import { isHidden, type Block, type Ui } from '../common/ui.js';
import { lasting } from '../interactive/lasting.js';
import { inputsOf, type Seat } from '../interactive/seat.js';
import { artifactStyles, renderArtifact, renderComponent } from './artifact.js';
import { callStyles, renderCall, spinner, type Pace } from './call.js';
import { Citations, citationStyles } from './citations.js';
import { custom } from './custom.js';
import { enlargeStyles } from './enlarge.js';
import { caption, fold, foldStyles } from './fold.js';
import { footerStyles } from './footer.js';
import { linkStyles, renderFile, renderSources } from './links.js';
import { renderApproval, renderQuestion, requestStyles } from './request.js';
import { renderTable, tableStyles } from './table.js';
import { inTreeOrder, isStep } from './tree.js';
import { renderValue, valueStyles } from './value.js';

export { offerEnlarging } from './enlarge.js';
export { renderRating, renderUsage } from './footer.js';
export { labels } from './labels.js';

const LINE_ICONS = {
  reasoning: 'M9 17h6m-5 4h4M9 17c0-3-3-4-3-8a6 6 0 0 1 12 0c0 4-3 5-3 8',
  handoff: 'M4 12h15m-5-6 6 6-6 6',
  plan: 'M10 6h10M10 12h10M10 18h10M4 6h1m-1 6h1m-1 6h1',
  note: 'M12 10a2 2 0 1 0 0 4 2 2 0 0 0 0-4',
  context: 'M7 4h10v17l-5-4-5 4z',
  data: 'm8 7-5 5 5 5m8-10 5 5-5 5',
};

/** Deeper calls are not indented further, so that they keep room on a phone. */
const MOST_INDENTS = 4;

/** The views of an answer's parts in the order in which they are shown. Text is drawn by `textBlock`. */
export function blocksOf(ui: Ui, seat: Seat, textBlock: (part: Part, decorate?: Decorate) => Block[]): Block[] {
  const { parts, status } = seat.message;
  const last = parts.at(-1);
  const pace = isFinal(status) ? 'over' : status === 'streaming' && last?.type !== 'text' ? 'busy' : 'open';
  const ordered = ui.operations ? inTreeOrder(parts) : parts.map((part) => [part, 0] as const);
  const requests: Block[] = [];
  const citations = new Citations(ui, parts);
  const blocks = ordered.flatMap(([part, depth]): Block[] => {
    if (part.type === 'text') return textBlock(citations.marked(part), citations.decorate);
    if (part.type === 'source' || isHidden(ui, part) || (!ui.operations && isInner(part))) return [];
    const call = part.type === 'approval' ? findPart(parts, part.callId) : undefined;
    const input = isCall(call) ? call.input : undefined;
    const ownPace = isUnderWay(part, last) ? pace : 'over';
    const isLine = isStep(part) || (part.type === 'approval' && !isPending(part));
    const view = guard(
      [ui, part, depth, ownPace, input, ...inputsOf(seat, part)],
      () =>
        html`<div class=${isLine ? 'step' : 'block'} data-depth=${Math.min(depth, MOST_INDENTS) || nothing}>${renderPart(ui, seat, part, ownPace, input)}</div>`,
    );
    if (!isPending(part)) return [{ id: part.id, view }];
    // What waits for the person comes last, where they look. It has a key of its own, so that nothing moves for it.
    requests.push({ id: `pending ${part.id}`, view });
    return [];
  });
  const sources = parts.filter((part) => part.type === 'source');
  // Under a growing answer they would be pushed along by every line.
  if (sources.length && status !== 'streaming') blocks.push({ id: '', view: renderSources(ui, sources) });
  return [...blocks, ...requests];
}

/** What a person's message carries besides its text. */
export function renderAttached(ui: Ui, seat: Seat, parts: Part[]): unknown[] {
  return parts.map((part) => renderPart(ui, seat, part, 'over'));
}

function renderCutShort({ labels, operations }: Ui, data: Json | undefined): unknown {
  const reason = operations && isObject(data) ? data.reason : undefined;
  return html`<div class="notice">${icon(ICONS.alert)}<p>${labels.cutShort} <bdi class="aside">${reason}</bdi></p></div>`;
}

function renderSurfaces(ui: Ui, seat: Seat, part: DataPart): unknown {
  const surfaces = ui.chunks.surfaces.get();
  return surfaces ? lasting(ui, seat, part, surfaces.makeSurfaces) : nothing;
}

function isInner(part: Part): boolean {
  return part.type === 'context' || (part.type === 'reasoning' && !!part.parent);
}

function isUnderWay(part: Part, last: Part | undefined): boolean {
  return 'status' in part ? part.status === 'running' || part.status === 'loading' : part === last;
}

const renamedCalls = new WeakMap<CallPart, CallPart>();

/** A call as the host's renderers know it. The same call gives the same object, so that it is not drawn again. */
function underOwnName(call: CallPart): CallPart {
  if (!call.ownName) return call;
  const renamed = renamedCalls.get(call) ?? { ...call, name: call.ownName };
  renamedCalls.set(call, renamed);
  return renamed;
}

function renderAppOf(ui: Ui, seat: Seat, part: CallPart | DataPart): unknown {
  return part.app && ui.appSandbox ? ui.chunks.apps.get()?.renderApp(ui, seat, part, part.app) : nothing;
}

function renderPart(ui: Ui, seat: Seat, part: Part, pace: Pace, callInput?: Json): unknown {
  const { labels, operations } = ui;
  const line = (type: keyof typeof LINE_ICONS, words: unknown, data?: Json): unknown =>
    fold(html`${icon(LINE_ICONS[type])}${words}`, data === undefined ? undefined : () => renderValue(ui, data));
  const named = (name: string): string => (operations ? name : humanize(name));
  switch (part.type) {
    case 'tool':
    case 'agent':
      return custom(ui, seat, underOwnName(part), () => [renderCall(ui, part, pace), renderAppOf(ui, seat, part)]);
    case 'artifact':
      return custom(ui, seat, part, () => renderArtifact(ui, part, pace));
    case 'data':
      // It has the name of the part that it answers, and is not for that one's renderer.
      if (isSentData(part)) return line('data', caption(part.name), part.data);
      return custom(ui, seat, part, () => {
        if (isSurface(part)) return renderSurfaces(ui, seat, part);
        if (part.app && ui.appSandbox) return renderAppOf(ui, seat, part);
        if (part.text) return html`<div class="card">${prose(ui, part.text, true)}</div>`;
        if (!part.internal) return renderComponent(ui, part);
        return operations ? line('data', caption(part.name), part.data) : nothing;
      });
    case 'approval': {
      const isDescribed = part.ofPage && part.prompt && !operations;
      const input = isDescribed ? undefined : (part.input ?? callInput);
      return renderApproval(ui, { ...part, prompt: promptOfApproval(ui, part) }, input);
    }
    case 'question':
      return renderQuestion(ui, part);
    case 'table':
      return renderTable(ui, part);
    case 'file':
      return renderFile(ui, part);
    case 'reasoning': {
      const isOver = pace !== 'busy';
      const mark = isOver ? icon(LINE_ICONS.reasoning) : spinner(labels.running, pace);
      const body = (): unknown => html`<div class="reasoning">${prose(ui, part.text, isOver)}</div>`;
      return fold(html`${mark}${caption(isOver ? labels.reasoning : labels.thinking)}`, body);
    }
    case 'handoff':
      return line(
        'handoff',
        caption(fill(labels.handoff, { name: named(part.to) }), operations && part.from, operations && part.reason),
        operations ? part.details : undefined,
      );
    case 'plan':
      return line('plan', caption(labels.plan, named(part.name), statusOfPlan(ui, part)));
    case 'note':
      if (part.id === CUT_SHORT) return renderCutShort(ui, part.data);
      return line('note', caption(part.label), operations ? part.data : undefined);
    case 'context':
      return line('context', caption(labels.context), part.data);
    // `blocksOf` draws these itself.
    case 'text':
    case 'source':
      return nothing;
    default:
      // A type of part that has no view does not compile. One that a later release has stored shows nothing.
      part satisfies never;
      return nothing;
  }
}

const timelineStyles = css`
  .answer > .step + .step {
    margin-top: 0;
  }
  /* One rule for each call above, which runs down from its icon. */
  [data-depth] {
    padding-inline-start: var(--_indent);
    position: relative;
    --_indent: 24px;
  }
  [data-depth='2'] {
    --_indent: 48px;
  }
  [data-depth='3'] {
    --_indent: 72px;
  }
  [data-depth='4'] {
    --_indent: 96px;
  }
  [data-depth]::before {
    content: '';
    position: absolute;
    inset-block: 0;
    inset-inline-start: 7.5px;
    width: calc(var(--_indent) - 23px);
    background: repeating-linear-gradient(90deg, var(--_edge) 0 1px, transparent 0 24px);
  }
`;

export const styles = [
  foldStyles,
  timelineStyles,
  callStyles,
  valueStyles,
  requestStyles,
  artifactStyles,
  tableStyles,
  linkStyles,
  enlargeStyles,
  citationStyles,
  footerStyles,
];

import { html, type ReactiveControllerHost, type TemplateResult } from 'lit';
import { isLive, lastMessage, type Turn } from '../../model/conversation.js';
import { isPending, textOf } from '../../model/parts.js';
import { isAcknowledged, isRemark, isUnasked } from '../../model/unasked.js';
import { explain } from '../common/explain.js';
import { describeRequest } from '../common/names.js';
import type { Ui } from '../common/ui.js';
import { describeRemark } from '../live/views.js';

/** The rest of a longer answer is in the transcript. */
const SPOKEN_CHARACTERS = 4000;
/** Of messages that arrive together, as after a time offline, only the last are spoken. */
const SPOKEN_ARRIVALS = 10;

function withoutMarkup(markdown: string): string {
  return markdown
    .slice(0, SPOKEN_CHARACTERS)
    .replace(/!?\[([^\][]*)\]\([^()]*\)/g, '$1')
    .replace(/^\s*(```.*|[#>]+|[-|: ]+$)|[*`|]|~~/gm, '');
}

/** A turn that a server's history brought has no trace of a request, whatever its time. */
function wasSentSince({ run, sentAtRev, user }: Turn, time: number): boolean {
  return !!(run ?? sentAtRev) && !!user && user.createdAt >= time;
}

/** What nobody asked for, and has come since the last look. A history that fills an empty conversation is not news. */
function arrivals(before: readonly Turn[], turns: readonly Turn[], emptySince: number | undefined): Turn[] {
  const unasked = turns.filter(isUnasked);
  if (emptySince) return unasked.length === turns.length ? unasked : [];
  const known = new Set(before.map(({ id }) => id));
  return unasked.filter(({ id, order }) => order > (before[0]?.order ?? Infinity) && !known.has(id));
}

function describeUnasked(ui: Ui, turn: Turn): string {
  const { parts, author } = turn.answer!;
  if (isRemark(turn)) return describeRemark(ui, turn.answer!);
  const words =
    withoutMarkup(textOf(parts)) || parts.flatMap((part) => (part.type === 'file' ? (part.name ?? []) : [])).join('\n');
  return `${author?.name ?? ui.labels.assistant}: ${words}`;
}

/** The one live region. It speaks when a run starts, needs the person or ends, and when a message arrives, but never for restored history. */
export class Announcer {
  #text = '';
  /** The turns that were running at the last look. Undefined before the first. */
  #running?: Turn[];
  /** Since when the conversation has been seen empty, if it was at the last look. */
  #emptySince?: number;
  #wasAnswering = false;
  #asked = new Set<string>();
  /** The turns at the last look. */
  #turns: readonly Turn[] = [];
  /** Arrivals that are not yet in the region. What is said within the same frame must not take their place. */
  #unspoken: string[] = [];
  readonly #host: ReactiveControllerHost;

  constructor(host: ReactiveControllerHost) {
    this.#host = host;
  }

  say(news: string): void {
    const text = [...this.#unspoken, news].join('\n');
    // A live region speaks only when it changes.
    this.#text = text === this.#text ? `${text}\u00a0` : text;
    this.#host.requestUpdate();
  }

  /** Another conversation is shown: what it holds is not news. */
  reset(): void {
    this.#text = '';
    this.#unspoken = [];
    this.#running = this.#emptySince = undefined;
  }

  look(ui: Ui): void {
    const { turns } = ui.core;
    const before = this.#running;
    const running = (this.#running = turns.filter(isLive));
    const requests = running[0]?.answer?.parts.filter(isPending) ?? [];
    const asked = this.#asked;
    this.#asked = new Set(requests.map(({ id }) => id));
    const emptySince = this.#emptySince;
    this.#emptySince = turns.length ? undefined : (emptySince ?? Date.now());
    const wasAnswering = this.#wasAnswering;
    // A message that is queued offline is not being answered, and the connection's notice says so.
    const isConnected = ui.core.platform.isOnline() && ui.chat.status !== 'offline';
    this.#wasAnswering = running.some(({ answer }) => answer ?? isConnected);
    const arrived = arrivals(this.#turns, turns, emptySince);
    this.#turns = turns;
    if (!before) return;
    // A first message can be answered, or fail, before the page has read it.
    const begun = emptySince ? turns.filter((turn) => wasSentSince(turn, emptySince)) : before;
    const news = requests.filter(({ id }) => !asked.has(id)).map((part) => describeRequest(ui, part));
    if (this.#wasAnswering && !wasAnswering && !ui.core.head?.person) news.unshift(ui.labels.answering);
    for (const { id } of begun) {
      const turn = turns.findLast((turn) => turn.id === id);
      if (turn && isAcknowledged(turn)) news.push(ui.labels.sent);
      const { status, parts, error } = (turn && !isLive(turn) && !isAcknowledged(turn) && lastMessage(turn)) || {};
      if (status === 'done') news.push(withoutMarkup(textOf(parts)) || ui.labels.done);
      else if (status === 'stopped' || status === 'failed' || status === 'interrupted') {
        news.push(ui.labels[status], error ? explain(ui, error) : '');
      }
    }
    const spoken = arrived.slice(-SPOKEN_ARRIVALS).map((turn) => describeUnasked(ui, turn));
    news.push(...spoken);
    if (news.length) this.say(news.join('\n'));
    this.#unspoken = [...this.#unspoken, ...spoken].slice(-SPOKEN_ARRIVALS);
  }

  render(): TemplateResult {
    this.#unspoken = [];
    return html`<div class="spoken" aria-live="polite" aria-atomic="true">${this.#text}</div>`;
  }
}

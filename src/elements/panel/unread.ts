import type { ReactiveController, ReactiveControllerHost } from 'lit';
import type { ChatCore } from '../../client/core.js';
import { isFinal, lastMessage, latestSent, type Turn } from '../../model/conversation.js';
import { parseJson } from '../../model/json.js';
import { isPending } from '../../model/parts.js';
import { isAcknowledged, isRemark } from '../../model/unasked.js';

type Host = HTMLElement & ReactiveControllerHost;

const SEEN = 'seen';
/** Tabs have loaded different numbers of turns, and each must look for news in the same ones. */
const RECENT_TURNS = 5;
/** Marks that are kept beyond the present ones, since a turn becomes recent again when a later one goes. */
const SPARE_MARKS = 5;

/** One mark for the turn's ending, or one for each thing that it asks. Each request makes new ones. */
function marksOf(turn: Turn): string[] {
  const { status, parts = [] } = lastMessage(turn) ?? {};
  // A request that is turned away leaves `sentAtRev` as it was.
  const attempt = `${turn.id} ${turn.sentAtRev ?? 0} ${turn.run?.halted ? (turn.run.queuedAt ?? 0) : 0}`;
  if (status && isFinal(status)) return [`${attempt} ${status}`];
  return parts.filter(isPending).map(({ id, error }) => `${attempt} ${error ? 'asks again' : 'asks'} ${id}`);
}

/** All that can be news. The latest request's turn need not be among the last, as after Retry. */
function newsOf(turns: readonly Turn[]): string[] {
  const latest = latestSent(turns);
  const said = turns.filter((turn) => !isAcknowledged(turn) && !isRemark(turn));
  return said.filter((turn, at) => turn === latest || at >= said.length - RECENT_TURNS).flatMap(marksOf);
}

/** Releases up to 960ae38 kept no list, but the id and the status of the last answer that was seen. */
function seenIn(stored: string | undefined, turns: readonly Turn[]): string[] {
  const list = parseJson(stored ?? '[]');
  if (Array.isArray(list)) return list.map(String);
  const last = turns.findLastIndex(({ answer }) => answer && answer.id + answer.status === stored);
  return newsOf(turns.slice(0, last + 1));
}

/** What the person has seen of a conversation, in any tab. */
export class Unread implements ReactiveController {
  /** What this page has shown or has been told of, for a browser whose storage is blocked. */
  #seenHere: string[] = [];
  #listening?: AbortController;
  readonly #core: ChatCore;
  readonly #host: Host;

  constructor(core: ChatCore, host: Host) {
    this.#core = core;
    this.#host = host;
    host.addController(this);
  }

  hostConnected(): void {
    const host = this.#host;
    const { signal } = (this.#listening = new AbortController());
    host.ownerDocument.addEventListener('visibilitychange', () => host.requestUpdate(), { signal });
    addEventListener('storage', ({ key }) => key?.endsWith(SEEN) && host.requestUpdate(), { signal });
  }

  hostDisconnected(): void {
    this.#listening?.abort();
  }

  /** Whether a turn has ended or asked something that no tab has shown. */
  get exists(): boolean {
    const seen = [...this.#seenHere, ...this.#stored()];
    return newsOf(this.#core.turns).some((mark) => !seen.includes(mark));
  }

  /** Call it when the transcript has been drawn. A hidden tab shows it to nobody. */
  markSeen(): void {
    if (this.#host.ownerDocument.visibilityState === 'hidden') return;
    const news = newsOf(this.#core.turns);
    if (news.every((mark) => this.#seenHere.includes(mark))) return;
    const earlier = this.#stored().filter((mark) => !news.includes(mark));
    this.#seenHere = [...earlier.slice(-SPARE_MARKS), ...news];
    this.#core.remember('local', SEEN, JSON.stringify(this.#seenHere));
  }

  #stored(): string[] {
    return seenIn(this.#core.recall('local', SEEN), this.#core.turns);
  }
}

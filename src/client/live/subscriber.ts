import type { Broadcast } from '../../engine/wire/broadcasts.js';
import type { Clock } from '../../engine/wire/clock.js';
import type { Line } from '../../engine/wire/live.js';
import type { Commit, Head, View } from '../../engine/wire/view.js';
import type { Config } from '../../model/config.js';
import type { Turn } from '../../model/conversation.js';
import { isEqual } from '../../model/json.js';
import { toProblem, type Problem } from '../../model/problem.js';
import { HANDOFF, isUnaskedMessage, type Author } from '../../model/unasked.js';
import type { Platform } from '../platform.js';
import type { Link } from '../transport/link.js';
import type { CatchUp } from './catch-up.js';

/** Each renewal restarts a worker that has died, so this is also the longest that nobody listens. */
const RENEWAL_INTERVAL = 5000;
const HIDDEN_RENEWAL_INTERVAL = 20_000;
/** How long an engine in a page that is left needs to let go of its lock. */
const HANDOVER_WAIT = 200;
const TYPING_LIMIT = 10_000;

export interface SubscriberOwner {
  readonly config: Config;
  readonly view: View | undefined;
  readonly isActive: boolean;
  readonly link: Link;
  readonly catchUp: CatchUp;
}

export interface SubscriberListener {
  /** `line` or `typing` is another. */
  changed(): void;
  problem(problem: Problem): void;
  /** How the engine sees the conversation. */
  reported(head: Head): void;
}

/** Names the last message that has left and the way to ask, so it changes when the server may answer otherwise. */
function occasionOf({ head, turns }: View, { routes, hasHeaders }: Config): string | undefined {
  const sent = turns.filter(({ user }) => user?.status !== 'queued');
  if (!routes.live || !sent.length) return undefined;
  return JSON.stringify([head.id, sent.findLast(({ user }) => user)?.id, routes.live, hasHeaders]);
}

function endsTyping(turn: Turn, typist: Author | undefined): boolean {
  if (isUnaskedMessage(turn)) return turn.answer.author?.name === typist?.name;
  return turn.answer?.parts[0]?.id === HANDOFF;
}

/** Keeps an engine listening to `routes.live` while this page has the conversation. */
export class Subscriber {
  line?: Line;
  /** Somebody is typing. With no author, it is the agent. */
  typing?: { author?: Author };
  #conversationId?: string;
  #occasion?: string;
  #reported?: string;
  #cancelRenewal?: () => void;
  #cancelTyping?: () => void;
  readonly #platform: Platform;
  readonly #clock: Clock;
  readonly #owner: SubscriberOwner;
  readonly #listener: SubscriberListener;

  constructor(platform: Platform, owner: SubscriberOwner, listener: SubscriberListener) {
    this.#platform = platform;
    this.#clock = platform.clock;
    this.#owner = owner;
    this.#listener = listener;
  }

  /** Looks at what the page shows now. */
  attend(): void {
    const { config, view, isActive } = this.#owner;
    const occasion = isActive && view ? occasionOf(view, config) : undefined;
    if (occasion === this.#occasion) return;
    if (!occasion || view!.head.id !== this.#conversationId) this.stop();
    if (!occasion) return;
    this.#occasion = occasion;
    this.#conversationId = view!.head.id;
    void this.#renew(true);
  }

  /** The page is visible or online again. A 204 still stands. */
  hurry(): void {
    const { state, problem, isDisplaced } = this.line ?? {};
    const isDismissed = state === 'ended' && !problem && !isDisplaced;
    if (!isDismissed) void this.#renew(true);
  }

  /** The person has asked for a request on this page, and so takes it for their own. */
  claim(): void {
    if (this.line?.isDisplaced) void this.#renew(true, true);
  }

  retry(): void {
    if (this.line?.isDisplaced) this.claim();
    else this.hurry();
  }

  stop(): void {
    const { link } = this.#owner;
    const conversationId = this.#conversationId;
    if (conversationId) link.post({ type: 'unsubscribed', client: link.client, conversationId });
    this.#cancelRenewal?.();
    this.#cancelTyping?.();
    this.#conversationId = this.#occasion = this.line = this.typing = undefined;
  }

  hear(message: Broadcast): void {
    // The engine that listened may have been that page's own.
    if (message.type === 'unsubscribed' && this.#owner.link.runsIn === 'page') this.#renewIn(HANDOVER_WAIT);
    if (!('conversationId' in message) || message.conversationId !== this.#conversationId) return;
    if (message.type === 'line') this.#show(message.line);
    else if (message.type === 'typing') this.#setTyping({ author: message.author });
    else if (message.type === 'history-changed') this.#owner.catchUp.changed();
  }

  heardCommit({ edits }: Commit): void {
    const { typing } = this;
    if (typing && edits.some(({ turn }) => turn && endsTyping(turn, typing.author))) this.#setTyping(undefined);
  }

  async #renew(isFresh: boolean, isOwn = false): Promise<void> {
    const conversationId = this.#conversationId;
    if (!conversationId) return;
    const isVisible = !this.#platform.isHidden();
    this.#renewIn(isVisible ? RENEWAL_INTERVAL : HIDDEN_RENEWAL_INTERVAL);
    const before = this.line;
    try {
      const { line, head } = await this.#owner.link.ask(
        { type: 'subscribe', isVisible, isFresh, isOwn },
        conversationId,
      );
      if (conversationId !== this.#conversationId) return;
      // A broadcast that came meanwhile is at least as new as this reply.
      if (line && this.line === before) this.#show(line);
      this.#listener.reported(head);
    } catch (error) {
      if (conversationId === this.#conversationId) this.#show({ state: 'down', problem: toProblem(error) });
    }
  }

  #renewIn(milliseconds: number): void {
    this.#cancelRenewal?.();
    this.#cancelRenewal = undefined;
    if (!this.#conversationId || this.line?.state === 'ended') return;
    this.#cancelRenewal = this.#clock.after(milliseconds, () => void this.#renew(false));
  }

  #show(line: Line): void {
    const old = this.line;
    this.line = line;
    if (line.state === 'ended' || !this.#cancelRenewal) this.#renewIn(RENEWAL_INTERVAL);
    if (line.problem && line.problem.message !== this.#reported) this.#listener.problem(line.problem);
    this.#reported = line.problem?.message;
    if (!isEqual(old, line)) this.#listener.changed();
  }

  #setTyping(typing: Subscriber['typing']): void {
    this.#cancelTyping?.();
    this.#cancelTyping = typing && this.#clock.after(TYPING_LIMIT, () => this.#setTyping(undefined));
    this.typing = typing;
    this.#listener.changed();
  }
}

import type { Config } from '../../model/config.js';
import { isLive, newId, type PastTurn, type Turn } from '../../model/conversation.js';
import { eventsOf, type RunEvent } from '../../model/events.js';
import { createGuard } from '../../model/guard.js';
import { Writer, type Signals } from '../../model/writer.js';
import type { Context } from '../../protocols/protocol.js';
import { withSeparateReplies } from '../catch-up/replies.js';
import { contextOf } from '../net/requests.js';
import { findProtocol } from '../protocols.js';
import type { Journal } from '../store/journal.js';
import { NO_ATTEMPTS } from '../turn/attempts.js';
import type { DeliveryFacts, Effect, Facts, TurnEvent } from '../turn/events.js';
import { arrangeByHistory } from '../turn/history.js';
import { next } from '../turn/next.js';
import type { Environment } from '../wire/environment.js';
import type { Peers } from '../wire/peers.js';
import { takeBackEmptyVersion } from './failed-regeneration.js';
import { endTiming, noteUsage, startTiming } from './timing.js';
import { keepingTitleTrue } from './title.js';
import { rememberWithdrawn } from './withdrawn.js';

/** What a conversation asks of its `Scheduler`. */
export interface Scheduling {
  /** The outbox may have more in it. */
  startDueWork(): void;
  abortDelivery(turn: Turn): void;
}

/** The one writer of a conversation: each event goes through `next`, and its changes into the journal. */
export class Conversation {
  readonly #scheduler: Scheduling;

  constructor(
    readonly env: Environment,
    /** They change when the conversation goes to a user who has signed in. */
    public peers: Peers,
    readonly journal: Journal,
    scheduler: Scheduling,
  ) {
    this.#scheduler = scheduler;
  }

  /** Returns the effects, for a delivery to find its own among them. All others go with the changes' commit. */
  dispatch(turn: Turn, event: TurnEvent, delivery: DeliveryFacts = { attempts: NO_ATTEMPTS }): Effect[] {
    const config = 'config' in event ? event.config : turn.run?.config;
    startTiming(this.journal, turn, this.env.clock.now());
    const { changes, effects } = next(turn, event, this.#facts(config, delivery));
    const wasLive = isLive(turn);
    this.journal.change(turn, changes);
    endTiming(this.journal, turn, this.env.clock.now());
    for (const effect of effects) this.#carryOut(turn, effect);
    if (wasLive && !isLive(turn)) takeBackEmptyVersion(this.journal, turn);
    return effects;
  }

  /** Lets a protocol write to a turn outside of a stream. */
  write<Result>(turn: Turn, config: Config, write: (out: Writer) => Result): Result {
    const out = new Writer(turn, createGuard(config.limits));
    try {
      return write(out);
    } finally {
      this.journal.record(turn, out.changes);
      noteUsage(this.journal, turn, out.changes);
      this.identify(out.signals.conversationId);
      if (out.changes.length) this.dispatch(turn, { type: 'requests-changed' });
      this.announce(eventsOf(turn, out.changes, null));
      this.lookUp(turn, config, out.signals.lookups);
    }
  }

  identify(serverId: string | undefined): void {
    if (serverId) this.journal.setHead({ serverId });
  }

  lookUp(turn: Turn, config: Config, lookups: Signals['lookups'] = []): void {
    for (const lookup of lookups) this.dispatch(turn, { type: 'look-up', ...lookup, config });
    if (lookups.length) this.#scheduler.startDueWork();
  }

  /** Lets a snapshot of the server's decide which turns exist. */
  mergeHistory(listed: PastTurn[], config: Config): void {
    const { journal } = this;
    const history = withSeparateReplies(listed, journal.turns, !!config.routes.live);
    const known = new Map(journal.turns.map((turn) => [turn.id, turn]));
    for (const past of history) {
      const turn = known.get(past.id);
      if (turn) this.dispatch(turn, { type: 'listed', past });
    }
    // Turns from before those that are loaded stay as they are.
    const from = journal.hasOlder ? history.findIndex(({ id }) => known.has(id)) : 0;
    if (from >= 0) journal.arrange(arrangeByHistory(journal.turns, history.slice(from), config, this.env.clock.now()));
    this.#scheduler.startDueWork();
  }

  announce(events: RunEvent[]): void {
    if (this.peers.hasListeners) this.journal.emit(events);
  }

  context(config: Config, turn?: Turn): Context {
    const { head, turns } = this.journal;
    return contextOf(config, head.id, turns, turn, head.serverId);
  }

  #facts(config: Config | undefined, delivery: DeliveryFacts): Facts {
    const { env, journal } = this;
    const protocol = config && findProtocol(env, config);
    return {
      ...delivery,
      now: env.clock.now(),
      newId,
      turns: journal.turns,
      rev: journal.head.rev,
      sendsHistory: !!protocol?.sendsHistory && !protocol.isKeptByServer?.(config!.body),
      decisions: protocol?.decisions ?? 'live',
      origin: env.origin,
      isOnline: this.peers.isOnline,
    };
  }

  #carryOut(turn: Turn, effect: Effect): void {
    const { journal } = this;
    switch (effect.type) {
      case 'abort':
        return this.#scheduler.abortDelivery(turn);
      case 'report':
        return journal.report(effect.problem);
      case 'announce':
        return this.announce(effect.events);
      case 'add':
        return journal.add(effect.turn);
      case 'remove':
        rememberWithdrawn(journal, [turn.id]);
        return keepingTitleTrue(journal, () => journal.drop(turn));
      case 'resend':
        return journal.setHead({ firstResent: Math.min(turn.order, journal.head.firstResent ?? Infinity) });
      case 'move-last':
        return keepingTitleTrue(journal, () => {
          journal.drop(turn);
          journal.add(turn);
        });
    }
  }
}

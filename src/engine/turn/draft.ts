import { apply, draftOf, type Change } from '../../model/change.js';
import type { Config } from '../../model/config.js';
import { isLive, type Action, type Message, type Run, type Turn } from '../../model/conversation.js';
import { eventsOf } from '../../model/events.js';
import { createGuard } from '../../model/guard.js';
import { isEqual } from '../../model/json.js';
import type { Part } from '../../model/parts.js';
import { Writer } from '../../model/writer.js';
import type { Effect, EventOf, Facts, Step, TurnEvent } from './events.js';
import { hasPending, isSameAction } from './outbox.js';

export type Transition<Event = TurnEvent> = (draft: Draft, event: Event) => void;

/** What to do for each event. An event that is not listed changes nothing. */
export type Transitions = { [Type in TurnEvent['type']]?: Transition<EventOf<Type>> };

/** A step in the making. It works on a copy of the turn, so each change sees those before it. */
export class Draft implements Step {
  readonly changes: Change[] = [];
  readonly effects: Effect[] = [];
  readonly turn: Turn;

  constructor(
    turn: Turn,
    readonly facts: Facts,
  ) {
    this.turn = draftOf(turn);
  }

  /** Every state but `settled` has one. */
  get run(): Run {
    return this.turn.run!;
  }

  effect(effect: Effect): void {
    this.effects.push(effect);
  }

  change(change: Change): void {
    apply(this.turn, change);
    this.changes.push(change);
  }

  set(values: Partial<Turn>): void {
    this.change({ op: 'turn', values });
  }

  /** Values that the run has already are left out, since its options and its base can be large. */
  setRun(values: Partial<Run>): void {
    const changed = Object.entries(values).filter(
      ([name, value]) => !isEqual(this.turn.run?.[name as keyof Run], value),
    );
    if (changed.length) this.change({ op: 'run', values: Object.fromEntries(changed) });
  }

  /** As `setRun`, and all other values go. */
  replaceRun(run: Run): void {
    const cleared = Object.fromEntries(Object.keys(this.run).map((name) => [name, undefined]));
    this.setRun({ ...cleared, ...run });
  }

  /** Sets values on the message that stands for the turn. */
  show(values: Partial<Message>): void {
    this.change({ op: this.turn.answer ? 'answer' : 'user', values });
  }

  /** Makes a running answer's status tell whether a person is being asked. */
  refreshStatus(): void {
    const { turn } = this;
    const status = hasPending(turn) ? 'waiting' : 'streaming';
    if (isLive(turn) && turn.answer && turn.answer.status !== status) this.show({ status });
  }

  /** Changes the answer's parts as a protocol would. */
  write(write: (out: Writer) => void, config?: Config): Change[] {
    const out = new Writer(this.turn, config && createGuard(config.limits));
    write(out);
    for (const change of out.changes) this.changes.push(change);
    return out.changes;
  }

  /** Changes one part, and tells the programs that listen. */
  putPart(config: Config, part: Part, unset?: string[]): void {
    const changes = this.write((out) => out.put(part, unset), config);
    this.effect({ type: 'announce', events: eventsOf(this.turn, changes, null) });
  }

  addAction(action: Action): void {
    const { actions = [] } = this.turn;
    if (!actions.some((known) => isSameAction(known, action))) this.set({ actions: [...actions, action] });
  }

  /** Takes the actions that match out of the outbox, and returns them. */
  takeActions(matches: (action: Action) => unknown): Action[] {
    const { actions = [] } = this.turn;
    const left = actions.filter((action) => !matches(action));
    if (left.length < actions.length) this.set({ actions: left.length ? left : undefined });
    return actions.filter(matches);
  }
}

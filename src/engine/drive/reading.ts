import { draftOf, type Change } from '../../model/change.js';
import { limitError } from '../../model/config.js';
import type { LiveTurn, Turn } from '../../model/conversation.js';
import { eventsOf } from '../../model/events.js';
import { createGuard } from '../../model/guard.js';
import { isDeeperThan, parseJson, type Json, type JsonObject } from '../../model/json.js';
import { isRequest, textOf, type Part } from '../../model/parts.js';
import { AgentChatError, toProblem } from '../../model/problem.js';
import { withDataApart } from '../../model/sent-data.js';
import { Writer, type Signals } from '../../model/writer.js';
import type { Frame, Protocol } from '../../protocols/protocol.js';
import { endsAtDecision, hasCaughtUp, hiddenCopyOf, reveal } from '../stream/catch-up.js';
import { Cursor } from '../stream/cursor.js';
import { MismatchDetector } from '../stream/mismatch.js';
import type { RawFrame } from '../stream/splitter.js';
import type { Gain } from '../turn/attempts.js';
import { turnsBefore } from '../turn/earlier-turns.js';
import type { Outcome } from '../turn/events.js';
import { markCalls } from './call-marks.js';
import type { Conversation } from './conversation.js';
import { noteReconnect, noteText, noteUsage } from './timing.js';

type Ended = Outcome & { type: 'ended' };

export interface ReadingListener {
  /** This stream is about to change the turn. */
  claim(): void;
  /** A frame was applied. */
  took(gain: Gain): void;
}

function gainOf(changes: Change[]): Gain {
  if (changes.some(({ op }) => op === 'put' || op === 'append' || op === 'remove')) return 'progress';
  return changes.some(({ op }) => op === 'answer') ? 'life' : 'nothing';
}

function mayChangeRequests(change: Change): boolean {
  return change.op === 'remove' || (change.op === 'put' && isRequest(change.part as Part));
}

function behind(turn: Turn, replayed: Turn): Outcome {
  const shortestWhole = Math.max(textOf(turn.answer?.parts).length, textOf(replayed.answer?.parts).length + 1);
  return { type: 'cut', shortestWhole };
}

/** Applies one stream's frames to a turn. Its methods give an outcome once the stream has said all that matters. */
export class Reading {
  readonly cursor: Cursor;
  readonly #conversation: Conversation;
  readonly #turn: LiveTurn;
  readonly #protocol: Protocol;
  readonly #isResumed: boolean;
  readonly #listener: ReadingListener;
  readonly #previous: JsonObject;
  readonly #guard: ReturnType<typeof createGuard>;
  readonly #mismatch: MismatchDetector;
  readonly #isFirstStream: boolean;
  #isShown: boolean;
  #hidden?: Turn;
  /** Those that were asked for out of sight wait until the stream is shown. */
  readonly #lookups: NonNullable<Signals['lookups']> = [];

  constructor(
    conversation: Conversation,
    turn: LiveTurn,
    protocol: Protocol,
    { isResumed, isSocket }: { isResumed: boolean; isSocket?: boolean },
    listener: ReadingListener,
  ) {
    const { journal, env } = conversation;
    this.cursor = new Cursor(turn.run, protocol, isResumed, isSocket);
    this.#conversation = conversation;
    this.#turn = turn;
    this.#protocol = protocol;
    this.#isResumed = isResumed;
    this.#listener = listener;
    this.#isShown = !isResumed;
    this.#isFirstStream = !turn.run.frames;
    this.#previous = turnsBefore(journal.turns, turn).findLast(({ user, answer }) => user && answer)?.state ?? {};
    this.#guard = createGuard(turn.run.config.limits);
    const others = [...(env.signatures ?? []), ...env.protocols()];
    this.#mismatch = new MismatchDetector(protocol, others, (problem) => journal.report(problem));
  }

  frame(raw: RawFrame): Outcome | undefined {
    const turn = this.#turn;
    const protocol = this.#protocol;
    const { data: text, event, id, source, isText } = raw;
    // With no data and no name, a frame can only move the cursor.
    if (!text && !event && !this.cursor.keepsIds) return undefined;
    if (!this.cursor.admit(raw)) return undefined;
    const { limits } = turn.run.config;
    const parsed = isText ? text : parseJson(text ?? '');
    const data = parsed === undefined ? (text ?? '') : parsed;
    if (isDeeperThan(data, limits.depth)) throw limitError('The nesting of JSON', 'depth', limits);
    const about = { messageId: turn.id, resumed: this.#isResumed, previous: this.#previous, shown: turn.state };
    const frame = { data, event, id, source, ...about };
    // Its id may have been cut off, and then the resume would bring it again.
    if (raw.isUnfinished && this.cursor.keepsIds && !this.#wouldEnd(frame)) return undefined;
    const { signals, changes: decoded } = this.#decode((out) => {
      if (text === undefined) return;
      const isReadable = parsed !== undefined || !text || text === '[DONE]' || protocol.acceptsText?.(text, event);
      if (isReadable) protocol.decode(frame, out);
      else out.skip('it is not valid JSON');
    });
    if (signals.gone) return { type: 'gone' };
    const hidden = this.#hidden;
    if (hidden && endsAtDecision(turn, hidden, protocol)) return signals.ending && behind(turn, hidden);
    if (hidden && !signals.ending && !hasCaughtUp(turn, hidden, protocol, this.cursor.count)) return undefined;

    this.#listener.claim();
    const changes = hidden ? this.#reveal(hidden) : decoded;
    this.#conversation.journal.change(turn, this.cursor.advance(turn.run, raw));
    this.#followUp(changes, signals);
    this.#noteGain(gainOf(changes));
    if (text || changes.length) this.#announce(changes, signals, data);

    const isSampled = !!text && this.#mismatch.note(data, event, signals);
    const { ending, trailing } = signals;
    if (!ending) return isSampled ? this.#wrongProtocol(false) : undefined;
    const outcome: Ended | undefined = trailing
      ? undefined
      : (this.#wrongProtocol(true) ?? { type: 'ended', ending, raw: data });
    // The cursor has passed the ending, so that must be in the same commit.
    this.#conversation.dispatch(turn, { type: 'trailing', ending: outcome?.ending ?? ending });
    return outcome;
  }

  /** The stream closed cleanly, or a socket with this code. That is the ending of some protocols. */
  closed(code?: number): Outcome {
    const { signals, changes } = this.#decode((out) => this.#protocol.closed?.(out, this.#isResumed, code));
    const { ending, gone } = signals;
    if (gone) return { type: 'gone' };
    const hidden = this.#hidden;
    if (hidden && endsAtDecision(this.#turn, hidden, this.#protocol)) return behind(this.#turn, hidden);
    if (!hidden) {
      this.#followUp(changes, signals);
    } else if (ending) {
      this.#listener.claim();
      this.#followUp(this.#reveal(hidden), signals);
    }
    return this.#wrongProtocol(true) ?? (ending ? { type: 'ended', ending } : { type: 'cut' });
  }

  /** Whether the run ends with this frame, or with the close after it. It is tried on a copy of the turn. */
  #wouldEnd(frame: Frame): boolean {
    const out = new Writer(draftOf(this.#hidden ?? this.#turn));
    try {
      this.#protocol.decode(frame, out);
      this.#protocol.closed?.(out, this.#isResumed);
    } catch {
      // If the frame is whole, the resume brings it again, and its fault is reported then.
    }
    return !!out.signals.ending;
  }

  #decode(decode: (out: Writer) => void): Writer {
    const turn = this.#turn;
    if (!this.#isShown) this.#hidden ??= hiddenCopyOf(turn, this.#protocol);
    const out = new Writer(this.#hidden ?? turn, this.#guard);
    try {
      decode(out);
      markCalls(out, this.#protocol, turn.run.config);
    } catch (error) {
      // A limit ends the run. Anything else that a decoder throws costs one frame.
      if (error instanceof AgentChatError) out.end('failed', toProblem(error));
      else out.skip(toProblem(error).message);
    }
    this.#reportBesideAnswer(out.signals);
    if (this.#isShown) this.#conversation.journal.record(turn, out.changes);
    if (!out.signals.gone) this.#conversation.identify(out.signals.conversationId);
    this.#lookups.push(...(out.signals.lookups ?? []));
    return out;
  }

  /** An answer that is done has no error of its own, so only the host hears of one that came with its ending. */
  #reportBesideAnswer(signals: Signals): void {
    const { status, error } = signals.ending ?? {};
    if (status !== 'done' || !error) return;
    this.#conversation.journal.report(error);
    signals.ending = { status };
  }

  #reveal(hidden: Turn): Change[] {
    const conversation = this.#conversation;
    const turn = this.#turn;
    // A run that can be joined shows that its request has arrived.
    conversation.dispatch(turn, { type: 'accepted' });
    const changes = reveal(turn, hidden);
    conversation.journal.record(turn, changes);
    conversation.journal.change(turn, [{ op: 'turn', values: { state: hidden.state } }]);
    noteReconnect(conversation.journal, turn);
    this.#isShown = true;
    this.#hidden = undefined;
    return changes;
  }

  #followUp(changes: Change[], { history }: Signals): void {
    const conversation = this.#conversation;
    const turn = this.#turn;
    const { config } = turn.run;
    noteText(conversation.journal, turn, conversation.env.clock.now());
    noteUsage(conversation.journal, turn, changes);
    if (changes.some(mayChangeRequests)) conversation.dispatch(turn, { type: 'requests-changed' });
    if (history) conversation.mergeHistory(history.map(withDataApart), config);
    conversation.lookUp(turn, config, this.#lookups.splice(0));
  }

  #noteGain(gain: Gain): void {
    this.#listener.took(gain);
    this.#conversation.journal.setHead({ phase: 'streaming' });
    // `next` copies the turn, which would be too much for every frame.
    const { retried, setback } = this.#turn.run;
    if (gain === 'progress' && (retried || setback)) this.#conversation.dispatch(this.#turn, { type: 'progressed' });
  }

  #announce(changes: Change[], { ending, trailing }: Signals, raw: Json): void {
    const conversation = this.#conversation;
    if (!conversation.peers.hasListeners) return;
    const events = eventsOf(this.#turn, changes, raw);
    // The last frame's payload goes with the `end` event.
    const isLast = ending && !trailing;
    if (!events.length && !isLast) events.push({ type: 'other', messageId: this.#turn.id, raw });
    conversation.announce(events);
  }

  #wrongProtocol(isFinal: boolean): Ended | undefined {
    const error = this.#mismatch.verdict(this.#turn.answer?.parts ?? [], isFinal);
    return error && this.#isFirstStream ? { type: 'ended', ending: { status: 'failed', error } } : undefined;
  }
}

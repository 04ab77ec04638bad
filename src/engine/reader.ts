import type { EventSourceMessage } from 'eventsource-parser';
import { draftOf, type Change } from '../model/change.js';
import { limitError } from '../model/config.js';
import { newAnswer, type Ending, type Turn } from '../model/conversation.js';
import { eventsOf } from '../model/events.js';
import { isDeeperThan, isEqual, parseJson, type Json, type JsonObject } from '../model/json.js';
import { isRequest, textOf, type Part } from '../model/parts.js';
import { AgentChatError, toProblem } from '../model/problem.js';
import { Writer, type Signals } from '../model/writer.js';
import type { Protocol } from '../protocols/protocol.js';
import { turnsBefore } from './context.js';
import { Fit } from './fit.js';
import { createGuard } from './guard.js';
import { mergeHistory } from './history.js';
import type { Session } from './session.js';
import { accept, addAction, keepDecision, refreshStatus, setRun, startsAfresh } from './turns.js';
import type { LiveTurn } from './work.js';

/** How a stream ended for its turn. */
export type Verdict = { type: 'ended'; ending: Ending; raw?: Json } | { type: 'gone' };

export interface ReaderHost {
  /** This stream is about to change the turn. */
  claim(): void;
  /** A frame was taken. `isProgress` if it changed the answer, `isAlive` if it at least showed that the run lives. */
  took(isProgress: boolean, isAlive: boolean): void;
}

const isPartChange = ({ op }: Change): boolean => op === 'put' || op === 'append' || op === 'remove';

/** Applies one stream's frames to a turn. A resumed stream works on a hidden copy until it has caught up. */
export class Reader {
  /** How many frames this stream has had, repeats included. */
  count = 0;
  readonly #session: Session;
  readonly #turn: LiveTurn;
  readonly #protocol: Protocol;
  readonly #resumed: boolean;
  readonly #host: ReaderHost;
  readonly #previous: JsonObject;
  readonly #guard: ReturnType<typeof createGuard>;
  readonly #fit: Fit;
  readonly #isFirst: boolean;
  readonly #keepsIds: boolean;
  /** The ids that were applied before this stream began, and how many frames without one to pass over. */
  readonly #applied?: { ids: Set<string>; cursor?: string; sinceCursor: number; toSkip: number };
  #hidden?: Turn;
  #isShown: boolean;
  #lookups: NonNullable<Signals['lookups']> = [];

  constructor(session: Session, turn: LiveTurn, protocol: Protocol, resumed: boolean, host: ReaderHost) {
    const { config, seen, cursor, sinceCursor = 0, frames } = turn.run;
    this.#session = session;
    this.#turn = turn;
    this.#protocol = protocol;
    this.#resumed = resumed;
    this.#host = host;
    this.#isShown = !resumed;
    this.#isFirst = !frames;
    this.#keepsIds = protocol.resumes === 'cursor' && !!(protocol.resume ?? config.routes.resume);
    this.#previous = turnsBefore(session.journal.turns, turn).findLast(({ answer }) => answer)?.state ?? {};
    this.#guard = createGuard(config.limits);
    this.#fit = new Fit(protocol, session.env.protocols(), (problem) => session.journal.report(problem));
    if (resumed && this.#keepsIds && turn.run.step === 'open') {
      this.#applied = { ids: new Set(seen), cursor, sinceCursor, toSkip: sinceCursor };
    }
  }

  frame({ data: text, event, id }: EventSourceMessage): Verdict | undefined {
    this.count++;
    if (this.#isRepeat(id)) return undefined;
    const { limits } = this.#turn.run.config;
    const parsed = parseJson(text);
    const data = parsed === undefined ? text : parsed;
    if (isDeeperThan(data, limits.depth)) throw limitError('The nesting of JSON', 'depth', limits);
    const frame = { data, event, id, messageId: this.#turn.id, resumed: this.#resumed, previous: this.#previous };
    return this.#write(data, { event, id }, (out) => {
      if (parsed !== undefined || text === '[DONE]' || this.#protocol.acceptsText?.(text, event)) {
        this.#protocol.decode(frame, out);
      } else out.skip('it is not valid JSON');
    });
  }

  /** The stream closed cleanly. Without a verdict, the run was cut short. */
  closed(): Verdict | undefined {
    const verdict = this.#write(null, undefined, (out) => this.#protocol.closed?.(out, this.#resumed));
    return verdict ?? this.#misfit(true);
  }

  #isRepeat(id: string | undefined): boolean {
    const applied = this.#applied;
    if (!applied) return false;
    if (!id) return applied.toSkip-- > 0;
    const isRepeat = applied.ids.has(id);
    applied.toSkip = !isRepeat ? 0 : id === applied.cursor ? applied.sinceCursor : Infinity;
    return isRepeat;
  }

  #write(
    raw: Json,
    frame: { event?: string; id?: string } | undefined,
    decode: (out: Writer) => void,
  ): Verdict | undefined {
    const turn = this.#turn;
    const target = this.#isShown ? turn : (this.#hidden ??= this.#hiddenCopy());
    let out = new Writer(target, this.#guard);
    const { signals } = out;
    try {
      decode(out);
    } catch (error) {
      if (!(error instanceof AgentChatError)) out.skip(toProblem(error).message);
      else out.end('failed', toProblem(error));
    }
    if (this.#isShown) this.#session.journal.record(turn, out.changes);
    if (signals.gone) return { type: 'gone' };
    this.#lookups.push(...(signals.lookups ?? []));
    if (!this.#isShown) {
      if (!signals.ending && !(frame && this.#hasCaughtUp(target))) return undefined;
      this.#host.claim();
      out = this.#reveal(target);
    } else if (frame) this.#host.claim();
    if (frame) this.#advance(frame.id);
    this.#publish(out.changes, signals, raw, !!frame);
    const isSampled = frame && this.#fit.note(raw, frame.event, signals);
    if (!signals.ending) return isSampled ? this.#misfit(false) : undefined;
    if (signals.trailing && frame) return void setRun(this.#session.journal, turn, { ending: signals.ending });
    return this.#misfit(true) ?? { type: 'ended', ending: signals.ending, raw };
  }

  #misfit(isFinal: boolean): Verdict | undefined {
    const error = this.#fit.verdict(this.#turn.answer?.parts ?? [], isFinal);
    return error && this.#isFirst ? { type: 'ended', ending: { status: 'failed', error } } : undefined;
  }

  #hiddenCopy(): Turn {
    const turn = this.#turn;
    if (this.#protocol.resumes !== 'replay' && !startsAfresh(turn)) return draftOf(turn);
    const { parts = [], state = {} } = turn.run.base ?? {};
    return { ...turn, state, answer: { ...newAnswer(turn.id, 0), parts: [...parts] } };
  }

  #hasCaughtUp(hidden: Turn): boolean {
    const turn = this.#turn;
    if (this.#protocol.resumes !== 'replay' || turn.run.step !== 'open') return true;
    const hasAllFrames = this.count >= (turn.run.frames ?? 0);
    // A replay can have fewer frames than the live stream had, so now and then the text decides.
    if (!hasAllFrames && this.count % 16) return false;
    const [shown, rebuilt] = [textOf(turn.answer?.parts), textOf(hidden.answer?.parts)];
    return hasAllFrames
      ? rebuilt.length >= shown.length
      : !!shown && rebuilt.length > shown.length && rebuilt.startsWith(shown);
  }

  /** Shows the hidden copy, by its differences from what is shown. */
  #reveal(hidden: Turn): Writer {
    const { journal, env } = this.#session;
    const turn = this.#turn;
    if (turn.run.step !== 'open') accept(journal, turn, env.clock.now());
    const { parts, usage, heartbeatAt } = hidden.answer!;
    const out = new Writer(turn);
    out.replace(parts.map((part) => keepDecision(turn, part)));
    if (usage && !isEqual(usage, turn.answer!.usage)) out.usage(usage);
    if (heartbeatAt) out.heartbeat(heartbeatAt);
    journal.record(turn, out.changes);
    journal.change(turn, { op: 'turn', values: { state: hidden.state } });
    this.#isShown = true;
    this.#hidden = undefined;
    return out;
  }

  #advance(id: string | undefined): void {
    const { journal } = this.#session;
    const turn = this.#turn;
    const { frames = 0, sinceCursor = 0 } = turn.run;
    const isReplay = this.#resumed && this.#protocol.resumes === 'replay';
    const position = id ? { cursor: id, sinceCursor: 0 } : { sinceCursor: sinceCursor + 1 };
    setRun(journal, turn, { frames: isReplay ? this.count : frames + 1, ...position });
    if (id && this.#keepsIds) journal.change(turn, { op: 'seen', ids: [id] });
  }

  #publish(changes: Change[], signals: Signals, raw: Json, isFrame: boolean): void {
    const { journal, env, scope } = this.#session;
    const turn = this.#turn;
    const { config } = turn.run;
    const asks = (change: Change): boolean =>
      change.op === 'remove' || (change.op === 'put' && isRequest(change.part as Part));
    if (changes.some(asks)) refreshStatus(journal, turn);
    const lookups = this.#lookups.splice(0);
    for (const lookup of lookups) addAction(journal, turn, { type: 'lookup', ...lookup, config });
    if (signals.history) mergeHistory(journal, signals.history, config, env.clock.now());
    if (lookups.length || signals.history) this.#session.pump();
    if (!isFrame) return;
    this.#host.took(
      changes.some(isPartChange),
      changes.some(({ op }) => op === 'answer'),
    );
    if (!scope.hasListeners) return;
    const events = eventsOf(turn, changes, raw);
    const isEnd = signals.ending && !signals.trailing;
    journal.emit(events.length || isEnd ? events : [{ type: 'other', messageId: turn.id, raw }]);
  }
}

import { apply, findPart, type Change } from './change.js';
import type { Ending, FinalStatus, PastTurn, Turn } from './conversation.js';
import { diffParts } from './diff.js';
import { defined, isEqual, type Json, type JsonObject } from './json.js';
import { isCall, textOf, type Part, type PartOf, type PartPatch, type Usage } from './parts.js';
import type { Problem } from './problem.js';

/** What a frame says besides its changes. The engine acts on these. */
export interface Signals {
  ending?: Ending;
  /** The stream may still carry trailing frames after `ending`. */
  trailing?: boolean;
  /** The stream is not about this turn. */
  gone?: boolean;
  /** The frame does not look like this protocol. */
  foreign?: boolean;
  /** Why the frame was skipped. */
  skipped?: string;
  history?: PastTurn[];
  /** The server's id of the conversation. */
  conversationId?: string;
  lookups?: { name: string; id?: string }[];
}

/** What a protocol writes one frame's meaning to. Each call takes effect at once, so later calls see it. */
export class Writer<State extends object = JsonObject> {
  /** @internal */
  readonly changes: Change[] = [];
  /** @internal */
  readonly signals: Signals = {};
  readonly #turn: Turn;
  readonly #guard?: (turn: Turn, change: Change) => void;

  /** @internal */
  constructor(turn: Turn, guard?: (turn: Turn, change: Change) => void) {
    this.#turn = turn;
    this.#guard = guard;
  }

  /** The answer so far. */
  get parts(): readonly Part[] {
    return this.#turn.answer?.parts ?? [];
  }

  /** What `remember` has kept. It is stored with the turn, so a decoder needs no memory of its own. */
  get state(): Readonly<Partial<State>> {
    return this.#turn.state as Partial<State>;
  }

  /** Merges JSON values into `state`. */
  remember(values: Partial<State>): void {
    const differs = Object.entries(values).some(([key, value]) => !isEqual(this.#turn.state[key], value));
    if (differs) this.#write({ op: 'state', values: values as JsonObject });
  }

  /** Notes the id that the server gave the answer, which becomes the message's `serverId`. */
  identify(serverId: string | undefined): void {
    if (serverId && serverId !== this.#turn.state.serverId) this.#write({ op: 'state', values: { serverId } });
  }

  /** Notes the id that the server gave the conversation. Later requests get it as `serverConversationId`. */
  identifyConversation(serverId: string | undefined): void {
    if (serverId) this.signals.conversationId = serverId;
  }

  /** The part with this id, if it has one of these types. */
  find<Type extends Part['type']>(id: string | undefined, ...types: Type[]): PartOf<Type> | undefined {
    const part = findPart(this.parts, id);
    return part && types.includes(part.type as Type) ? (part as PartOf<Type>) : undefined;
  }

  /** An unused part id, the same however often the stream is replayed. */
  nextId(prefix: string): string {
    let count = this.parts.length;
    while (findPart(this.parts, `${prefix}:${count}`)) count++;
    return `${prefix}:${count}`;
  }

  /** Adds to the answer: to the part with this id, else to the last part if that is text, else to a new one. */
  text(delta: string, id?: string): void {
    this.#prose('text', delta, id);
  }

  /** As `text`, for reasoning. */
  reasoning(delta: string, id?: string): void {
    this.#prose('reasoning', delta, id);
  }

  /** Adds a part, or merges into the part that has its id. `undefined` fields stay as they are; `unset` removes fields. */
  put(part: Part, unset?: string[]): void {
    const old = findPart(this.parts, part.id);
    // An id that the wire reuses for another kind of part must not leave a mix of the two.
    if (old && old.type !== part.type && !(isCall(old) && isCall(part))) this.remove(part.id);
    this.#merge(part, unset);
  }

  /** As `put`, with only some fields, and without effect if there is no such part. */
  update(patch: PartPatch, unset?: string[]): void {
    if (this.find(patch.id, patch.type)) this.#merge(patch, unset);
  }

  /** Lengthens a string or a list in an existing part. */
  append(id: string, field: 'text' | 'reasoning' | 'inputText' | 'partial' | 'rows', value: string | Json[]): void {
    const part = findPart(this.parts, id);
    if (part && value.length) this.#write({ op: 'append', id, type: part.type, field, value });
  }

  remove(id: string): void {
    if (findPart(this.parts, id)) this.#write({ op: 'remove', id });
  }

  /** Makes the answer these parts. Only the differences are stored. */
  replace(parts: readonly Part[]): void {
    for (const change of diffParts(this.parts, parts.map(defined))) this.#write(change);
  }

  /**
   * Makes the text parts add up to `text`, and leaves the other parts where they are.
   * Unless it is `final`, a text that is only the start of what is shown is ignored.
   */
  setText(text: string, final = false): void {
    const shown = textOf(this.parts);
    if (shown === text || (!final && shown.startsWith(text))) return;
    let rest = text;
    for (const part of this.parts.filter((part) => part.type === 'text')) {
      if (rest.startsWith(part.text)) rest = rest.slice(part.text.length);
      else this.remove(part.id);
    }
    this.text(rest);
  }

  /** Takes over a stored copy of the answer, and keeps the parts that only the live stream showed. */
  adopt(parts: readonly Part[], final: boolean): void {
    let text = '';
    for (const part of parts) {
      if (part.type === 'text') text += part.text;
      else if (part.type !== 'reasoning' || !this.parts.some(({ type }) => type === 'reasoning')) {
        this.setText(text);
        this.put(part);
      }
    }
    this.setText(text, final);
  }

  /** Merges into the answer's usage. */
  usage(values: Usage): void {
    const old = this.#turn.answer?.usage;
    const details = (old?.details ?? values.details) && { ...old?.details, ...values.details };
    this.#write({ op: 'answer', values: { usage: { ...old, ...defined({ ...values, details }) } } });
  }

  /** The server says that the run was alive at this time, in milliseconds since the epoch. */
  heartbeat(at: number): void {
    if (at !== this.#turn.answer?.heartbeatAt) this.#write({ op: 'answer', values: { heartbeatAt: at } });
  }

  /** The protocol's own ending. Nothing after it is read. */
  end(status: FinalStatus = 'done', error?: Problem): void {
    this.signals.ending = defined({ status, error });
    this.signals.trailing = false;
  }

  /** The run is over, but more frames may follow. It ends when the stream closes or falls silent. */
  endAfterTrailing(status: FinalStatus = 'done', error?: Problem): void {
    this.end(status, error);
    this.signals.trailing = true;
  }

  /** Takes back `endAfterTrailing`: the stream goes on. */
  reopen(): void {
    if (this.#turn.run?.ending) this.#write({ op: 'run', values: { ending: undefined } });
  }

  /** The agent reported an error that ends the run. */
  fail(message: string): void {
    this.end('failed', { code: 'agent', message });
  }

  /** This resumed stream is about another turn, or the server does not know this one. */
  gone(): void {
    this.signals.gone = true;
  }

  /** The frame has the wrong shape. It is reported, and the run goes on. */
  skip(reason: string): void {
    this.signals.skipped = reason;
  }

  /** Keeps an event that the protocol does not know, as a data part that only `operations` shows. */
  unknown(name: string, data: Json): void {
    this.signals.foreign = true;
    this.put({ id: this.nextId('data'), type: 'data', name, data, internal: true });
  }

  /** The server's whole conversation, this turn included. It decides which other turns exist. */
  history(turns: PastTurn[]): void {
    this.signals.history = turns;
  }

  /** Puts a request in the outbox, to be built by the protocol's `lookup`. */
  lookup(name: string, id?: string): void {
    (this.signals.lookups ??= []).push({ name, id });
  }

  #prose(type: 'text' | 'reasoning', value: string, id?: string): void {
    if (!value) return;
    const last = this.parts.at(-1);
    id ??= last?.type === type ? last.id : this.nextId(type);
    if (!this.find(id, type)) this.remove(id);
    this.#write({ op: 'append', id, type, field: 'text', value });
  }

  #merge(patch: PartPatch, unset: string[] = []): void {
    const old = findPart(this.parts, patch.id) as JsonObject | undefined;
    const differing = Object.entries(defined(patch)).filter(([field, value]) => !isEqual(old?.[field], value));
    const removed = unset.filter((field) => old && field in old);
    if (!differing.length && !removed.length) return;
    const part = { id: patch.id, type: patch.type, ...Object.fromEntries(differing) } as PartPatch;
    this.#write(removed.length ? { op: 'put', part, unset: removed } : { op: 'put', part });
  }

  #write(change: Change): void {
    this.#guard?.(this.#turn, change);
    apply(this.#turn, change);
    this.changes.push(change);
  }
}

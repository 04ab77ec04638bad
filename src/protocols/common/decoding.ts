import { newAnswer, type PastTurn } from '../../model/conversation.js';
import { longIntegerIn } from '../../model/digits.js';
import { indexed } from '../../model/indexed.js';
import { isObject, parseJson, type Json, type JsonObject } from '../../model/json.js';
import { errorOf } from '../../model/page-calls.js';
import { isCall, isPending, type ApprovalPart, type CallPart, type Part } from '../../model/parts.js';
import { Writer } from '../../model/writer.js';
import type { Frame, Protocol } from '../protocol.js';
import { Replies } from './replies.js';
import { withoutStandIn } from './stand-ins.js';
import { idOf, string, time } from './wire.js';

export interface Fit {
  /** True after a frame that is typical of the protocol. False if a strange frame came before any such. */
  fits?: boolean;
}

/** Why an event was not taken: its type is not known, or its fields are wrong. */
export type Refusal = 'unknown' | 'malformed' | void;

interface Events<State extends object> {
  typical(data: JsonObject, event?: string): boolean;
  read(data: JsonObject, out: Writer<State>, frame: Frame<State>): Refusal;
  /** What `[DONE]` means, where the protocol has it. */
  done?(out: Writer<State>): void;
}

/**
 * A decoder of frames that are JSON objects. Protocols share `finish`, `error`, `data-*` and `[DONE]`, so in a stream
 * that began strangely these count only after a typical frame. Otherwise a wrong `protocol` would give empty answers.
 */
export function decoder<State extends Fit>(events: Events<State>): Pick<Protocol<State>, 'decode' | 'recognizes'> {
  return {
    recognizes: (data, event) => isObject(data) && events.typical(data, event),
    decode(frame, out) {
      const { data, event } = frame;
      const { fits } = out.state;
      // An event with no data is at most a sign of life.
      if (data === '') return;
      if (data === '[DONE]' && fits !== false) return events.done?.(out);
      if (!isObject(data)) return out.skip('It is not a JSON object.');
      const typical = fits || events.typical(data, event);
      const refusal = typical || fits !== false ? events.read(data, out, frame) : 'unknown';
      const name = string(data.type, event);
      if (refusal === 'unknown' && name) out.unknown(name, data);
      else if (refusal) out.skip(`Its fields are not those of ${name ? `the event "${name}"` : 'any event'}.`);
      // A stream that is not about this turn must leave no trace.
      if (!fits && !out.signals.gone && (typical || refusal === 'unknown')) {
        out.remember({ fits: typical } as Partial<State>);
      }
    },
  };
}

/** A writer for any protocol's state. */
export type Out = Omit<Writer, 'state' | 'remember'>;

/** A writer of an answer that belongs to no run, to read stored messages with. */
export function scratch<State extends object>(): Writer<State> {
  return new Writer<State>({ id: '', order: 0, state: {}, answer: newAnswer('', 0) });
}

/** Groups a flat list of messages into turns. An answer belongs to the user's message before it. */
export function turnsOf<State extends object>(
  messages: JsonObject[],
  write: (message: JsonObject, out: Writer<State>) => void,
): PastTurn[] {
  const turns: PastTurn[] = [];
  const repliesOf = new Map<PastTurn, Replies<State>>();
  let answer: Writer<State> | undefined;
  for (const [index, message] of indexed(messages)) {
    const isUser = message.role === 'user';
    if (!isUser && message.role !== 'assistant' && message.role !== 'agent') continue;
    const id = idOf(message.message_id, message.id) ?? `turn-${index}`;
    if (isUser || !turns.length) {
      turns.push({ id, createdAt: time(message.timestamp ?? message.createdAt) });
      repliesOf.set(turns.at(-1)!, new Replies<State>(scratch));
      answer = undefined;
    }
    const out = isUser ? scratch<State>() : (answer ??= scratch());
    write(message, out);
    Object.assign(turns.at(-1)!, isUser ? { user: out.parts } : { answer: out.parts, state: out.state });
    if (isUser) continue;
    // AgentFlow gives an answer the id of its question.
    const ownId = id === turns.at(-1)!.id && turns.at(-1)!.user ? `${id}-${index}` : id;
    write(message, repliesOf.get(turns.at(-1)!)!.writerFor(ownId, message));
  }
  return turns.map((turn) => withoutStandIn({ ...turn, replies: repliesOf.get(turn)!.all }));
}

/** Has the engine join the last turn of a loaded conversation if that has no answer yet, or waits for a person. */
export function withOpenEnd(turns: PastTurn[], { messageId }: { messageId: string }): PastTurn[] {
  const last = turns.at(-1);
  if (last && !messageId && (last.answer?.some(isPending) ?? true)) last.status = 'streaming';
  return turns;
}

const LOOK_BACK = 64;

/** Whether text may flow on past this part. A split would break the Markdown around something that may be hidden. */
export function isAside(part: Part): boolean {
  return part.type === 'note' || part.type === 'source' || (part.type === 'data' && !!part.internal);
}

/** Adds a delta that has no id to the text or reasoning that it continues. */
export function writeProse(out: Out, type: 'text' | 'reasoning', delta = ''): void {
  const last = out.parts.slice(-LOOK_BACK).findLast((part) => !isAside(part));
  out[type](delta, last?.type === type ? last.id : undefined);
}

/** A call's part has the wire's id. Any other part has `kind:id`, since one wire id can name a call and its approval. */
export function wireId({ id }: { id: string }): string {
  return id.slice(id.indexOf(':') + 1);
}

export function findCall(out: Out, id: string | undefined): CallPart | undefined {
  return out.find(id, 'tool', 'agent');
}

/** The newest running call of this name. */
export function openCall(out: Out, name: string | undefined, type: CallPart['type']): CallPart | undefined {
  return out.parts.findLast(
    (part): part is CallPart => isCall(part) && part.type === type && part.name === name && part.status === 'running',
  );
}

/** The text that `input` was parsed from, if that changed one of its numbers. */
export function exactText(input: Json | undefined, text: Json | undefined): string | undefined {
  return typeof input === 'object' && typeof text === 'string' && longIntegerIn(text) ? text : undefined;
}

/** A page call's arguments, to go back to a model that takes only an object. */
export function argumentsOf({ input, exactInput }: CallPart): string {
  return isObject(input) ? (exactInput ?? JSON.stringify(input)) : '{}';
}

/** Adds a running call, or merges into the one with this id. What is final replaces what was partial. */
export function putCall(out: Out, id: string, values: Partial<CallPart>): void {
  const old = findCall(out, id);
  const { type = old?.type ?? 'tool', name = old?.name ?? type, status = old?.status ?? 'running' } = values;
  const meta = values.meta && { ...old?.meta, ...values.meta };
  const replaced = [values.input !== undefined && 'inputText', values.output !== undefined && 'partial'];
  const exactInput = values.exactInput ?? exactText(values.input, old?.inputText);
  out.put(
    { ...values, id, type, name, status, meta, exactInput },
    replaced.filter((field) => field !== false),
  );
}

/** Turns a call's streamed arguments into its `input`. */
export function closeInput(out: Out, id: string | undefined): void {
  const call = findCall(out, id);
  if (call?.inputText) putCall(out, call.id, { input: parseJson(call.inputText) ?? call.inputText });
}

/** For servers that report the progress of calls whose end they never report. */
export function finishCalls(out: Out, matches: (call: CallPart) => unknown = () => true): void {
  for (const part of out.parts) {
    if (isCall(part) && part.status === 'running' && matches(part)) putCall(out, part.id, { status: 'done' });
  }
}

/** Adds a pending approval, or merges into the one with this wire id. A decision already made stays. */
export function putApproval(out: Out, key: string, values: Partial<ApprovalPart>): void {
  const id = `approval:${key}`;
  const old = out.find(id, 'approval');
  const call = findCall(out, values.callId);
  out.put(
    {
      ...values,
      id,
      type: 'approval',
      status: values.status ?? old?.status ?? 'pending',
      name: values.name ?? old?.name ?? call?.name ?? 'tool',
      input: values.input ?? old?.input ?? call?.input,
    },
    values.status && ['error', 'problem'],
  );
}

/** Keeps something that only `operations` or a renderer shows. */
export function putInternal(out: Out, name: string, data: Json = null, id = out.nextId('data')): void {
  out.put({ id, type: 'data', name, data, internal: true });
}

/** A result may follow a refusal, to tell the model of it. The call stays denied. */
export function wasDenied(out: Out, callId: string): boolean {
  const isRefusal = (part: Part): boolean =>
    part.type === 'approval' && part.callId === callId && part.status === 'denied';
  return findCall(out, callId)?.status === 'denied' || out.parts.some(isRefusal);
}

export const UNFINISHED = 'The call was not completed.';

/** A call's outcome as text, for an API that has no field for an error. */
export function resultText(call: CallPart): string {
  const { status, output } = call;
  const error = errorOf(call);
  if (error !== undefined) return `Error: ${error}`;
  return status === 'done' ? (typeof output === 'string' ? output : JSON.stringify(output ?? null)) : UNFINISHED;
}

/** The page's context, for an API that takes it only as an instruction. */
export function contextText(context: Json): string {
  return `Context from the page that the person is on:\n${typeof context === 'string' ? context : JSON.stringify(context)}`;
}

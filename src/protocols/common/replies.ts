import type { PastReply } from '../../model/conversation.js';
import type { JsonObject } from '../../model/json.js';
import { isCall } from '../../model/parts.js';
import { toAuthor } from '../../model/unasked.js';
import type { Writer } from '../../model/writer.js';
import { object, time } from './wire.js';

/**
 * The messages that follow one question in a server's history, each by itself. They may be the steps of one answer, or
 * what a colleague or a task wrote later. Only the engine can tell, since it knows what was streamed.
 */
export class Replies<State extends object> {
  readonly #written: { reply: Omit<PastReply, 'parts' | 'state'>; out: Writer<State> }[] = [];
  readonly #newWriter: () => Writer<State>;

  constructor(newWriter: () => Writer<State>) {
    this.#newWriter = newWriter;
  }

  get all(): PastReply[] {
    return this.#written.map(({ reply, out }) => ({ ...reply, parts: [...out.parts], state: out.state as JsonObject }));
  }

  /** Gives the writer for this message. What follows a call goes on with the reply that made the call. */
  writerFor(id: string, message: JsonObject): Writer<State> {
    const author = toAuthor(message.author ?? object(message.metadata ?? message.additional_kwargs).author);
    const last = this.#written.at(-1)?.out;
    if (last && !author && (message.role === 'tool' || isCall(last.parts.at(-1)))) return last;
    const out = this.#newWriter();
    this.#written.push({ reply: { id, author, createdAt: time(message.timestamp ?? message.createdAt) }, out });
    return out;
  }
}

// Drives a protocol without the engine: frames in, parts and requests out.
import { newAnswer } from '../../src/model/conversation.js';
import { textOf } from '../../src/model/parts.js';
import { Writer } from '../../src/model/writer.js';
import { builtInProtocols } from '../../src/protocols/registry.js';

export const protocolNamed = (name) => builtInProtocols.find((protocol) => protocol.name === name);

const FIELDS = Symbol('fields');

/** A frame with `event` or `id` lines. */
export const withFields = (fields, data) => ({ [FIELDS]: fields, data });

/** What JSON makes of a value, as storage and the network would. */
export const plain = (value) => JSON.parse(JSON.stringify(value));

/** One turn, which gathers what its frames signalled. */
export class Decoding {
  changes = [];
  skipped = [];
  lookups = [];

  constructor(name, { id = 'm1', text = 'Hello', parts = [], previous = {}, resumed = false } = {}) {
    const user = { id, role: 'user', status: 'done', parts: [{ id: 'text', type: 'text', text }, ...parts] };
    Object.assign(this, { protocol: protocolNamed(name), previous, resumed });
    this.turn = { id, order: 0, user, answer: newAnswer(id, 0), state: {}, run: {} };
  }

  feed(...frames) {
    for (const item of frames) {
      const frame = item?.[FIELDS] ? { ...item[FIELDS], data: item.data } : { data: item };
      const { previous, resumed, turn } = this;
      this.write((out) =>
        this.protocol.decode({ ...plain(frame), messageId: turn.id, resumed, previous, shown: turn.state }, out),
      );
    }
    return this;
  }

  close() {
    this.write((out) => this.protocol.closed?.(out, this.resumed));
    return this;
  }

  write(action) {
    const out = new Writer(this.turn);
    const result = action(out);
    const { ending, trailing, gone, skipped, lookups = [], history } = out.signals;
    if (ending) this.turn.run.ending = ending;
    Object.assign(this, ending && { trailing }, gone && { gone }, history && { history });
    if (skipped) this.skipped.push(skipped);
    this.lookups.push(...lookups);
    this.changes.push(...out.changes);
    return result;
  }

  /** Sets a decision, as the engine does, and returns the part. */
  decide(id, values) {
    this.write((out) => out.put({ ...this.part(id), ...values }));
    return this.part(id);
  }

  /** What the protocol's requests are built from. */
  context({ routes = {}, history = [], ...values } = {}) {
    const { id: messageId, user, answer, state } = this.turn;
    return {
      ...{ endpoint: 'https://host.test/api/chat', body: {}, operations: false, regenerate: false },
      ...{
        conversationId: 'c1',
        messageId,
        user,
        answer,
        state,
        shown: state,
        history: history.map(({ turn }) => turn),
      },
      ...{ tools: [], results: [], context: user.parts.find(({ type }) => type === 'context')?.data },
      route: (name, id = '') => routes[name]?.replace('{id}', id),
      ...values,
    };
  }

  get ending() {
    return this.turn.run.ending;
  }

  get parts() {
    return plain(this.turn.answer.parts);
  }

  get text() {
    return textOf(this.turn.answer.parts);
  }

  get usage() {
    const { details, ...figures } = plain(this.turn.answer.usage);
    return Object.defineProperty(figures, 'details', { value: details });
  }

  /** The types of the parts that a visitor may see, in order. */
  get shape() {
    return this.parts.filter(({ internal }) => !internal).map(({ type }) => type);
  }

  part(id) {
    return this.parts.find((part) => part.id === id);
  }

  /** The named fields of a part, in order. */
  pick(id, ...fields) {
    return fields.map((field) => this.part(id)[field]);
  }

  all(type) {
    return this.parts.filter((part) => part.type === type);
  }
}

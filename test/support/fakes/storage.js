import { copy } from './copy.js';

/** IndexedDB's ordered keys and values, in memory. */
export class FakeStorage {
  records = new Map();
  /** If set, it is awaited with the engine's life before each read and write, and may throw. */
  open;
  /** Called before and after each write. It may throw, wait, or kill an engine. */
  beforeWrite = () => {};
  afterWrite = () => {};

  async read(ranges) {
    const keys = [...this.records.keys()].sort();
    return ranges.map(({ prefix, from = '', before = '\uffff', last = Infinity }) =>
      keys
        .filter((key) => key >= prefix + from && key < prefix + before)
        .slice(-last)
        .map((key) => copy(this.records.get(key))),
    );
  }

  commit({ guard, move = [], erase = [], put = [] }) {
    if (guard && !guard.accepts(this.records.get(guard.key))) return false;
    for (const [from, to] of move) {
      for (const [key, value] of [...this.records].filter(([key]) => key.startsWith(from))) {
        this.records.delete(key);
        this.records.set(to + key.slice(from.length), value);
      }
    }
    for (const prefix of erase)
      for (const key of this.records.keys()) if (key >= prefix && key < `${prefix}\uffff`) this.records.delete(key);
    for (const [key, value] of put) this.records.set(key, copy(value));
    return true;
  }
}

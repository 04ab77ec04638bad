export const READ_FAILURE = 'The records could not be read';

/** Makes reads of a FakeStorage fail. */
export class FailingReads {
  /** Which reads fail next, as `{ skip, count, text }`. */
  #plan;

  constructor(storage, onFailure) {
    const read = storage.read.bind(storage);
    storage.read = async (ranges) => {
      const found = await read(ranges);
      if (!this.#fails(found)) return found;
      onFailure();
      throw new DOMException(READ_FAILURE, 'UnknownError');
    };
  }

  /** After `skip` reads, `count` of them fail. With `text`, only reads of a record that holds it are counted. */
  plan(skip, count, text) {
    this.#plan = { skip, count, text };
  }

  heal() {
    this.#plan = undefined;
  }

  #fails(found) {
    const plan = this.#plan;
    if (!plan?.count) return false;
    if (plan.text && !JSON.stringify(found).includes(`"text":"${plan.text}"`)) return false;
    if (plan.skip-- > 0) return false;
    plan.count--;
    return true;
  }
}

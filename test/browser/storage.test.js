// A page that is being left aborts its transactions, and a browser may still deliver their results after that.
import { expect } from 'chai';
import { createStorage } from '../../src/runtime/storage.js';

const WORK = {
  'a guarded write': (storage) => storage.write({ guard: { key: 'a 1', accepts: () => true }, put: [['b', 1]] }),
  'a move': (storage) => storage.write({ move: [['a ', 'c ']] }),
  'a read of the last records': (storage) => storage.read([{ prefix: 'a ', last: 2 }]),
};

describe('a result that comes after its transaction was aborted', () => {
  const original = Object.getOwnPropertyDescriptor(IDBRequest.prototype, 'result');
  afterEach(() => Object.defineProperty(IDBRequest.prototype, 'result', original));

  for (const [name, work] of Object.entries(WORK)) {
    // Mocha fails a test on an uncaught error.
    it(`throws nothing into the page during ${name}`, async () => {
      const storage = createStorage();
      await storage.write({ put: [1, 2, 3].map((number) => [`a ${number}`, number]) });
      let hasLeft = false;
      Object.defineProperty(IDBRequest.prototype, 'result', {
        get() {
          if (!hasLeft) dispatchEvent(new Event('pagehide'));
          hasLeft = true;
          return original.get.call(this);
        },
      });
      await Promise.allSettled([work(storage)]);
      expect(hasLeft).to.equal(true);
      expect(await storage.read([{ prefix: 'a ' }, { prefix: 'b' }])).to.eql([[1, 2, 3], []]);
    });
  }
});

import { createStore, promisifyRequest } from 'idb-keyval';
import { DATABASE, STORE } from '../engine/wire/database.js';
import { NoDatabaseError, type KeyValues, type Range } from '../engine/wire/environment.js';
import { toProblem } from '../model/problem.js';

/** The waits before each new try. Browsers drop connections without telling, and an open can fail once. */
const RETRIES = [0, 100, 400];

/** An open waits behind a deletion that another page blocks. This is less than a page waits for its engine. */
const OPEN_LIMIT = 4000;
/** A transaction waits behind that of a frozen page. */
const TRANSACTION_LIMIT = 20_000;

function withDeadline<Result>(work: Promise<Result>, milliseconds: number): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => reject(new DOMException('the database does not answer', 'TimeoutError')),
      milliseconds,
    );
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

function abort(transaction: IDBTransaction): void {
  try {
    transaction.abort();
  } catch {
    // It is committing already, or over.
  }
}

type Reject = (error: unknown) => void;

/** Makes a step of a transaction reject and abort if it throws, as it does once a page that is left has aborted that. */
function stepOf(transaction: IDBTransaction, reject: Reject, step: () => void): () => void {
  return () => {
    try {
      step();
    } catch (error) {
      reject(error);
      abort(transaction);
    }
  };
}

/** Returns the way to get a connection. Once that has taken too long, it fails at once until the connection is there. */
function connect(): () => Promise<IDBDatabase> {
  const opening = createStore(DATABASE, STORE)('readonly', ({ transaction: { db } }) => {
    // An open connection would block a site that deletes the database.
    db.onversionchange = () => db.close();
    return db;
  });
  let connection = withDeadline(opening, OPEN_LIMIT);
  // Whoever awaits the connection gets its failure.
  const settled = (): void => void (connection = opening);
  opening.then(settled, settled);
  return () => connection;
}

function toKeyRange({ prefix, from = '', before = '\uffff' }: Range): IDBKeyRange {
  // A range must not be empty. The smallest key after `from` bounds one that matches nothing.
  return IDBKeyRange.bound(prefix + from, prefix + (before > from ? before : `${from}\0`), before <= from, true);
}

function readRange(store: IDBObjectStore, range: Range): Promise<unknown[]> {
  const keys = toKeyRange(range);
  const { last } = range;
  if (!last) return promisifyRequest(store.getAll(keys));
  return new Promise((resolve, reject) => {
    // Two hops find where the tail starts, whatever lies before it.
    const request = store.openKeyCursor(keys, 'prev');
    let hasHopped = last === 1;
    request.onerror = () => reject(request.error!);
    request.onsuccess = stepOf(store.transaction, reject, () => {
      const cursor = request.result;
      if (cursor && !hasHopped) {
        hasHopped = true;
        return cursor.advance(last - 1);
      }
      resolve(promisifyRequest(store.getAll(cursor ? IDBKeyRange.bound(cursor.key, keys.upper, false, true) : keys)));
    });
  });
}

/** Moves one record at a time, and then calls `done` within the same transaction. */
function moveRecords(
  store: IDBObjectStore,
  [pair, ...others]: [string, string][],
  done: () => void,
  reject: Reject,
): void {
  if (!pair) return done();
  const [from, to] = pair;
  const request = store.openCursor(toKeyRange({ prefix: from }));
  request.onsuccess = stepOf(store.transaction, reject, () => {
    const cursor = request.result;
    if (!cursor) return moveRecords(store, others, done, reject);
    store.put(cursor.value, to + (cursor.key as string).slice(from.length));
    cursor.delete();
    cursor.continue();
  });
}

/** IndexedDB as ordered keys and values, with a new connection after any failure. */
export function createStorage(): KeyValues {
  let database: (() => Promise<IDBDatabase>) | undefined;
  // Blocked storage fails every time, and waiting between tries would slow each step of the chat.
  let hasGivenUp = false;
  const unfinished = new Set<IDBTransaction>();
  // WebKit freezes a transaction with its page in the back/forward cache, where it blocks every other page.
  addEventListener('pagehide', () => {
    for (const transaction of unfinished) {
      unfinished.delete(transaction);
      abort(transaction);
    }
  });

  async function transact<Result>(
    mode: IDBTransactionMode,
    work: (store: IDBObjectStore) => Promise<Result>,
    options?: IDBTransactionOptions,
  ): Promise<Result> {
    for (let attempt = 0; ; attempt++) {
      let used: typeof database;
      let transaction: IDBTransaction | undefined;
      try {
        used = database ??= connect();
        transaction = (await used()).transaction(STORE, mode, options);
        hasGivenUp = false;
        unfinished.add(transaction);
        return await withDeadline(work(transaction.objectStore(STORE)), TRANSACTION_LIMIT);
      } catch (error) {
        const name = (error as Error | null)?.name ?? '';
        if (name === 'TimeoutError') {
          if (transaction) abort(transaction);
          throw error;
        }
        // A connection that never came, or that is closed, is of no use to the next call either.
        if (!transaction && database === used) database = undefined;
        hasGivenUp ||= attempt >= RETRIES.length;
        if (/Quota|Security|DataClone/.test(name)) throw error;
        if (hasGivenUp) throw transaction ? error : new NoDatabaseError(toProblem(error).message, { cause: error });
        // By the time that the page is back, another engine may have written.
        if (mode === 'readwrite' && transaction && !unfinished.has(transaction)) throw error;
        transaction?.db.close();
        if (database === used) database = undefined;
        await new Promise((resolve) => setTimeout(resolve, RETRIES[attempt]));
      } finally {
        unfinished.delete(transaction!);
      }
    }
  }

  return {
    read: (ranges) => transact('readonly', (store) => Promise.all(ranges.map((range) => readRange(store, range)))),
    write: ({ guard, move = [], erase = [], put = [], isDurable }) =>
      transact(
        'readwrite',
        (store) => {
          const { transaction } = store;
          return new Promise<boolean>((resolve, reject) => {
            let isAccepted = true;
            const write = (): void => {
              for (const prefix of erase) store.delete(toKeyRange({ prefix }));
              for (const [key, value] of put) store.put(value, key);
              transaction.commit();
            };
            transaction.oncomplete = () => resolve(isAccepted);
            transaction.onabort = () => reject(transaction.error ?? new Error('the write was aborted'));
            const moveAndWrite = stepOf(transaction, reject, () => moveRecords(store, move, write, reject));
            if (!guard) return moveAndWrite();
            const request = store.get(guard.key);
            request.onsuccess = () => (isAccepted = guard.accepts(request.result)) && moveAndWrite();
          });
        },
        { durability: isDurable ? 'strict' : 'default' },
      ),
  };
}

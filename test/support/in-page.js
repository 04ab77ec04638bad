// Functions that run in the page. Each stands alone, so that any driver can send its source.

/** Every record of every IndexedDB database of the origin, as `{ database: { store: [[key, value], ...] } }`. */
export async function dumpIndexedDb() {
  const result = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  const dump = {};
  for (const { name } of await indexedDB.databases()) {
    const database = await result(indexedDB.open(name));
    dump[name] = {};
    for (const storeName of database.objectStoreNames) {
      const store = database.transaction(storeName).objectStore(storeName);
      const [keys, values] = await Promise.all([result(store.getAllKeys()), result(store.getAll())]);
      dump[name][storeName] = keys.map((key, index) => [key, values[index]]);
    }
    database.close();
  }
  return dump;
}

/** An element's messages as `[role, status, text]`, which is short enough to compare whole. */
export function transcriptOf(chat) {
  return chat.messages.map(({ role, status, parts }) => [
    role,
    status,
    parts.map((part) => (part.type === 'text' ? part.text : '')).join(''),
  ]);
}

/** Tells the page that the network has gone or come back. */
export function setOnLine(value) {
  Object.defineProperty(Navigator.prototype, 'onLine', { get: () => value, configurable: true });
  dispatchEvent(new Event(value ? 'online' : 'offline'));
}

// Where the files of a draft wait between pages. Their list is beside the draft's text, and their bytes are in the
// database, under the conversation's keys. So whatever erases a conversation erases both, in any release.
import { createStore, promisifyRequest } from 'idb-keyval';
import { asExtraRecord } from '../../compat/records.js';
import { EXTRAS, journalsPrefix, Keys } from '../../engine/store/keys.js';
import { DATABASE, STORE } from '../../engine/wire/database.js';
import type { KeyValues } from '../../engine/wire/environment.js';
import { scopesPrefix } from '../../engine/wire/scopes.js';
import { createStorage } from '../../runtime/storage.js';
import { isListed, listedFiles, listFiles, unlistFiles, type Listed } from '../kept/file-list.js';
import { keyOf, type Place } from '../kept/place.js';

interface Stored extends Place {
  id: string;
  name: string;
  savedAt: number;
  blob: Blob;
}

const DAY = 86_400_000;

/** How the key of a draft's file ends. */
const FILE_KEY = new RegExp(`" ${EXTRAS}file [^\\s"]+ $`);

let storage: KeyValues | undefined;
const database = (): KeyValues => (storage ??= createStorage());

function storedIn(record: unknown): Stored | undefined {
  const { draftFile } = (record ?? {}) as { draftFile?: Stored };
  return draftFile?.blob instanceof Blob ? draftFile : undefined;
}

/** Only keys are read, since a conversation's hidden versions lie among its draft's files, and can be large. */
function fileKeysUnder(prefix: string): Promise<string[]> {
  return createStore(DATABASE, STORE)('readonly', async (store) => {
    const reading = promisifyRequest(store.getAllKeys(IDBKeyRange.bound(prefix, `${prefix}\uffff`)));
    // It closes once this read is over.
    store.transaction.db.close();
    return (await reading).filter((key): key is string => typeof key === 'string' && FILE_KEY.test(key));
  });
}

/**
 * Erases the draft files of every user of this scope's endpoint that no draft lists, or that are older than `keepDays`.
 * The engine's expiry goes by conversations, and a draft can come before its conversation.
 */
export async function sweepDraftFiles(scope: string, keepDays = 0): Promise<void> {
  const [endpoint] = JSON.parse(scope) as [string];
  try {
    // This fails in good time if the database does not answer, which the search for keys would not.
    await database().read([]);
    const scopes = scopesPrefix(endpoint);
    for (const key of await fileKeysUnder(journalsPrefix(scopes))) await sweepFile(key, scopes, keepDays);
  } catch {
    // The engine reports a database that fails, and the next page sweeps again.
  }
}

/** The record's own scope does not count, since signing in moves a draft to another. */
async function sweepFile(key: string, scopes: string, keepDays: number): Promise<void> {
  const [[record] = []] = await database().read([{ prefix: key }]);
  const stored = storedIn(record);
  if (!stored) return;
  const isOld = keepDays > 0 && Date.now() - stored.savedAt > keepDays * DAY;
  if (!isOld && isListed(scopes, stored.id)) return;
  unlistFiles(scopes, [stored.id]);
  await database().write({ erase: [key] });
}

/** The files of one draft. */
export class DraftStore {
  readonly key: string;

  constructor(readonly place: Place) {
    this.key = keyOf(place);
  }

  get listed(): Listed[] {
    return listedFiles(this.place);
  }

  has(id: string): boolean {
    return this.listed.some((listed) => listed.id === id);
  }

  list({ id, name, reading }: Listed): void {
    if (!this.has(id)) listFiles(this.place, [...this.listed, { id, name, reading }]);
  }

  /** Stores the bytes of a listed file, and how they were read. Resolves with whether they are kept. */
  async put({ id, reading }: Listed, file: File): Promise<boolean> {
    if (!this.has(id)) return false;
    const listed = this.listed.map((other) => (other.id === id ? { ...other, reading } : other));
    listFiles(this.place, listed);
    const draftFile: Stored = { ...this.place, id, name: file.name, savedAt: Date.now(), blob: file };
    await database().write({ put: [[this.#recordKey(id), asExtraRecord({ draftFile })]] });
    if (this.has(id)) return true;
    // It was removed or erased meanwhile.
    await this.remove(id);
    return false;
  }

  /** Nothing if the file was not kept. */
  async get(id: string): Promise<File | undefined> {
    try {
      const [[record] = []] = await database().read([{ prefix: this.#recordKey(id) }]);
      const stored = storedIn(record);
      // A copy in memory, which does not go when another tab erases the record.
      return stored && new File([await stored.blob.arrayBuffer()], stored.name, { type: stored.blob.type });
    } catch {
      // The caller tells the visitor and the host that the file was not kept.
      return undefined;
    }
  }

  async remove(id: string): Promise<void> {
    const others = this.listed.filter((listed) => listed.id !== id);
    listFiles(this.place, others);
    // What cannot be erased now is no longer listed, so a later sweep takes it.
    await database()
      .write({ erase: [this.#recordKey(id)] })
      .catch(() => undefined);
  }

  #recordKey(id: string): string {
    const { scope, conversationId } = this.place;
    return new Keys(scope).extra(conversationId, `file ${id} `);
  }
}

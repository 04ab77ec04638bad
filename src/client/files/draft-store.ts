// Where the files of a draft wait between pages. Their list is beside the draft's text, and their bytes are in the
// database, under the conversation's keys. So whatever erases a conversation erases both, in any release.
import { asExtraRecord } from '../../compat/records.js';
import { journalsPrefix, Keys } from '../../engine/store/keys.js';
import type { KeyValues } from '../../engine/wire/environment.js';
import { scopesPrefix } from '../../engine/wire/scopes.js';
import { isObject, parseJson } from '../../model/json.js';
import { createStorage } from '../../runtime/storage.js';
import { conversationKey, recall, remember } from '../memory.js';

/** A file in a draft's list. It is listed at once, so that the next page can tell if its bytes never arrived. */
export interface Listed {
  id: string;
  name: string;
}

interface Stored extends Listed {
  scope: string;
  conversationId: string;
  savedAt: number;
  blob: Blob;
}

const DAY = 86_400_000;

let storage: KeyValues | undefined;
const database = (): KeyValues => (storage ??= createStorage());

function storedIn(record: unknown): Stored | undefined {
  const { draftFile } = (record ?? {}) as { draftFile?: Stored };
  return draftFile?.blob instanceof Blob ? draftFile : undefined;
}

/** The files of one draft. A conversation that has no message yet has the id ''. */
export class DraftStore {
  readonly key: string;
  readonly #scope: string;
  readonly #conversationId: string;

  constructor(scope: string, conversationId = '') {
    this.#scope = scope;
    this.#conversationId = conversationId;
    this.key = `${conversationKey(scope, conversationId)}files`;
  }

  get listed(): Listed[] {
    const list = parseJson(recall('local', this.key) ?? '[]');
    const entries = Array.isArray(list) ? list.filter(isObject) : [];
    return entries.flatMap(({ id, name }) => (typeof id === 'string' && typeof name === 'string' ? { id, name } : []));
  }

  has(id: string): boolean {
    return this.listed.some((listed) => listed.id === id);
  }

  list({ id, name }: Listed): void {
    if (!this.has(id)) this.#writeList([...this.listed, { id, name }]);
  }

  /** Stores the bytes of a listed file, and resolves with whether they are kept. */
  async put(id: string, file: File): Promise<boolean> {
    if (!this.has(id)) return false;
    const place = { scope: this.#scope, conversationId: this.#conversationId };
    const draftFile: Stored = { ...place, id, name: file.name, savedAt: Date.now(), blob: file };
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
      return undefined;
    }
  }

  async remove(id: string): Promise<void> {
    this.#writeList(this.listed.filter((listed) => listed.id !== id));
    // What cannot be erased now is no longer listed, so a later sweep takes it.
    await database()
      .write({ erase: [this.#recordKey(id)] })
      .catch(() => undefined);
  }

  /**
   * Erases the draft files of every user of this endpoint that no draft lists, or that are older than `keepDays`.
   * The engine's expiry goes by conversations, and a draft can come before its conversation.
   */
  async sweep(keepDays = 0): Promise<void> {
    const [endpoint] = JSON.parse(this.#scope) as [string];
    const prefix = journalsPrefix(scopesPrefix(endpoint));
    const [records = []] = await database()
      .read([{ prefix }])
      .catch(() => []);
    for (const { scope, conversationId, id, savedAt } of records.flatMap((record) => storedIn(record) ?? [])) {
      const draft = new DraftStore(scope, conversationId);
      const isOld = keepDays > 0 && Date.now() - savedAt > keepDays * DAY;
      if (isOld || !draft.has(id)) await draft.remove(id);
    }
  }

  #recordKey(id: string): string {
    return new Keys(this.#scope).extra(this.#conversationId, `file ${id} `);
  }

  #writeList(listed: Listed[]): void {
    remember('local', this.key, listed.length ? JSON.stringify(listed) : undefined);
  }
}

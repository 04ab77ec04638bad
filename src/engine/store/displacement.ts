import { asExtraRecord } from '../../compat/records.js';
import type { KeyValues } from '../wire/environment.js';
import { Keys } from './keys.js';
import { throwIfPassing } from './problems.js';

/**
 * Whether another user's page has come since the last of this user's. A tab that stays open would otherwise listen, or
 * read a history, with that user's cookies. It is stored, since a worker forgets.
 */
export class Displacement {
  readonly #storage: KeyValues;
  readonly #key: string;

  constructor(storage: KeyValues, scope: string) {
    this.#storage = storage;
    this.#key = new Keys(scope).extra('', 'displaced');
  }

  async exists(): Promise<boolean> {
    // Where there is no store, it has nothing of an earlier user either, and opening reports it.
    const [records = []] = (await this.#storage.read([{ prefix: this.#key }]).catch(throwIfPassing)) ?? [];
    return records.length > 0;
  }

  async set(isDisplaced: boolean): Promise<void> {
    if ((await this.exists()) === isDisplaced) return;
    const write = isDisplaced ? { put: [[this.#key, asExtraRecord({})] as [string, unknown]] } : { erase: [this.#key] };
    // The next arrival tries again, and the next commit reports a store that takes no writes.
    await this.#storage.write(write).catch(() => undefined);
  }
}

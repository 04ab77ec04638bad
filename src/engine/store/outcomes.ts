import { asExtraRecord } from '../../compat/records.js';
import { newId } from '../../model/conversation.js';
import { isObject } from '../../model/json.js';
import type { RunOutcome } from '../../model/outcome.js';
import type { KeyValues } from '../wire/environment.js';
import { padded, type Keys } from './keys.js';
import { throwIfPassing } from './problems.js';

/** The outcomes of a scope's runs that no page has been given yet. They belong to no conversation, so one read finds all. */
export class Outcomes {
  readonly #unsaved: RunOutcome[] = [];
  readonly #storage: KeyValues;
  readonly #prefix: string;

  constructor(storage: KeyValues, keys: Keys) {
    this.#storage = storage;
    this.#prefix = keys.extra('', 'outcome ');
  }

  /** What the commit that ends a run writes. */
  recordOf(outcome: RunOutcome, time: number): [key: string, record: unknown] {
    const name = `${padded(Math.floor(time / 1000))} ${newId()}`;
    return [this.#prefix + name, asExtraRecord({ name, outcome })];
  }

  keepUnsaved(outcomes: RunOutcome[]): void {
    this.#unsaved.push(...outcomes);
  }

  async exist(): Promise<boolean> {
    return this.#unsaved.length > 0 || (await this.#read()).length > 0;
  }

  /** Each goes to one caller, however many engines ask at once. */
  async take(): Promise<RunOutcome[]> {
    const taken: RunOutcome[] = [];
    for (const record of await this.#read()) {
      if (!isObject(record) || typeof record.name !== 'string') continue;
      const key = this.#prefix + record.name;
      const isOurs = await this.#storage.write({ guard: { key, accepts: (stored) => !!stored }, erase: [key] });
      if (isOurs) taken.push(record.outcome as unknown as RunOutcome);
    }
    return [...taken, ...this.#unsaved.splice(0)];
  }

  async #read(): Promise<unknown[]> {
    // Where there is no store, opening has reported it.
    const [records = []] = (await this.#storage.read([{ prefix: this.#prefix }]).catch(throwIfPassing)) ?? [];
    return records;
  }
}

// The keys of one endpoint and user. docs/architecture.md describes them.

/** Sorts after every order, and before the end of a prefix's range. */
export const EXTRAS = '~';

// JSON quoting keeps an id from running into the rest of its key.
const quoted = (text: string): string => JSON.stringify(text);

export function padded(count: number): string {
  return String(Math.min(Math.max(count, 0), 1e12 - 1)).padStart(12, '0');
}

/** The prefix of the journals and extras of every scope that begins so. */
export function journalsPrefix(scopeStart: string): string {
  return `journal ${quoted(scopeStart).slice(0, -1)}`;
}

export class Keys {
  readonly #scope: string;

  constructor(scope: string) {
    this.#scope = quoted(scope);
  }

  get current(): string {
    return this.#prefix('current');
  }

  head(id?: string): string {
    return this.#prefix('head', id);
  }

  turns(id?: string): string {
    return this.#prefix('turn', id);
  }

  turn(id: string, order: number): string {
    return this.turns(id) + padded(order);
  }

  journals(id?: string): string {
    return this.#prefix('journal', id);
  }

  /** The prefix of one turn's journal. Each entry adds its revision. */
  journal(id: string, order: number): string {
    return `${this.journals(id)}${padded(order)} `;
  }

  /** The key of a conversation's record of any further kind. `asExtraRecord` in compat/records.ts gives its shape. */
  extra(id: string, name: string): string {
    return this.journals(id) + EXTRAS + name;
  }

  #prefix(kind: string, id?: string): string {
    return `${kind} ${this.#scope} ${id === undefined ? '' : `${quoted(id)} `}`;
  }
}

import { SHARED_DRAFT } from '../../compat/drafts.js';
import { newId } from '../../model/conversation.js';
import { isObject, parseJson, type JsonObject } from '../../model/json.js';
import { recall, remember } from '../memory.js';
import { findKept, keyOf, type Place } from './place.js';

/** The name of the composer's text. */
export const DRAFT = 'draft';

/** What follows the conversation in a copy's key. Then come the field's name and the copy's id. */
export const TEXT = 'text ';

/** The id of the draft that an earlier release has stored. */
const EARLIER = 'earlier';

interface Copy {
  id: string;
  text: string;
  /** When it was last written. */
  at: number;
  /** The visitor has changed it in another tab, so it comes back only in a tab that already shows it. */
  isReplaced?: boolean;
}

/** The copy that a tab shows. It is in `sessionStorage`, which is the tab's own. */
interface Choice {
  id: string;
  isOwn: boolean;
  /** The copy that the tab showed before it wrote its own. */
  source?: string;
}

export function objectIn(stored: string | undefined): JsonObject {
  const value = parseJson(stored ?? '{}');
  return isObject(value) ? value : {};
}

/** The names of the fields that have text, in every conversation whose key begins so. */
export function findTexts(start: string): { place: Place; name: string }[] {
  return findKept(start, TEXT).map(({ place, rest }) => ({ place, name: rest.slice(0, rest.lastIndexOf(' ')) }));
}

/**
 * The text of one field, until the visitor sends or discards it. Each tab that types has a copy of its own, so none
 * writes over another's. A tab with no copy shows the latest of the others.
 */
export class KeptText {
  #text?: string;
  #choice?: Choice;
  /** The storage is blocked or full, so the text is in this page alone. */
  #isUnsaved = false;
  readonly #key: string;

  constructor(
    readonly place: Place,
    readonly name: string,
  ) {
    this.#key = `${keyOf(place)}${TEXT}${name}`;
    this.load();
  }

  /** An open box can hold ''. With nothing kept, it is `undefined`. */
  get text(): string | undefined {
    return this.#text;
  }

  /** Whether it was typed in this tab. */
  get isOwn(): boolean {
    return !!this.#choice?.isOwn;
  }

  /** Takes up what is stored, as a new page does. */
  load(): void {
    if (this.#isUnsaved) return;
    const { id, isOwn, source } = objectIn(recall('session', this.#key));
    const chosen = typeof id === 'string' ? this.#read(id) : undefined;
    if (chosen) {
      this.#show(chosen.text, { id: chosen.id, isOwn: !!isOwn, ...(typeof source === 'string' && { source }) });
      return;
    }
    const offered = this.#copies().filter(({ isReplaced }) => !isReplaced);
    const [latest] = offered.sort((one, other) => other.at - one.at);
    this.#show(latest?.text, latest && { id: latest.id, isOwn: false });
  }

  /** Follows what another tab has done to the copy that is shown. Returns whether the text has changed. */
  refresh(): boolean {
    const text = this.#text;
    if (!this.#choice || text === undefined || this.#isUnsaved) return false;
    const copy = this.#read(this.#choice.id);
    if (copy?.text === text) return false;
    // A duplicated tab begins with this one's `sessionStorage`, and so takes this copy for its own.
    if (copy && this.isOwn && !copy.text.includes(text)) {
      this.#store(text, { id: newId(), isOwn: true });
      return false;
    }
    this.#show(copy?.text, copy && this.#choice);
    return true;
  }

  /** `undefined` discards the text. */
  write(text: string | undefined): void {
    if (text === this.#text) return;
    const choice = this.#choice;
    const borrowed = choice && !choice.isOwn ? this.#read(choice.id) : undefined;
    if (borrowed) this.#put({ ...borrowed, at: borrowed.at || Date.now(), isReplaced: true });
    if (text !== undefined) {
      this.#store(text, choice?.isOwn ? choice : { id: newId(), isOwn: true, source: choice?.id });
      return;
    }
    if (choice?.isOwn) this.#remove(choice.id);
    this.#show(undefined, undefined);
  }

  /** The text was sent, so it leaves every tab that shows it. What else a tab has typed stays. */
  spend(): void {
    const sent = this.#text;
    if (sent === undefined) return;
    for (const { id, text } of this.#copies()) {
      const wasExtended = id === this.#choice?.source && sent.includes(text);
      if (id === this.#choice?.id || text === sent || wasExtended) this.#remove(id);
    }
    this.#show(undefined, undefined);
  }

  /** The field is gone for good, and so are the copies of all tabs. */
  erase(): void {
    for (const { id } of this.#copies()) this.#remove(id);
    this.#show(undefined, undefined);
  }

  /** Stops showing another tab's copy, and leaves it as it is. */
  ignoreOthers(): void {
    if (!this.isOwn) this.#show(undefined, undefined);
  }

  #show(text: string | undefined, choice: Choice | undefined): void {
    this.#text = text;
    this.#choice = choice;
    this.#isUnsaved = false;
    remember('session', this.#key, choice && JSON.stringify(choice));
  }

  #store(text: string, choice: Choice): void {
    this.#show(text, choice);
    this.#isUnsaved = !this.#put({ id: choice.id, text, at: Date.now() });
  }

  #copies(): Copy[] {
    const ids = findKept(`${this.#key} `, `${TEXT}${this.name} `).map(({ rest }) => rest);
    return [...new Set([...ids, EARLIER])].flatMap((id) => (id.includes(' ') ? [] : (this.#read(id) ?? [])));
  }

  #read(id: string): Copy | undefined {
    const earlierKey = this.#earlierKey(id);
    const earlier = earlierKey && recall('local', earlierKey);
    if (earlier) return { id, text: earlier, at: 0 };
    const { text, at, isReplaced } = objectIn(recall('local', `${this.#key} ${id}`));
    return typeof text === 'string' ? { id, text, at: Number(at), isReplaced: !!isReplaced } : undefined;
  }

  #put({ id, ...copy }: Copy): boolean {
    this.#removeEarlier(id);
    return remember('local', `${this.#key} ${id}`, JSON.stringify(copy));
  }

  #remove(id: string): void {
    this.#removeEarlier(id);
    remember('local', `${this.#key} ${id}`, undefined);
  }

  #removeEarlier(id: string): void {
    const key = this.#earlierKey(id);
    if (key) remember('local', key, undefined);
  }

  #earlierKey(id: string): string | undefined {
    return id === EARLIER && this.name === DRAFT ? keyOf(this.place) + SHARED_DRAFT : undefined;
  }
}

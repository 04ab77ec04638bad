import { keyOf, type Place } from '../../client/kept/place.js';
import { DRAFT, findTexts, KeptText } from '../../client/kept/text.js';
import type { Turn } from '../../model/conversation.js';
import { isPending, textOf } from '../../model/parts.js';

const EDIT = 'edit ';
const REPLY = 'reply ';

/** The name of a message's edit box. */
export const editField = (messageId: string): string => EDIT + messageId;

/** The name of the reason of an approval, or of the typed answer to a question. */
export const replyField = (partId: string): string => REPLY + partId;

function isDecided(turns: readonly Turn[], partId: string): boolean {
  const parts = turns.flatMap(({ answer }) => answer?.parts.filter(({ id }) => id === partId) ?? []);
  return parts.length > 0 && !parts.some(isPending);
}

/** Whether another version, with this text, has taken the message's place. */
function isEdited(turns: readonly Turn[], messageId: string, text: string | undefined): boolean {
  if (turns.some(({ id }) => id === messageId)) return false;
  return turns.some(({ versions, user }) => !!versions && textOf(user?.parts) === text);
}

/** What is typed in the transcript of the conversation that is shown, by the name of each field. */
export class Fields {
  /** Counts the changes that were not typed on this page, after which finished turns must be drawn again. */
  version = 0;
  #place?: Place;
  readonly #texts = new Map<string, KeptText>();

  read(name: string): string | undefined {
    return this.#texts.get(name)?.text;
  }

  /** `undefined` discards the text. */
  write(name: string, text: string | undefined): void {
    if (this.#place && !this.#texts.has(name)) {
      const kept = new KeptText(this.#place, name);
      // The field was drawn without what another tab has typed since.
      kept.ignoreOthers();
      this.#texts.set(name, kept);
    }
    this.#texts.get(name)?.write(text);
  }

  /** Takes up the texts of this conversation, or with none lets go of all. */
  enter(place: Place | undefined): void {
    const had = this.#texts.size;
    this.#place = place;
    this.#texts.clear();
    for (const { name } of place ? findTexts(keyOf(place)) : []) {
      if (name !== DRAFT) this.#texts.set(name, new KeptText(place!, name));
    }
    if (had || this.#texts.size) this.version++;
  }

  /** Follows what another tab has done. */
  refresh(): void {
    for (const kept of this.#texts.values()) if (kept.refresh()) this.version++;
  }

  /** Drops the texts that have done their job. It goes by the turns, since a page can go before it hears of success. */
  settle(turns: readonly Turn[]): void {
    for (const [name, kept] of this.#texts) {
      if (name.startsWith(REPLY) && isDecided(turns, name.slice(REPLY.length))) kept.erase();
      else if (name.startsWith(EDIT) && isEdited(turns, name.slice(EDIT.length), kept.text)) kept.spend();
      if (kept.text === undefined) this.#texts.delete(name);
    }
  }

  /** The text was sent. */
  spend(name: string): void {
    this.#texts.get(name)?.spend();
  }
}

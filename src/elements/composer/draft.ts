import type { ChatCore } from '../../client/core.js';
import type { Place } from '../../client/kept/place.js';
import { SpareText } from '../../client/kept/spare.js';
import { DRAFT, KeptText } from '../../client/kept/text.js';
import { noteWriting } from '../../client/kept/whereabouts.js';

export function join(...texts: (string | undefined)[]): string {
  return texts.filter(Boolean).join('\n\n');
}

/** The composer's text, and where it is kept. */
export class Draft {
  #text = '';
  /** There is none until the conversation has been read. */
  #kept?: KeptText;
  /** The host has set the text before the stored draft was read. */
  #replacesStored = false;
  readonly #spare = new SpareText();
  readonly #core: ChatCore;

  constructor(core: ChatCore) {
    this.#core = core;
  }

  get text(): string {
    return this.#text;
  }

  get place(): Place | undefined {
    return this.#kept?.place;
  }

  write(text: string): void {
    const { scope, failure, options } = this.#core;
    this.#text = text;
    this.#kept?.write(text || undefined);
    if (this.#kept?.isOwn) this.claim();
    if (!this.#kept && (scope || failure)) this.#spare.write(scope, options.user, text);
  }

  /** As `write`, and also in place of what is still to be read from the storage. */
  replace(text: string): void {
    this.#replacesStored = !this.#kept;
    this.write(text);
  }

  /** Notes that this tab is writing the draft, so that it stays here whatever other tabs open. */
  claim(): void {
    const { place } = this;
    if (place?.conversationId && !this.#core.options.conversationId) noteWriting(place.scope, place.conversationId);
  }

  /** The text is on its way as a message. */
  spend(): void {
    this.#kept?.spend();
    this.write('');
  }

  /** Takes up what an earlier page kept while it did not know its conversation either. */
  takeUpSpare(): void {
    if (!this.#kept) this.write(this.#joined(this.#takeSpares(), this.#text));
  }

  /** Takes up the stored draft of this place, beside the text that is here. */
  moveTo(place: Place): void {
    const previous = this.#kept;
    const kept = new KeptText(place, DRAFT);
    // A conversation gets its id with its first message, and an earlier page may have gone before it knew that.
    const wasUnnamed = !previous && !!place.conversationId && !this.#core.options.conversationId;
    const unnamed = wasUnnamed ? new KeptText({ ...place, conversationId: '' }, DRAFT) : undefined;
    if (previous?.text || unnamed?.isOwn) kept.ignoreOthers();
    const text = this.#joined([kept.text, unnamed?.text, ...this.#takeSpares()], this.#text);
    this.#spare.clear();
    this.#kept = kept;
    this.#replacesStored = false;
    this.write(text);
    (previous ?? unnamed)?.write(undefined);
  }

  /** Lets go of the text, and leaves what is stored alone. */
  leave(): void {
    this.#kept = undefined;
    this.#text = '';
    this.#replacesStored = false;
    this.#spare.leave();
  }

  /** Follows what another tab has done to the text. */
  refresh(): void {
    if (this.#kept?.refresh()) this.#text = this.#kept.text ?? '';
  }

  /** Gives way to what is stored. */
  load(): void {
    if (!this.#kept) return;
    this.#kept.load();
    this.#text = this.#kept.text ?? '';
  }

  #takeSpares(): string[] {
    const { scope, options } = this.#core;
    return this.#spare.takeOthers(scope, options.user);
  }

  #joined(stored: (string | undefined)[], typed: string): string {
    return this.#replacesStored ? typed : join(...new Set([...stored, typed]));
  }
}

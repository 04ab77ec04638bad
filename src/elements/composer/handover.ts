import type { ChatCore } from '../../client/core.js';
import { unlistFiles } from '../../client/kept/file-list.js';
import { forgetOutgoing, keepOutgoing, outgoingOf, returnOutgoing, type Outgoing } from '../../client/kept/outgoing.js';
import type { Place } from '../../client/kept/place.js';

/** Longer than a page takes to load. An older message could be a surprise, so the visitor gets it back instead. */
const REPEAT_LIMIT = 60_000;

export type Message = Pick<Outgoing, 'id' | 'text'> & Partial<Pick<Outgoing, 'fileIds' | 'isReturning'>>;

export interface HandoverOwner {
  /** Sends a message again. Under the same id, the engine stores it once at most. */
  repeat(message: Outgoing): void;
  /** Puts a message's text back into the composer. */
  giveBack(text: string): void;
  /** A message that was given back has turned out to be sent. */
  takeAway(text: string): void;
}

/** Keeps each message while it passes between the composer and the store, so that it ends up in one of them. */
export class Handover {
  /** The ids of the messages that this page is passing for the draft that it shows. */
  readonly #passing = new Set<string>();
  /** Given back, though a slow engine may yet store them. */
  #unconfirmed: Outgoing[] = [];
  readonly #core: ChatCore;
  readonly #owner: HandoverOwner;

  constructor(core: ChatCore, owner: HandoverOwner) {
    this.#core = core;
    this.#owner = owner;
  }

  has(id: string): boolean {
    return this.#passing.has(id);
  }

  /** `pass` resolves with whether the store has the message afterwards. If not, the composer gets its text. */
  async carry(message: Message, pass: () => Promise<boolean>): Promise<void> {
    const { place } = this.#core;
    const outgoing = place && { place, at: Date.now(), fileIds: [], isReturning: false, ...message };
    if (outgoing) keepOutgoing(outgoing);
    this.#passing.add(message.id);
    const isStored = await pass();
    // If not, it was erased meanwhile, or another conversation or another person's chat is shown now.
    const isShown = this.#passing.delete(message.id);
    if (isShown && !isStored) this.#owner.giveBack(message.text);
    if (!outgoing) return;
    if (isShown || isStored) forgetOutgoing(outgoing);
    else returnOutgoing(outgoing);
  }

  /** Settles the messages that earlier pages were passing when they went. */
  takeUp(shown: Place): void {
    const hadNoId = !!shown.conversationId && !this.#core.options.conversationId;
    const places = hadNoId ? [{ ...shown, conversationId: '' }, shown] : [shown];
    for (const message of places.flatMap(outgoingOf)) {
      if (this.has(message.id)) continue;
      forgetOutgoing(message);
      if (this.#isStored(message)) {
        unlistFiles(shown.scope, message.fileIds);
      } else if (this.#mayRepeat(message)) {
        this.#owner.repeat(message);
      } else {
        this.#unconfirmed.push(message);
        this.#owner.giveBack(message.text);
      }
    }
  }

  /** Call it when the conversation has changed. */
  confirm(): void {
    const stored = this.#unconfirmed.filter((message) => this.#isStored(message));
    this.#unconfirmed = this.#unconfirmed.filter((message) => !stored.includes(message));
    for (const { place, text, fileIds } of stored) {
      unlistFiles(place.scope, fileIds);
      this.#owner.takeAway(text);
    }
  }

  leave(): void {
    this.#passing.clear();
    this.#unconfirmed = [];
  }

  #isStored({ id }: Outgoing): boolean {
    return this.#core.turns.some((turn) => turn.id === id);
  }

  /** This page may take no files, and a message must not go without them. */
  #mayRepeat({ id, at, fileIds, isReturning }: Outgoing): boolean {
    const wasWithdrawn = !!this.#core.head?.withdrawn?.includes(id);
    return !isReturning && !wasWithdrawn && !fileIds.length && Date.now() - at < REPEAT_LIMIT;
  }
}

import type { ReactiveControllerHost } from 'lit';
import { DraftStore, sweepDraftFiles } from '../../client/files/draft-store.js';
import type { Listed } from '../../client/kept/file-list.js';
import type { Place } from '../../client/kept/place.js';
import { newId, type Turn } from '../../model/conversation.js';
import { bytesOf } from '../common/files.js';
import type { Settings } from '../common/settings.js';
import type { Ui } from '../common/ui.js';
import { checkRoom, prepare, refusalOf, toRefusal, type Refusal } from './prepare.js';

/** The composer, as far as its files go. It lets go of its tray when another draft is shown. */
export interface TrayHolder {
  tray?: Tray;
  readonly host: ReactiveControllerHost;
  readonly settings: Settings;
  /** `place` is known once the conversation has been read. */
  readonly draft: { readonly place: Place | undefined; claim(): void };
}

export interface Entry extends Listed {
  /** Missing while it is being read. */
  file?: File;
  /** On its way into a message. It stays with the draft until that is stored. */
  isSending?: boolean;
  isStored?: boolean;
  /** Where it is still kept, if the draft moved while it was being sent. */
  leftIn?: DraftStore;
  stopReading?: () => void;
}

/** A browser may give the error of a full quota no message. */
function causeOf(error: unknown): string {
  const { name, message } = (error ?? {}) as Partial<Error>;
  if (message) return message;
  return name === 'QuotaExceededError' ? "the browser's storage is full" : String(error);
}

/** The files of one draft. A tray that is no longer shown finishes storing them, and says nothing more. */
export class Tray {
  ui: Ui;
  #entries: Entry[] = [];
  /** Known once the conversation has been read. */
  #store?: DraftStore;
  /** One file is worked on at a time, since a photo takes some 50 MB while it is open. */
  #queue: Promise<unknown> = Promise.resolve();
  /** Sends the message that waits for a file. */
  #submit?: () => unknown;
  readonly #holder: TrayHolder;

  constructor(ui: Ui, holder: TrayHolder) {
    this.ui = ui;
    this.#holder = holder;
    this.restore();
  }

  /** What the composer shows. */
  get entries(): Entry[] {
    return this.#entries.filter(({ isSending }) => !isSending);
  }

  get #isShown(): boolean {
    return this.#holder.tray === this;
  }

  /** Takes up the stored files of the draft, beside those that are here. */
  restore(): void {
    const { place } = this.#holder.draft;
    if (!place) return;
    if (!this.#store) {
      void this.#inOrder(() => sweepDraftFiles(place.scope, this.#holder.settings.keepDays));
      // An earlier page may have gone before it knew the id that the first message gave the conversation.
      if (!this.ui.core.options.conversationId) this.#takeUp(new DraftStore({ ...place, conversationId: '' }));
    }
    this.#takeUp(new DraftStore(place));
  }

  /** Lets go of the files that another page has sent or removed. */
  refresh(): void {
    this.#entries = this.#entries.filter(
      ({ id, isStored, isSending }) => !isStored || isSending || this.#store?.has(id),
    );
  }

  /** Adds what a person picked. `refused` is told together with the files that turn out to be unfit. */
  add(files: File[], refused: Refusal[] = []): void {
    const { ui } = this;
    const picked = new Map(files.map((file): [Entry, File] => [{ id: newId(), name: file.name }, file]));
    const entries = [...picked.keys()];
    ui.refuse(undefined);
    this.#holder.draft.claim();
    this.#entries.push(...entries);
    for (const entry of entries) this.#store?.list(entry);
    void this.#readAll(entries, refused, async (entry) => {
      const { file, reading } = await prepare(ui, picked.get(entry)!);
      const others = this.entries.flatMap((other) => other.file ?? []);
      checkRoom(ui, file, others);
      entry.reading = reading;
      await this.#keep(entry, file);
      return file;
    }).then(() => {
      const names = entries.flatMap(({ file }) => file?.name ?? []);
      // A refusal has been announced, and matters more.
      if (this.#isShown && names.length === files.length && !refused.length) ui.announce(names.join(', '));
    });
  }

  /** Takes back the files of a withdrawn message, as they were sent. */
  takeBack({ user }: Turn): void {
    const entries = (user?.parts ?? []).flatMap((part): Entry[] => {
      if (part.type !== 'file' || !part.url) return [];
      const name = part.name ?? '';
      return [{ id: newId(), name, file: new File([bytesOf(part.url)], name, { type: part.mediaType }) }];
    });
    this.#entries.unshift(...entries);
    this.#holder.draft.claim();
    for (const entry of entries) this.#listAndKeep(entry);
  }

  remove(entry: Entry): void {
    this.#submit = undefined;
    this.#drop(entry);
  }

  /** Whether a message must wait for a file. If so, `submit` is called once all are read, unless one is refused. */
  holdsUp(submit: () => unknown): boolean {
    const isReading = this.#entries.some(({ file }) => !file);
    this.#submit = isReading ? submit : undefined;
    return isReading;
  }

  /** Hands the files to `send`, and shows them again if it resolves false. */
  async sendWith(send: (files: File[]) => Promise<boolean>): Promise<boolean> {
    const { entries } = this;
    for (const entry of entries) entry.isSending = true;
    const isSent = await send(entries.map(({ file }) => file!));
    for (const entry of entries) {
      entry.isSending = false;
      if (isSent) this.#drop(entry);
      else if (this.#isShown && !entry.isStored) this.#listAndKeep(entry);
      if (isSent || this.#isShown) void entry.leftIn?.remove(entry.id);
    }
    return isSent;
  }

  #takeUp(store: DraftStore): void {
    if (store.key === this.#store?.key) this.refresh();
    else this.#moveTo(store);
    const entries = store.listed.filter(({ id }) => !this.#entries.some((entry) => entry.id === id));
    this.#entries.push(...entries);
    void this.#readAll(entries, [], (entry) => this.#load(entry, store));
  }

  /** A conversation gets its id with its first message, and the draft moves there. */
  #moveTo(store: DraftStore): void {
    const previous = this.#store;
    this.#store = store;
    for (const entry of this.#entries) {
      entry.isStored = false;
      if (entry.isSending) {
        entry.leftIn = previous;
        continue;
      }
      this.#listAndKeep(entry);
      // After the file has been read from there.
      void this.#inOrder(() => previous?.remove(entry.id));
    }
  }

  #listAndKeep(entry: Entry): void {
    this.#store?.list(entry);
    void this.#inOrder(() => entry.file && !entry.isStored && this.#keep(entry, entry.file));
  }

  async #keep(entry: Entry, file: File): Promise<void> {
    const store = this.#store;
    try {
      const isKept = await store?.put(entry, file);
      entry.isStored = isKept && store === this.#store;
    } catch (error) {
      const message = `"${file.name}" is not kept with the draft (${causeOf(error)}). Send it from this page.`;
      if (this.#isShown) this.ui.report({ code: 'storage', message });
    }
  }

  async #load(entry: Entry, store: DraftStore): Promise<File | undefined> {
    let file = await store.get(entry.id);
    // Another tab may have been the first to move it to the conversation's new id.
    if (!file && store !== this.#store) file = await this.#store?.get(entry.id);
    // It has expired, or another page has sent it, while it waited for its turn.
    if (!this.#store?.has(entry.id)) return undefined;
    if (!file) throw refusalOf(this.ui.labels.lostFile, entry);
    entry.isStored = store === this.#store;
    return file;
  }

  /** Gives each entry its file, or drops it. Then it tells of those that were refused, or lets a waiting message go. */
  async #readAll(
    entries: Entry[],
    refused: Refusal[],
    read: (entry: Entry) => Promise<File | undefined>,
  ): Promise<void> {
    if (!entries.length && !refused.length) return;
    const problems = [...refused];
    const { host } = this.#holder;
    const readOne = async (entry: Entry): Promise<void> => {
      if (!this.#entries.includes(entry)) return;
      try {
        entry.file = await this.#inTime(entry, read(entry));
      } catch (error) {
        problems.push(toRefusal(this.ui, error, entry.name));
      }
      if (!entry.file) this.remove(entry);
      host.requestUpdate();
    };
    host.requestUpdate();
    await Promise.all(entries.map((entry) => this.#inOrder(() => readOne(entry))));
    if (!this.#isShown) return;
    const all = (field: 'message' | 'words'): string => [...new Set(problems.map((one) => one[field]))].join(' ');
    if (problems[0]) {
      this.#submit = undefined;
      this.ui.refuseFile({ code: problems[0].code, message: all('message') }, all('words'));
    }
    this.#submit?.();
  }

  /** A file in the cloud or on a network drive may never arrive. It gives nothing once the entry is removed. */
  #inTime(entry: Entry, reading: Promise<File | undefined>): Promise<File | undefined> {
    const { core, labels } = this.ui;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(refusalOf(labels.unreadableFile, entry)), core.limits.stall);
      entry.stopReading = () => resolve(undefined);
      void reading.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }

  #drop(entry: Entry): void {
    entry.stopReading?.();
    this.#entries = this.#entries.filter((other) => other !== entry);
    void this.#store?.remove(entry.id);
    this.#holder.host.requestUpdate();
  }

  #inOrder(task: () => unknown): Promise<unknown> {
    return (this.#queue = this.#queue.then(task));
  }
}

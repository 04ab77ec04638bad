import type { ReactiveControllerHost } from 'lit';
import { DraftStore, type Listed } from '../../client/files/draft-store.js';
import { newId, type Turn } from '../../model/conversation.js';
import { toProblem, type Problem } from '../../model/problem.js';
import { bytesOf, formatSize } from '../common/files.js';
import { fill } from '../common/labels.js';
import type { Settings } from '../common/settings.js';
import type { Ui } from '../common/ui.js';
import { prepare, refusalOf } from './prepare.js';

/** The composer, as far as its files go. It lets go of its tray when another draft is shown. */
export interface TrayHolder {
  tray?: Tray;
  readonly host: ReactiveControllerHost;
  readonly settings: Settings;
}

export interface Entry extends Listed {
  /** Missing while it is being read. */
  file?: File;
  /** On its way into a message. It stays with the draft until that is stored. */
  isSending?: boolean;
  isStored?: boolean;
  stopReading?: () => void;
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

  /** Takes up the stored files of the conversation that is now shown, beside those that are here. */
  restore(): void {
    const { chat, core } = this.ui;
    if (!chat.capabilities) return;
    const store = new DraftStore(core.scope!, core.conversationId || core.head?.id);
    if (store.key !== this.#store?.key) this.#moveTo(store);
    // Another page has sent or removed these.
    else this.#entries = this.#entries.filter(({ id, isStored }) => !isStored || store.has(id));
    const entries = store.listed.filter(({ id }) => !this.#entries.some((entry) => entry.id === id));
    this.#entries.push(...entries);
    void this.#readAll(entries, [], (entry) => this.#load(entry, store));
  }

  /** Adds what a person picked. `refused` is told together with the files that turn out to be unfit. */
  add(files: File[], refused: Problem[] = []): void {
    const { ui } = this;
    const picked = new Map(files.map((file): [Entry, File] => [{ id: newId(), name: file.name }, file]));
    const entries = [...picked.keys()];
    ui.refuse(undefined);
    this.#entries.push(...entries);
    for (const entry of entries) this.#store?.list(entry);
    void this.#readAll(entries, refused, async (entry) => {
      const file = await prepare(ui, picked.get(entry)!);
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
    }
    return isSent;
  }

  /** A conversation gets its id with its first message, and the draft moves there. */
  #moveTo(store: DraftStore): void {
    const previous = this.#store;
    this.#store = store;
    for (const entry of this.#entries) {
      entry.isStored = false;
      if (!entry.isSending) this.#listAndKeep(entry);
      // After the file has been read from there.
      void this.#inOrder(() => previous?.remove(entry.id));
    }
    if (!previous) void this.#inOrder(() => store.sweep(this.#holder.settings.keepDays));
  }

  #listAndKeep(entry: Entry): void {
    this.#store?.list(entry);
    void this.#inOrder(() => entry.file && !entry.isStored && this.#keep(entry, entry.file));
  }

  async #keep(entry: Entry, file: File): Promise<void> {
    const store = this.#store;
    try {
      const isKept = await store?.put(entry.id, file);
      entry.isStored = isKept && store === this.#store;
    } catch (error) {
      const message = `"${file.name}" is not kept with the draft (${toProblem(error).message}). Send it from this page.`;
      if (this.#isShown) this.ui.report({ code: 'storage', message });
    }
  }

  async #load(entry: Entry, store: DraftStore): Promise<File | undefined> {
    // It may have expired while it waited for its turn.
    if (!store.has(entry.id) && store === this.#store) return undefined;
    const file = await store.get(entry.id);
    if (!file) throw refusalOf(this.ui.labels.lostFile, entry);
    entry.isStored = store === this.#store;
    return file;
  }

  /** Gives each entry its file, or drops it. Then it tells of those that were refused, or lets a waiting message go. */
  async #readAll(
    entries: Entry[],
    refused: Problem[],
    read: (entry: Entry) => Promise<File | undefined>,
  ): Promise<void> {
    if (!entries.length && !refused.length) return;
    const problems = refused.map((problem) => ({ ...problem, words: problem.message }));
    const { host } = this.#holder;
    const readOne = async (entry: Entry): Promise<void> => {
      if (!this.#entries.includes(entry)) return;
      try {
        entry.file = await this.#inTime(entry, read(entry));
      } catch (error) {
        const problem = toProblem(error);
        problems.push({ ...problem, words: this.#wordsFor(problem, entry) });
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
      this.ui.refuse({ code: problems[0].code, message: all('message') }, all('words'));
    }
    this.#submit?.();
  }

  /** Every refusal of a file is made from a label, but for the limit's, which tells a developer how to raise it. */
  #wordsFor({ code, message }: Problem, { name }: Entry): string {
    const { labels, locale, core } = this.ui;
    return code === 'limit'
      ? fill(labels.largeFile, { name, size: formatSize(core.limits.attachment, locale) })
      : message;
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

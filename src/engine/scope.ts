import { newId } from '../model/conversation.js';
import { toProblem } from '../model/problem.js';
import { waitFor, type Environment } from './environment.js';
import { Journal, WIPED } from './journal.js';
import type { Broadcast, Channel, Command, Head, Mutation, Reply, View } from './messages.js';
import { Session } from './session.js';
import { readHeads, Store, type StoredView } from './store.js';

/** How long to wait for the engine that owns a conversation, before trying to take it over again. */
const FORWARD_WAIT = 300;

export interface ScopeHost {
  /** Carries out a command that another engine passed on. */
  handle(command: Command): Promise<Reply>;
  /** A session closed. */
  rested(): void;
}

/** One endpoint and user in one engine: its channel, and the conversations that the engine owns. */
export class Scope {
  readonly store: Store;
  /** The client that spoke last, which is the first to be asked for headers. */
  lastClient?: string;
  /** How many commands are being handled. */
  commands = 0;
  readonly #sessions = new Map<string, Session>();
  readonly #acquiring = new Map<string, Promise<Session | undefined>>();
  /** Conversations that the store could not take, and the current one's id if it could not take that. */
  readonly #unsaved = new Map<string, Journal>();
  #unsavedCurrent?: string;
  readonly #listening = new Set<string>();
  readonly #hearers = new Set<(message: Broadcast) => void>();
  #channel?: Channel;
  #isPageOnline = true;
  /** Counts erasures and suspensions, so that a read from before one is not used after it. */
  #era = 0;
  readonly #host: ScopeHost;

  constructor(
    readonly env: Environment,
    readonly name: string,
    host: ScopeHost,
  ) {
    this.store = new Store(env.storage, name);
    this.#host = host;
  }

  get hasListeners(): boolean {
    return this.#listening.size > 0;
  }

  get isOnline(): boolean {
    return this.#isPageOnline && this.env.isOnline();
  }

  get isWorking(): boolean {
    return this.commands + this.#sessions.size + this.#acquiring.size > 0;
  }

  /** Whether it holds something that the store does not. */
  get hasUnsaved(): boolean {
    return this.#unsaved.size > 0 || !!this.#unsavedCurrent;
  }

  /** Notes what a command tells about its page. */
  meet({ client, listening, online }: Command): void {
    this.lastClient = client;
    this.#isPageOnline = online;
    this.#setListening(client, listening);
  }

  join(): void {
    this.#channel ??= this.env.openChannel(this.name, (message) => this.#receive(message));
  }

  /** Drops all work, and leaves the channel. */
  leave(): void {
    this.#era++;
    for (const session of [...this.#sessions.values()]) session.close();
    this.#channel?.close();
    this.#channel = undefined;
  }

  post(message: Broadcast): void {
    this.#channel?.post(message);
  }

  hear(hearer: (message: Broadcast) => void): () => void {
    this.#hearers.add(hearer);
    return () => this.#hearers.delete(hearer);
  }

  hurry(): void {
    for (const session of this.#sessions.values()) session.hurry();
  }

  async current(): Promise<string | undefined> {
    const id = this.#unsavedCurrent ?? (await this.store.readCurrent().catch(() => undefined));
    // A wipe takes the pointer, but not the conversation that goes on in memory.
    return id ?? [...this.#sessions.keys(), ...this.#unsaved.keys()].find((id) => this.journal(id)?.head.unsaved);
  }

  /** Makes a conversation the current one. Without an id it starts one, unless another tab has just done so. */
  async select(id?: string): Promise<string> {
    const conversationId = id ?? newId();
    const isStored = await this.store.writeCurrent(conversationId, !id).catch(() => false);
    const other = !isStored && !id && (await this.current());
    if (other) return other;
    this.#unsavedCurrent = isStored ? undefined : conversationId;
    this.post({ type: 'selected', conversationId });
    return conversationId;
  }

  async heads(): Promise<Head[]> {
    const stored = await readHeads(this.env.storage, this.name).catch(() => []);
    const unsaved = [...this.#unsaved.values()].map(({ told }) => told);
    return [...unsaved, ...stored.filter(({ id }) => !this.#unsaved.has(id))];
  }

  journal(id: string): Journal | undefined {
    return this.#sessions.get(id)?.journal ?? this.#unsaved.get(id);
  }

  async view(id: string, from?: number): Promise<View & { damaged?: number }> {
    const journal = this.journal(id);
    const isEnough = journal && (journal.head.unsaved || (from ?? Infinity) >= (journal.turns[0]?.order ?? 0));
    return (isEnough && (await journal.view(from).catch(() => undefined))) || this.#read(id, from);
  }

  /** Takes back a conversation that only a page still has, because the engine that held it in memory is gone. */
  async adopt(view: View): Promise<void> {
    const { id, rev } = view.head;
    const stored = await this.store.readHead(id).catch(() => undefined);
    // Another tab's ping may just have found it missing.
    if (this.journal(id)?.turns.length === 0) this.#sessions.get(id)?.close();
    if (this.#sessions.has(id) || rev <= (this.#unsaved.get(id)?.head.rev ?? stored?.rev ?? 0)) return;
    this.#unsaved.set(id, this.#newJournal({ ...view, head: { ...view.head, unsaved: view.head.unsaved ?? WIPED } }));
  }

  /** Runs `use` on the conversation's session. Resolves with nothing if another engine owns it. */
  async own<Result>(id: string, use: (session: Session) => Result): Promise<{ result: Result } | undefined> {
    for (;;) {
      const session = this.#sessions.get(id) ?? (await this.#acquire(id));
      if (!session) return undefined;
      if (session.signal.aborted) continue;
      const result = use(session);
      session.pump();
      return { result };
    }
  }

  /** Carries out a command here, or has the owner do it. */
  async mutate(id: string, command: Command<Mutation>): Promise<Reply> {
    const era = this.#era;
    while (era === this.#era) {
      const owned = await this.own(id, (session) => session.command(command));
      if (owned) return { result: await owned.result };
      const reply = await waitFor<Reply>(this.env.clock, FORWARD_WAIT, undefined, (report) => {
        this.post({ type: 'forward', command: { ...command, conversationId: id } });
        return this.hear(
          (message) => message.type === 'forwarded' && message.id === command.id && report(message.reply),
        );
      });
      if (reply) return reply;
    }
    throw new Error('The conversation was closed.');
  }

  /** Erases one conversation, or all. With `rev`, only if it has not changed since. */
  async erase(conversationId?: string, { rev, isKnown }: { rev?: number; isKnown?: boolean } = {}): Promise<void> {
    if (rev === undefined) this.#forget(conversationId);
    const isErased = await this.store.erase(conversationId, rev).catch(async (error) => {
      const [reading] = await Promise.allSettled([this.store.readCurrent()]);
      // A store that cannot even be read is blocked, and holds nothing of ours, unless the page has seen it work.
      if (reading.status === 'rejected' && !isKnown) return true;
      throw error;
    });
    if (!isErased) return;
    // A ping may have started the conversation again meanwhile.
    this.#forget(conversationId);
    this.post({ type: 'erased', conversationId });
  }

  #forget(conversationId?: string): void {
    this.#era++;
    for (const id of conversationId ? [conversationId] : [...this.#sessions.keys(), ...this.#unsaved.keys()]) {
      this.journal(id)?.close();
      this.#sessions.get(id)?.close();
      this.#unsaved.delete(id);
    }
    if (!conversationId || conversationId === this.#unsavedCurrent) this.#unsavedCurrent = undefined;
  }

  #receive(message: Broadcast): void {
    for (const hearer of [...this.#hearers]) hearer(message);
    if (message.type === 'hurry') this.hurry();
    else if (message.type === 'listen') this.#setListening(message.client, message.listening);
    else if (message.type === 'erased') this.#forget(message.conversationId);
    else if (message.type === 'forward' && this.#sessions.has(message.command.conversationId!)) {
      const { command } = message;
      this.commands++;
      void this.#host.handle(command).then((reply) => {
        this.post({ type: 'forwarded', id: command.id, reply });
        this.commands--;
        this.#host.rested();
      });
    }
  }

  #setListening(client: string, listening: boolean): void {
    if (listening) this.#listening.add(client);
    else this.#listening.delete(client);
  }

  #read(id: string, from?: number): Promise<StoredView> {
    return this.store.readView(id, from).catch((error) => {
      const head = { ...this.store.emptyHead(id), unsaved: toProblem(error).message };
      return { head, turns: [], hasOlder: false, damaged: 0 };
    });
  }

  #newJournal(view: View): Journal {
    return new Journal(view, this.store, this.env.clock, (commit) => this.post(commit));
  }

  #acquire(id: string): Promise<Session | undefined> {
    if (!this.#acquiring.has(id)) {
      const acquiring = this.#startSession(id).finally(() => this.#acquiring.delete(id));
      this.#acquiring.set(id, acquiring);
    }
    return this.#acquiring.get(id)!;
  }

  async #startSession(id: string): Promise<Session | undefined> {
    const release = await this.env.tryLock(`agent-chat ${this.name} ${id}`);
    if (!release) return undefined;
    let stored: View;
    let era: number;
    do {
      era = this.#era;
      stored = await this.#read(id);
    } while (era !== this.#era);
    if (!this.#channel) return void release();
    const kept = this.#unsaved.get(id);
    const journal = kept && kept.head.rev >= stored.head.rev ? kept : this.#newJournal(stored);
    this.#unsaved.delete(id);
    const session = new Session(this, journal, () => {
      this.#sessions.delete(id);
      if (journal.head.unsaved && journal.turns.length) this.#unsaved.set(id, journal);
      else journal.close();
      release();
      this.#host.rested();
    });
    this.#sessions.set(id, session);
    return session;
  }
}

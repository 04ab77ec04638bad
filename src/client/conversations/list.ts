import type { Head } from '../../engine/wire/view.js';
import { defined } from '../../model/json.js';
import { AgentChatError, toProblem, type Problem } from '../../model/problem.js';
import { listSourceOf, loadsHistory } from '../../protocols/lists.js';
import type { Follower } from '../follower/follower.js';
import { conversationKey } from '../memory.js';
import { checkId, checkTitle } from './checks.js';
import { markDeleted, markOf, markTitle, unmarkedError, type Mark } from './marks.js';
import { ServerList } from './server-list.js';

/** One item of `listConversations()`. */
export interface ConversationSummary {
  id: string;
  /** Empty if the conversation has none. */
  title: string;
  /** Milliseconds since the epoch, or 0 if the server gives no time. */
  updatedAt: number;
  /** The id that the server gave a conversation which began in this browser. It opens that on another device. */
  serverId?: string;
}

/** @internal */
export interface Row extends ConversationSummary {
  /** What this browser has of it. */
  head?: Head;
}

interface ListOwner {
  scope: string | undefined;
  conversations(): Promise<Head[]>;
  erase(conversationId: string): Promise<void>;
}

/** The titles that each chat's server has listed. A history has none, and an opened conversation needs one offline. */
const listedTitles = new WeakMap<ListOwner, Map<string, string | undefined>>();

function onlyHereError(done: string, error: unknown): AgentChatError {
  const { code, message } = toProblem(error);
  const failure = new AgentChatError(
    code,
    `The conversation was ${done} in this browser, but not on the server. ${message}`,
  );
  failure.label = 'onlyHere';
  return failure;
}

/** @internal One reading of a user's conversations: this browser's and the server's together. */
export class ConversationList {
  readonly scope: string;
  #heads = new Map<string, Head>();
  /** Read once for each reading of the store, since a long list is merged again for every page. */
  readonly #marks = new Map<string, Mark>();
  readonly #server?: ServerList;
  readonly #owner: ListOwner;
  readonly #follower: Follower;
  readonly #titles: Map<string, string | undefined>;

  constructor(owner: ListOwner, follower: Follower) {
    const source = listSourceOf(follower.config);
    this.scope = follower.link.scope;
    this.#owner = owner;
    this.#follower = follower;
    this.#server = source && new ServerList(source, follower, () => this.#assertSameUser());
    this.#titles = listedTitles.get(owner) ?? new Map<string, string | undefined>();
    listedTitles.set(owner, this.#titles);
  }

  /** The server has pages that were not read. */
  get hasMore(): boolean {
    return !!this.#server?.hasMore;
  }

  /** Whether renaming and deleting reach the server. */
  get changesServer(): boolean {
    return !!this.#server?.takesChanges;
  }

  async readStored(): Promise<void> {
    const heads = await this.#owner.conversations();
    this.#assertSameUser();
    this.#heads = new Map(heads.map((head) => [head.id, head]));
    this.#marks.clear();
  }

  /** Whether the newest `count` conversations cannot be told without another page. */
  needsPage(count: number): boolean {
    if (!this.#server?.hasMore) return false;
    const listed = [...this.#server.entries.keys()].filter((id) => !this.#markOf(id).isDeleted);
    return listed.length < count;
  }

  async fetchPage(): Promise<void> {
    if (!loadsHistory(this.#follower.config)) {
      const cause = "routes.conversations is set, but the server's conversations could not be opened";
      const remedy = 'Use a protocol that loads a history, with routes.history if it needs that.';
      throw new AgentChatError('config', `${cause}. ${remedy}`);
    }
    await this.#server?.fetchPage();
  }

  /** All that has been read, newest first. */
  rows(): Row[] {
    const stored = new Set([...this.#heads.keys()].map((id) => this.#serverIdOf(id)));
    const listed = [...(this.#server?.entries.keys() ?? [])];
    const shown = [...this.#heads.keys(), ...listed.filter((id) => !stored.has(id) && !this.#markOf(id).isDeleted)];
    return shown.map((id) => this.#rowOf(id)).sort((a, b) => b.updatedAt - a.updatedAt);
  }

  async summaries(limit = Infinity, report: (problem: Problem) => void): Promise<ConversationSummary[]> {
    if (typeof limit !== 'number' || !(limit >= 1)) {
      throw new AgentChatError('config', 'limit is not valid. Give a number of 1 or more, or leave it out.');
    }
    try {
      while (this.needsPage(limit)) await this.fetchPage();
    } catch (error) {
      this.#assertSameUser();
      report(toProblem(error));
    }
    await this.readStored();
    const rows = this.rows().slice(0, limit);
    for (const { id, title } of rows) this.#titles.set(conversationKey(this.scope, id), title);
    return rows.map(({ id, title, updatedAt, head }) => defined({ id, title, updatedAt, serverId: head?.serverId }));
  }

  /** Sees to it that opening the conversation loads what the server has of it. */
  async prepareToOpen(id: string): Promise<void> {
    checkId(id);
    const { link, config } = this.#follower;
    await this.readStored();
    const head = this.#heads.get(id);
    // Where the server lists conversations, a stored one may have gone on elsewhere. One with work here has not.
    const mayBeBehind = !head || (!!this.#server && !head.busy && !head.held && navigator.onLine);
    if (!mayBeBehind || !loadsHistory(config)) return;
    await link.ask({ type: 'mark-behind' }, id);
    const title = this.#rowOf(id).title || this.#titles.get(conversationKey(this.scope, id));
    if (title && title !== head?.title) await link.ask({ type: 'rename', title }, id);
    this.#assertSameUser();
    // A chat that names this conversation already has no other reason to read it again.
    if (this.#follower.pinned === id) await this.#follower.replica.open();
  }

  /** The server may know a conversation by another id, which is stored with it. */
  async prepareToChange(): Promise<void> {
    if (this.#server) await this.readStored();
  }

  async rename(id: string, newTitle: string): Promise<void> {
    checkId(id);
    checkTitle(newTitle);
    const title = newTitle.trim();
    const { commands, link } = this.#follower;
    const { rev } = await commands.inOrder(() => link.ask({ type: 'rename', title }, id));
    if (!this.#server) {
      if (rev) return;
      throw new AgentChatError('config', `No conversation has the id "${id}". Pass an id from listConversations().`);
    }
    markTitle(this.scope, id, title);
    try {
      const isOnServer = await this.#server.rename(this.#serverIdOf(id), title).catch((error) => {
        throw onlyHereError('renamed', error);
      });
      // From now on the server's title counts, since another device may change it again.
      if (isOnServer) markTitle(this.scope, id, undefined);
      else if (markOf(this.scope, id).title !== title) throw unmarkedError();
    } finally {
      this.#announce();
    }
  }

  async delete(id: string): Promise<void> {
    checkId(id);
    this.#assertSameUser();
    if (!this.#server) return this.#owner.erase(id);
    const serverId = this.#serverIdOf(id);
    // First, or a tab that hears of the erasure would list the server's copy.
    markDeleted(this.scope, serverId, true);
    let staysOnServer = false;
    try {
      await this.#owner.erase(id);
      staysOnServer = !(await this.#server.delete(serverId).catch((error) => {
        throw onlyHereError('deleted', error);
      }));
      if (staysOnServer && !markOf(this.scope, serverId).isDeleted) throw unmarkedError();
    } finally {
      // After a failure it is listed again, so that the person can try once more.
      markDeleted(this.scope, serverId, staysOnServer);
      this.#announce();
    }
  }

  /** Takes the news that a conversation was erased, perhaps by another tab and on the server too. */
  erased(id: string): void {
    this.#server?.drop(this.#serverIdOf(id));
  }

  #serverIdOf(id: string): string {
    return this.#heads.get(id)?.serverId ?? id;
  }

  #rowOf(id: string): Row {
    const head = this.#heads.get(id);
    const entry = this.#server?.entries.get(this.#serverIdOf(id));
    const title = (entry && (this.#markOf(id).title ?? entry.title)) ?? head?.title ?? '';
    // A head's time also moves when its history is loaded, so the server's counts unless that is about to change.
    const prefersOwnTime = head && (head.busy || this.#server?.givesStartTimes);
    const listedAt = prefersOwnTime ? undefined : entry?.updatedAt;
    return { id, title, updatedAt: listedAt ?? head?.updatedAt ?? 0, head };
  }

  #markOf(id: string): Mark {
    const mark = this.#marks.get(id) ?? markOf(this.scope, id);
    this.#marks.set(id, mark);
    return mark;
  }

  #announce(): void {
    this.#follower.link.post({ type: 'list' });
    // A member of the channel does not hear itself.
    this.#follower.hear({ type: 'list' });
  }

  /** Nothing may go with the next user's credentials, or be shown to them. */
  #assertSameUser(): void {
    if (this.#owner.scope === this.scope) return;
    throw new AgentChatError('config', 'The chat was closed, or its endpoint or user changed, meanwhile. Try again.');
  }
}

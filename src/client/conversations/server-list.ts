import { Chunk } from '../../chunks/chunk.js';
import { AgentChatError } from '../../model/problem.js';
import { shownUrl } from '../../model/url.js';
import type { Entry, ListSource, PageRequest, ServerReply } from '../../protocols/lists.js';
import type { Request } from '../../protocols/protocol.js';
import type { Follower } from '../follower/follower.js';

const requestChunk = new Chunk(() => import('../../runtime/page-request.js'));

const MOST_PAGES = 1000;

/** A server's list of conversations, as far as it has been read. */
export class ServerList {
  readonly entries = new Map<string, Entry>();
  #next?: PageRequest;
  /** The requests so far, to notice pages that lead in a circle. */
  #asked = new Set<string>();
  #fetching?: Promise<void>;
  #isAbsent = false;
  readonly #source: ListSource;
  readonly #follower: Follower;
  readonly #assertSameUser: () => void;

  constructor(source: ListSource, follower: Follower, assertSameUser: () => void) {
    this.#source = source;
    this.#follower = follower;
    this.#assertSameUser = assertSameUser;
    this.#next = source.firstPage;
  }

  get hasMore(): boolean {
    return !!this.#next;
  }

  get givesStartTimes(): boolean {
    return !!this.#source.givesStartTimes;
  }

  get takesChanges(): boolean {
    return !!this.#source.changes && !this.#isAbsent;
  }

  /** Calls that overlap share one request. After a failure, the next call asks for the same page. */
  fetchPage(): Promise<void> {
    return (this.#fetching ??= this.#fetchNext().finally(() => (this.#fetching = undefined)));
  }

  /** Resolves with whether the server has the title now. */
  async rename(id: string, title: string): Promise<boolean> {
    const isRenamed = await this.#change(this.#source.changes?.rename(id, title));
    const entry = this.entries.get(id);
    if (isRenamed && entry) entry.title = title;
    return isRenamed;
  }

  /** Resolves with whether the server deleted it. */
  async delete(id: string): Promise<boolean> {
    const isDeleted = await this.#change(this.#source.changes?.delete(id));
    if (isDeleted) this.drop(id);
    return isDeleted;
  }

  /** Leaves out a conversation that the server may have deleted. */
  drop(id: string): void {
    this.entries.delete(id);
    if (!this.#next || !this.takesChanges) return;
    // All later ones have moved up, so going on from the next page would skip one.
    this.#next = this.#source.firstPage;
    this.#asked = new Set();
  }

  async #fetchNext(): Promise<void> {
    const request = this.#next;
    const asked = this.#asked;
    if (!request) return;
    const url = shownUrl(request.url);
    const key = JSON.stringify([request.url, request.body]);
    if (asked.has(key) || asked.size >= MOST_PAGES) {
      const remedy = `Leave next out of the last page, and give at most ${MOST_PAGES} pages.`;
      throw new AgentChatError('limit', `The list at ${url} does not end. ${remedy}`);
    }
    const { value = null, problem, isMissing } = await this.#send(request);
    if (isMissing && this.#source.isAssumed && request === this.#source.firstPage) {
      this.#isAbsent = true;
      this.#next = undefined;
      return;
    }
    if (problem) throw new AgentChatError(problem.code, problem.message);
    const page = request.readPage(value);
    if (!page) {
      const remedy = 'Check the URL. routes.conversations must give JSON like [{"id","title","updatedAt"}].';
      throw new AgentChatError('http', `${url} did not answer with a list of conversations. ${remedy}`);
    }
    const hasStartedOver = asked !== this.#asked;
    if (hasStartedOver) return;
    asked.add(key);
    for (const entry of page.entries) this.entries.set(entry.id, entry);
    this.#next = page.next;
  }

  async #change(request: Request | undefined): Promise<boolean> {
    if (!request || this.#isAbsent) return false;
    const { problem, isMissing } = await this.#send(request);
    // A conversation whose first message is still unsent is not on the server.
    if (problem && !isMissing) throw new AgentChatError(problem.code, problem.message);
    return !problem;
  }

  async #send(request: Request): Promise<ServerReply> {
    const { requestFromPage } = await requestChunk.load();
    return requestFromPage(request, this.#follower, this.#assertSameUser);
  }
}

import { ConversationList, type Row } from '../../client/conversations/list.js';
import { toProblem } from '../../model/problem.js';
import type { Ui } from '../common/ui.js';

const ROWS_AT_A_TIME = 50;
/** A list with more rows than this gets a search box. */
const SHORT_LIST = 10;

/** Text as a search compares it: without case and accents. */
function folded(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase();
}

/** What the open list shows: which rows, how many of them, and how the server's list stands. */
export class Listing {
  readonly list: ConversationList;
  query = '';
  /** The server's list could not be had. */
  hasFailed = false;
  #isFetching = false;
  #count = ROWS_AT_A_TIME;
  /** Unset until the store has been read. */
  #all?: Row[];
  #matches: Row[] = [];
  #isClosed = false;
  readonly #ui: () => Ui;
  readonly #changed: () => void;

  constructor(ui: () => Ui, changed: () => void) {
    const { core } = ui();
    this.list = new ConversationList(core, core.follower);
    this.#ui = ui;
    this.#changed = changed;
  }

  get rows(): Row[] {
    return this.#matches.slice(0, this.#count);
  }

  get isLoading(): boolean {
    return !this.#all || this.#isFetching;
  }

  get isSearchable(): boolean {
    return !!this.query || (this.#all?.length ?? 0) > SHORT_LIST;
  }

  get hasMore(): boolean {
    if (this.#matches.length > this.#count) return true;
    if (!this.list.hasMore || this.hasFailed) return false;
    // The button stays while the page that it asked for comes, so that it keeps the focus.
    return !this.#isFetching || this.#count > ROWS_AT_A_TIME;
  }

  /** Reads this browser's conversations again. */
  async read(): Promise<void> {
    try {
      await this.list.readStored();
      this.#all = this.list.rows();
    } catch (error) {
      this.#all ??= [];
      if (this.#isCurrent) this.#ui().refuse(toProblem(error));
    }
    this.#filter();
  }

  search(query: string): void {
    this.query = query;
    this.#count = ROWS_AT_A_TIME;
    if (!this.hasFailed) void this.fetch();
    this.#filter();
  }

  async showMore(): Promise<void> {
    this.#count += ROWS_AT_A_TIME;
    if (this.hasFailed) this.#changed();
    else await this.fetch();
  }

  /** Fetches the pages that the view needs. No server can search titles, so a search needs them all. */
  async fetch(): Promise<void> {
    if (this.#isFetching) return this.#changed();
    this.#isFetching = true;
    try {
      while (this.#isCurrent && this.list.needsPage(this.query.trim() ? Infinity : this.#count)) {
        this.#changed();
        await this.list.fetchPage();
        this.hasFailed = false;
        this.#all &&= this.list.rows();
        this.#match();
      }
      this.hasFailed = false;
    } catch (error) {
      this.#fail(error);
    }
    this.#isFetching = false;
    this.#changed();
  }

  close(): void {
    this.#isClosed = true;
  }

  get #isCurrent(): boolean {
    return !this.#isClosed && this.#ui().core.scope === this.list.scope;
  }

  #fail(error: unknown): void {
    if (!this.#isCurrent) return;
    const ui = this.#ui();
    this.hasFailed = true;
    ui.announce(ui.labels.listFailed);
    ui.report(toProblem(error));
  }

  #filter(): void {
    this.#match();
    this.#changed();
  }

  #match(): void {
    const all = this.#all ?? [];
    const words = folded(this.query).split(/\s+/).filter(Boolean);
    const hasAllWords = (row: Row): boolean => {
      const title = folded(row.title);
      return words.every((word) => title.includes(word));
    };
    this.#matches = words.length ? all.filter(hasAllWords) : all;
  }
}

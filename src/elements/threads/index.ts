import { html, nothing, type TemplateResult } from 'lit';
import { AsyncDirective, directive } from 'lit/async-directive.js';
import type { ChildPart } from 'lit/directive.js';
import { repeat } from 'lit/directives/repeat.js';
import type { Row as Thread } from '../../client/conversations/list.js';
import { findTexts, KeptText } from '../../client/kept/text.js';
import { isToday } from '../common/dates.js';
import { download, DOWNLOAD_ICON } from '../common/files.js';
import { icon, iconButton, ICONS, textButton } from '../common/icons.js';
import { isComposing } from '../common/keys.js';
import type { Ui } from '../common/ui.js';
import { Listing } from './listing.js';
import { describeWork } from './work.js';

type DateFormats = { locale: string | undefined; time: Intl.DateTimeFormat; day: Intl.DateTimeFormat };
type Props = [ui: Ui, version: number, show: (conversationId: string) => unknown, back: () => void];

export { labels } from './labels.js';
export { styles } from './styles.js';

/** The name under which a new title is kept while it is typed. */
const TITLE = 'title';

const BACK_ICON = 'm14 6-6 6 6 6';
const BIN_ICON = 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5m4-5v5';

/** The list of conversations. The server's are fetched when it opens, and the stored ones whenever `version` changes. */
class Threads extends AsyncDirective {
  #props!: Props;
  #container!: ParentNode;
  /** Unset while the chat is not set up. */
  #listing?: Listing;
  #stopListening?: () => void;
  #isUpdating = false;
  #dateFormats?: DateFormats;
  #editing?: { id: string; action: 'rename' | 'delete' };
  #title?: KeptText;

  override update(part: ChildPart, props: Props): unknown {
    const isStale = props[1] !== this.#props?.[1];
    this.#props = props;
    this.#container = part.parentNode as ParentNode;
    this.#isUpdating = true;
    if (props[0].core.scope !== this.#listing?.list.scope) this.#start();
    else if (isStale) void this.#listing?.read();
    this.#isUpdating = false;
    return this.render(...props);
  }

  render(...[{ labels }, , , back]: Props): TemplateResult {
    const listing = this.#listing;
    return html`<div class="threads" tabindex="-1">
      <div class="threads-top">
        <button type="button" class="back" @click=${back}>${icon(BACK_ICON)}${labels.backToConversation}</button>
        ${listing?.isSearchable ? this.#renderSearch(listing) : nothing}
        ${listing?.hasFailed ? this.#renderFailure(listing) : nothing}
      </div>
      <ul aria-label=${labels.conversations}>${repeat(listing?.rows ?? [], ({ id }) => id, this.#renderRow)}</ul>
      ${listing?.hasMore ? textButton(labels.moreConversations, () => this.#showMore(listing), 'pill more') : nothing}
      <p class="aside" role="status">${this.#status()}</p>
    </div>`;
  }

  protected override disconnected(): void {
    this.#stop();
  }

  protected override reconnected(): void {
    this.#start();
  }

  /** Each user gets a listing of their own, so that none sees a row of the one before. */
  #start(): void {
    const [{ core }] = this.#props;
    this.#stop();
    if (!core.scope || !this.isConnected) return;
    const listing = new Listing(
      () => this.#props[0],
      () => this.#redraw(),
    );
    const fetchAgain = (): void => void listing.fetch();
    const stopHearing = core.on('erased', (id) => {
      if (!id) this.#start();
      // What is deleted from this list stays in it until the server has answered, in case that fails.
      else if (id !== this.#editing?.id) listing.list.erased(id);
    });
    addEventListener('online', fetchAgain);
    this.#stopListening = () => {
      stopHearing();
      removeEventListener('online', fetchAgain);
    };
    this.#listing = listing;
    this.#resumeRenaming(core.scope);
    void listing.read();
    void listing.fetch();
  }

  #resumeRenaming(scope: string): void {
    const titles = findTexts(scope).flatMap(({ place, name }) => (name === TITLE ? new KeptText(place, TITLE) : []));
    this.#title = titles.find(({ text }) => text !== undefined);
    this.#editing = this.#title && { id: this.#title.place.conversationId, action: 'rename' };
  }

  #stop(): void {
    this.#stopListening?.();
    this.#listing?.close();
    this.#listing = this.#editing = this.#stopListening = undefined;
  }

  #status(): string {
    const [{ labels }] = this.#props;
    const listing = this.#listing;
    if (listing?.isLoading) return labels.loadingConversations;
    if (!listing || listing.rows.length) return '';
    if (listing.query) return labels.noMatches;
    return listing.hasFailed ? '' : labels.noConversations;
  }

  #renderSearch(listing: Listing): TemplateResult {
    const [{ labels }] = this.#props;
    const typed = ({ target }: Event): void => listing.search((target as HTMLInputElement).value);
    const pressed = (event: KeyboardEvent): void => {
      if (event.key !== 'Escape' || !listing.query || isComposing(event)) return;
      // With nothing to empty, Escape is the launcher's.
      event.stopPropagation();
      listing.search('');
    };
    return html`<input role="searchbox" dir=${listing.query ? 'auto' : nothing} enterkeyhint="search" aria-label=${labels.searchConversations}
      placeholder=${labels.searchConversations} .value=${listing.query} @input=${typed} @keydown=${pressed} />`;
  }

  #renderFailure(listing: Listing): TemplateResult {
    const [{ labels }] = this.#props;
    const retry = (): Promise<void> => {
      // The button goes with the notice, and would take the focus along.
      this.#focusOn(undefined);
      return listing.fetch();
    };
    return html`<div class="notice">${icon(ICONS.alert)}<p dir="auto">${labels.listFailed}</p>${textButton(labels.retry, retry)}</div>`;
  }

  /** Says so where a change will not reach the server. */
  #renderReach(): unknown {
    const [{ labels }] = this.#props;
    return this.#listing?.list.changesServer ? nothing : html`<span class="aside" id="reach">${labels.onlyHere}</span>`;
  }

  readonly #renderRow = (thread: Thread): TemplateResult => {
    const [{ core }] = this.#props;
    const action = this.#editing?.id === thread.id ? this.#editing.action : undefined;
    const content = { rename: this.#renderRename, delete: this.#renderDelete, none: this.#renderThread }[
      action ?? 'none'
    ];
    const pressed = (event: KeyboardEvent): void => {
      if (!action || event.key !== 'Escape' || isComposing(event)) return;
      event.stopPropagation();
      this.#cancel(thread);
    };
    return html`<li class=${action ?? ''} data-id=${thread.id} ?data-current=${thread.id === core.head?.id} @keydown=${pressed}>${content(thread)}</li>`;
  };

  readonly #renderThread = (thread: Thread): TemplateResult => {
    const [ui] = this.#props;
    const { labels, chat, core } = ui;
    const title = thread.title || labels.untitled;
    const date = new Date(thread.updatedAt);
    const when = thread.updatedAt ? (isToday(date) ? this.#formats().time : this.#formats().day).format(date) : '';
    const save = async (): Promise<void> => {
      const messages = await chat.exportConversation(thread.id);
      download(`${title.slice(0, 60)}.json`, JSON.stringify({ id: thread.id, title, messages }, null, 2));
    };
    return html`
      <button type="button" class="thread" aria-current=${thread.id === core.head?.id} @click=${() => this.#open(thread)}>
        <bdi>${title}</bdi>
        <span class="aside">${describeWork(labels, thread.head) ?? when}</span>
      </button>
      <div class="tools" role="group" aria-label=${title}>
        ${iconButton(labels.rename, ICONS.pencil, () => this.#edit(thread, 'rename'))}
        ${thread.head ? iconButton(labels.export, DOWNLOAD_ICON, () => ui.attempt(save())) : nothing}
        ${iconButton(labels.delete, BIN_ICON, () => this.#edit(thread, 'delete'))}
      </div>`;
  };

  readonly #renderRename = (thread: Thread): TemplateResult => {
    const [{ labels }] = this.#props;
    const kept = this.#title!;
    const typed = ({ target }: Event): void => kept.write((target as HTMLInputElement).value);
    const rename = async (title: string): Promise<void> => {
      if (title) await this.#listing!.list.rename(thread.id, title);
      kept.spend();
    };
    const save = (): void => {
      const title = this.#find(thread)!.querySelector('input')!.value.trim();
      void this.#change(thread, rename(title));
    };
    const pressed = (event: KeyboardEvent): void => {
      if (event.key !== 'Enter' || isComposing(event)) return;
      event.preventDefault();
      save();
    };
    return html`<input dir="auto" aria-label=${labels.title} aria-describedby="reach" value=${kept.text ?? thread.title} @input=${typed} @keydown=${pressed} />
      ${iconButton(labels.save, ICONS.check, save)}${iconButton(labels.cancel, ICONS.close, () => this.#cancel(thread))}
      ${this.#renderReach()}`;
  };

  readonly #renderDelete = (thread: Thread): TemplateResult => {
    const [{ labels }] = this.#props;
    return html`<p id="doomed"><bdi>${thread.title || labels.untitled}</bdi><span class="aside">${labels.confirmDelete}</span></p>
      <button type="button" class="pill" aria-describedby="doomed reach" @click=${() => this.#edit(thread)}>${labels.cancel}</button>
      ${textButton(labels.delete, () => this.#change(thread, this.#listing!.list.delete(thread.id)), 'pill erase')}
      ${this.#renderReach()}`;
  };

  /** Kept, since making a format costs more than drawing a row. */
  #formats(): DateFormats {
    const [{ locale }] = this.#props;
    if (this.#dateFormats && this.#dateFormats.locale === locale) return this.#dateFormats;
    const time = new Intl.DateTimeFormat(locale, { timeStyle: 'short' });
    const day = new Intl.DateTimeFormat(locale, { dateStyle: 'medium' });
    return (this.#dateFormats = { locale, time, day });
  }

  #find({ id }: Thread): HTMLElement | undefined {
    return [...this.#container.querySelectorAll<HTMLElement>('.threads li')].find((row) => row.dataset.id === id);
  }

  /** Without a row, the list itself takes the focus. */
  #focusOn(thread: Thread | undefined): HTMLElement | undefined {
    const control = thread && this.#find(thread)?.querySelector<HTMLElement>('input, button');
    (control ?? this.#container.querySelector<HTMLElement>('.threads'))?.focus({ preventScroll: true });
    return control ?? undefined;
  }

  #cancel(thread: Thread): void {
    this.#title?.write(undefined);
    this.#edit(thread);
  }

  #edit(thread: Thread, action?: 'rename' | 'delete'): void {
    const place = { scope: this.#listing!.list.scope, conversationId: thread.id };
    this.#title = action === 'rename' ? new KeptText(place, TITLE) : undefined;
    this.#editing = action && { id: thread.id, action };
    this.#redraw();
    const control = this.#focusOn(thread);
    if (control?.localName === 'input') (control as HTMLInputElement).select();
  }

  async #open({ id }: Thread): Promise<void> {
    const [ui, , show] = this.#props;
    if (await ui.attempt(this.#listing!.list.prepareToOpen(id))) show(id);
  }

  async #showMore(listing: Listing): Promise<void> {
    const shown = listing.rows.length;
    await listing.showMore();
    // The new rows are above the button, where Tab would pass them by. The person may have moved on meanwhile.
    const active = (this.#container.getRootNode() as ShadowRoot).activeElement;
    const { activeElement, body } = this.#container.ownerDocument!;
    const isWaiting = active ? active.matches('.more') : activeElement === body;
    if (isWaiting) this.#focusOn(listing.rows[shown] ?? listing.rows.at(-1));
  }

  async #change(thread: Thread, work: Promise<void>): Promise<void> {
    await this.#props[0].attempt(work);
    await this.#listing?.read();
    // A server can take long, and the person may be at another row by now.
    if (this.#editing?.id === thread.id) this.#edit(thread);
  }

  #redraw(): void {
    if (this.isConnected && !this.#isUpdating) this.setValue(this.render(...this.#props));
  }
}

export const renderThreads = directive(Threads);

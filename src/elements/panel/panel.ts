import { html, nothing, type LitElement, type ReactiveController, type TemplateResult } from 'lit';
import type { Chat } from '../../client/chat.js';
import { conversationKey, forget } from '../../client/memory.js';
import type { Turn } from '../../model/conversation.js';
import { isEqual } from '../../model/json.js';
import { toProblem, type Problem } from '../../model/problem.js';
import { Announcer } from './announcer.js';
import { ConnectionNotice, pauseOf } from './connection.js';
import { Chunk } from '../common/chunk.js';
import { formatTime } from '../common/dates.js';
import { Composer } from '../composer/composer.js';
import { icon, iconButton, ICONS, textButton } from '../common/icons.js';
import { withDefaults } from '../common/labels.js';
import { languageOf, localeOf } from '../common/language.js';
import { explain } from '../common/explain.js';
import { isTouchScreen } from '../common/keys.js';
import { canScroll } from '../common/scrolling.js';
import { fire } from '../events.js';
import { Scroller } from '../transcript/scroller.js';
import type { Callbacks, Settings } from '../common/settings.js';
import { renderTurns } from '../transcript/turn.js';
import { isSingleClick, newsOf, originsOf, toList, type Ui } from '../common/ui.js';

/** Enough turns to fill the view. */
const FIRST_TURNS = 5;

/** Keeps typing from reaching the host page's shortcuts. */
function keepKeys(event: KeyboardEvent): void {
  const isShortcut = event.ctrlKey || event.metaKey || event.key === 'Escape' || event.key === 'Tab';
  if (!isShortcut && (event.target as Element).matches('textarea, input')) event.stopPropagation();
}

/** A library that smooths the page's scrolling would take a wheel turn that is meant for the chat. */
const keepWheel = {
  passive: true,
  handleEvent(event: WheelEvent): void {
    if (canScroll(event, event.deltaX, event.deltaY)) event.stopPropagation();
  },
};

/** All that a person sees of an element, and the state that only the view has. */
export class Panel implements ReactiveController {
  readonly scroller: Scroller;
  readonly composer: Composer;
  readonly versions;
  /** Counts changes to the list of conversations. */
  #listVersion = 0;
  #showsThreads = false;
  /** A conversation that opens at its end is painted from there, and the turns above follow a frame later. */
  #isFirstPaint = false;
  /** Why the person's last action failed, in words for them. */
  #refusal?: Problem;
  #shown?: { scope: string; id?: string; user?: string };
  /** The id of the message whose edit box is open. */
  #editing?: string;
  #seen?: string;
  #focused?: Element | null;
  #ui?: Ui;
  #uiInputs?: unknown[];
  readonly #host: LitElement;
  readonly #chat: Chat;
  readonly #settings: Settings;
  readonly #callbacks: Callbacks;
  readonly #announcer: Announcer;
  readonly #connection = new ConnectionNotice();
  readonly #cards;
  readonly #threads;
  readonly #attachments;
  readonly #paper;

  /** `host` is where it draws. */
  constructor(host: LitElement, chat: Chat, settings: Settings, callbacks: Callbacks) {
    this.#host = host;
    this.#chat = chat;
    this.#settings = settings;
    this.#callbacks = callbacks;
    this.scroller = new Scroller(host, chat);
    this.#announcer = new Announcer(host);
    this.composer = new Composer(host, chat, settings, (text, files) => this.#attempt(callbacks.send(text, { files })));
    this.#cards = new Chunk(host, () => import('../cards/index.js'), callbacks.report);
    this.#threads = new Chunk(host, () => import('../threads/index.js'), callbacks.report);
    this.#attachments = new Chunk(host, () => import('../attachments/index.js'), callbacks.report);
    this.#paper = new Chunk(host, () => import('../paper/index.js'), callbacks.report);
    this.versions = new Chunk(host, () => import('../versions/index.js'), callbacks.report);
    host.addController(this);
    chat.on('change', () => this.#changed());
    chat.on('conversations', () => this.#listChanged());
    chat.on('erased', (conversationId) => this.#erased(conversationId));
    // The first date that a page formats takes over 20 ms. Paid now, it does not hold up the first message.
    setTimeout(() => formatTime(new Date()));
  }

  /** Whether an answer has ended or asked something since the person last saw the conversation. */
  get hasUnread(): boolean {
    const news = newsOf(this.#chat.turns);
    return !!news && news !== this.#chat.recall('local', 'seen');
  }

  hostConnected(): void {
    addEventListener('pageshow', this.#returned);
  }

  hostDisconnected(): void {
    removeEventListener('pageshow', this.#returned);
  }

  hostUpdate(): void {
    this.#focused = this.#host.shadowRoot?.activeElement;
  }

  hostUpdated(): void {
    // A button that has done its job is gone, and the focus would fall back to the start of the page.
    if (this.#focused?.isConnected === false && !this.#host.shadowRoot!.activeElement) this.#focus();
    this.#focused = undefined;
    if (this.#isFirstPaint && this.#chat.turns.length > FIRST_TURNS) this.#host.requestUpdate();
    this.#isFirstPaint = false;
    // What was read here is no news to a launcher on another page either.
    const news = !this.#isClosed && newsOf(this.#chat.turns);
    if (news && news !== this.#seen) this.#chat.remember('local', 'seen', (this.#seen = news));
  }

  render(): TemplateResult {
    const settings = this.#settings;
    const ui = this.#currentUi();
    const { labels } = ui;
    const { scroller } = this;
    const launcher = settings.launcher ? this.#callbacks.floating() : undefined;
    const heading = settings.heading ?? labels.heading;
    // Fetched before it is asked for, so that it opens offline.
    const threadList = settings.threads && !this.#isClosed ? this.#threads.get() : undefined;
    const threads = this.#showsThreads ? threadList : undefined;
    const attachments = settings.attachments && !this.#isClosed ? this.#attachments.get() : undefined;
    const receive = attachments?.receiver(ui, this.composer);
    // Fetched now, so that an attachment can be shown offline.
    if (attachments) this.#cards.get();
    return html`<div class="panel" part="panel" role=${settings.launcher ? 'dialog' : 'group'} aria-label=${heading}
        aria-modal=${launcher?.coversPage || nothing} ?hidden=${this.#isClosed} @wheel=${keepWheel}
        @keydown=${keepKeys} @keyup=${keepKeys} @keypress=${keepKeys}
        @paste=${receive} @dragover=${receive} @dragleave=${receive} @drop=${receive}>
        <div class="header" part="header">
          ${
            settings.threads
              ? html`<button type="button" class="icon" aria-label=${labels.conversations} title=${labels.conversations}
                aria-expanded=${!!threads} @click=${this.#toggleThreads}>${icon(ICONS.list)}</button>`
              : nothing
          }
          <slot name="avatar"></slot>
          <div class="titles">
            <h2>${threads ? labels.conversations : heading}</h2>
            ${settings.subheading && !threads ? html`<p class="aside">${settings.subheading}</p>` : nothing}
          </div>
          <slot name="header-actions"></slot>
          ${iconButton(labels.newConversation, ICONS.compose, this.#startOver)}
          ${launcher?.needsCloseButton ? iconButton(labels.close, ICONS.close, () => this.#callbacks.closePanel()) : nothing}
        </div>
        ${threads?.renderThreads(ui, this.#listVersion, this.#show, this.#toggleThreads)}
        <div class="log" ?hidden=${!!threads} role="log" aria-live="off" aria-label=${labels.transcript} tabindex="0"
          @load=${this.#pictureLoaded}>
          <div class="content ${this.#chat.turns.length ? '' : 'vacant'}">${this.#isClosed ? nothing : this.#renderContent(ui)}</div>
        </div>
        <div class="dock ${threads ? 'notices-only' : ''}">
          ${scroller.isAway ? iconButton(labels.latest, ICONS.down, scroller.follow, 'latest') : nothing}
          <div class="notices">${this.#renderNotices(ui)}</div>
          ${this.composer.render(ui, settings.placeholder, attachments)}
          <slot name="footer"></slot>
        </div>
      </div>
      ${this.#announcer.render()}`;
  }

  get #isClosed(): boolean {
    return this.#settings.launcher && !(this.#settings.open && this.#callbacks.floating());
  }

  /** It does not wait for a frame, which a hidden tab never has. */
  #changed(): void {
    const chat = this.#chat;
    this.#host.requestUpdate();
    // At once, so that one person's draft cannot be sent as the next one's.
    if (this.#shown && this.#shown.user !== this.#settings.user) this.#leave();
    if (chat.failure) return this.composer.restore();
    if (!chat.capabilities) return;
    const scope = chat.scope!;
    const id = chat.conversationId || chat.head?.id;
    if (this.#shown?.scope !== scope || this.#shown.id !== id) this.#enter(scope, id);
    this.#announcer.look(this.#ui!);
    this.#connection.update(this.#ui!, () => this.#changed());
  }

  #listChanged(): void {
    this.#listVersion++;
    if (this.#showsThreads) this.#host.requestUpdate();
  }

  #erased(conversationId?: string): void {
    if (!conversationId || conversationId === this.#shown?.id) this.#leave();
  }

  #renderContent(ui: Ui): unknown {
    const { turns, capabilities, hasOlder, unloaded, head } = this.#chat;
    if (turns.length) {
      const older = hasOlder ? textButton(ui.labels.older, this.scroller.loadOlder, 'pill older') : nothing;
      const views = { cards: this.#cards, versions: this.versions, editing: this.#editing, withdraw: this.#withdraw };
      const earlier = hasOlder ? this.#paper.get()?.renderEarlierTurns(ui, views) : nothing;
      return html`${older}${earlier}${renderTurns(ui, this.#isFirstPaint ? turns.slice(-FIRST_TURNS) : turns, views)}`;
    }
    if (!capabilities || unloaded || head?.behind) return nothing;
    const suggest = (text: string): TemplateResult =>
      textButton(text, (event) => isSingleClick(event) && this.#attempt(this.#callbacks.send(text)));
    const left = this.#settings.threads ? undefined : this.#chat.recall('local', 'left');
    return html`<div class="welcome">
      <slot name="greeting"><p class="greeting">${ui.labels.greeting}</p></slot>
      <div class="suggestions">${toList(this.#settings.suggestions, /\n/).map(suggest)}</div>
      ${left ? textButton(ui.labels.lastConversation, () => this.#show(left), 'link') : nothing}
    </div>`;
  }

  #renderNotices(ui: Ui): unknown[] {
    const { labels } = ui;
    const chat = this.#chat;
    const problem = chat.failure ? explain(ui, chat.failure) : this.#refusal?.message;
    const connection = this.#connection.text(ui);
    const missing = [this.#cards, this.#threads, this.#attachments, this.versions].filter((chunk) => chunk.failed);
    const notice = (text: string | false | undefined, button?: unknown, kind = ''): unknown =>
      text
        ? html`<div class="notice ${kind}">${icon(ICONS.alert)}<p class="lines">${text}</p>${button}</div>`
        : nothing;
    const retry = (press: () => unknown): TemplateResult => textButton(labels.retry, press);
    const dismiss = iconButton(labels.dismiss, ICONS.close, () => this.#refuse(undefined));
    return [
      notice(problem, chat.failure ? nothing : dismiss, 'failed'),
      notice(
        connection,
        connection === labels.stalled || pauseOf(chat) ? nothing : retry(() => this.#attempt(chat.retry())),
      ),
      notice(
        missing.length > 0 && labels.notLoaded,
        retry(() => missing.map((chunk) => chunk.request())),
      ),
      notice(chat.head?.unsaved && labels.unsaved),
    ];
  }

  /** The same object for as long as the settings are equal. */
  #currentUi(): Ui {
    const { labels, operations, renderers, codeRenderers, imageOrigins, feedback } = this.#settings;
    const translation = this.#callbacks.translation();
    const language = translation?.language ?? languageOf(this.#host);
    const inputs = [labels, operations, renderers, codeRenderers, imageOrigins, feedback, language, translation];
    if (this.#ui && isEqual(inputs, this.#uiInputs)) return this.#ui;
    this.#uiInputs = inputs;
    return (this.#ui = {
      chat: this.#chat,
      labels: withDefaults(labels, translation),
      locale: localeOf(language),
      operations,
      renderers,
      codeRenderers,
      imageOrigins: originsOf(toList(imageOrigins, /[\s,]+/)),
      rate: feedback ? (rating) => fire(this.#host, 'agent-chat-feedback', rating) : undefined,
      startEditing: this.#startEditing,
      startOver: () => void this.#startOver(),
      attempt: (work) => this.#attempt(work),
      refuse: (problem, words) => this.#refuse(problem, words),
      report: this.#callbacks.report,
      announce: (text) => this.#announcer.say(text),
    });
  }

  /** While this page was in the back/forward cache, another may have sent, changed or erased the draft. */
  readonly #returned = ({ persisted }: PageTransitionEvent): void => {
    if (persisted && this.#shown && !this.#chat.head?.unsaved) this.composer.refresh();
  };

  /** `load` does not bubble. */
  readonly #pictureLoaded = {
    capture: true,
    handleEvent: ({ target }: Event): void => {
      this.#cards.load().then(
        (cards) => cards.offerEnlarging(this.#ui!, target as HTMLImageElement),
        () => undefined, // The failure is reported, and shown.
      );
    },
  };

  readonly #toggleThreads = (): void => {
    this.#showsThreads = !this.#showsThreads;
    this.#host.requestUpdate();
  };

  readonly #startEditing = (messageId: string | undefined): Promise<unknown> => {
    this.#editing = messageId;
    this.#host.requestUpdate();
    return this.#host.updateComplete;
  };

  readonly #withdraw = (turn: Turn): void => {
    void this.#attempt(this.composer.withdraw(turn));
  };

  /** Without the list of conversations, the one that is left would be out of reach. */
  readonly #startOver = async (): Promise<void> => {
    const chat = this.#chat;
    const left = chat.turns.length ? chat.conversationId : chat.recall('local', 'left');
    await this.#show();
    chat.remember('local', 'left', left);
    this.#host.requestUpdate();
  };

  /** Returns to the transcript, with this conversation or a new one in it. */
  readonly #show = async (conversationId?: string): Promise<void> => {
    await this.#attempt(this.#callbacks.show(conversationId));
    this.#showsThreads = false;
    this.#host.requestUpdate();
    await this.#host.updateComplete;
    this.#focus();
  };

  /** On a touch screen, focus in the composer would bring up the keyboard. */
  #focus(): void {
    const selector = isTouchScreen() ? '.log' : '.field textarea';
    this.#host.renderRoot.querySelector<HTMLElement>(selector)?.focus({ preventScroll: true });
  }

  #enter(scope: string, id: string | undefined): void {
    const previous = this.#shown;
    if (!previous) this.#announcer.reset();
    else if (previous.id || previous.scope !== scope) this.#leave();
    // A conversation gets its id with its first message. The draft moves there with it.
    else forget(conversationKey(scope));
    // A message can be refused before the conversation is first read, and that still holds.
    if (previous || this.#refusal?.code === 'config') this.#refusal = undefined;
    this.#shown = { scope, id, user: this.#settings.user };
    this.composer.restore();
    this.#isFirstPaint = !this.scroller.restore();
  }

  #leave(): void {
    this.#shown = this.#refusal = this.#editing = undefined;
    this.composer.reset();
    this.#announcer.reset();
  }

  async #attempt(work: Promise<unknown>): Promise<boolean> {
    this.#refuse(undefined);
    try {
      await work;
      return true;
    } catch (error) {
      this.#refuse(toProblem(error));
      return false;
    }
  }

  #refuse(problem: Problem | undefined, words?: string): void {
    this.#refusal = problem && { ...problem, message: words ?? explain(this.#currentUi(), problem) };
    this.#host.requestUpdate();
    if (!problem) return;
    this.#announcer.say(this.#refusal!.message);
    this.#callbacks.report(problem);
  }
}

import { html, nothing, type LitElement, type ReactiveController, type TemplateResult } from 'lit';
import type { Chat } from '../../client/chat.js';
import { passOnRating } from '../../client/conversations/rating.js';
import type { ChatCore } from '../../client/core.js';
import { keyOf, type Place } from '../../client/kept/place.js';
import { windowOf } from '../../dom/windows.js';
import type { Turn } from '../../model/conversation.js';
import { isEqual } from '../../model/json.js';
import { textOf } from '../../model/parts.js';
import { toProblem, type Problem } from '../../model/problem.js';
import type { Callbacks } from '../common/callbacks.js';
import { formatTime } from '../common/dates.js';
import { explain } from '../common/explain.js';
import { editField, Fields } from '../common/fields.js';
import { iconButton, ICONS, textButton } from '../common/icons.js';
import { withDefaults } from '../common/labels.js';
import { languageOf, localeOf } from '../common/language.js';
import type { Settings } from '../common/settings.js';
import { originsOf, toList, type Ui } from '../common/ui.js';
import { Composer } from '../composer/composer.js';
import { fire, type Rating } from '../events.js';
import { renderReplies } from '../interactive/replies.js';
import { renderTyping } from '../live/views.js';
import { PaperFitter } from '../paper/fitter.js';
import { turnsInView } from '../transcript/first-turns.js';
import { renderEarlierTurns } from '../transcript/paper.js';
import { Scroller } from '../transcript/scroller.js';
import { renderTurns } from '../transcript/turn.js';
import { focusEditor } from '../versions/editor.js';
import { Announcer } from './announcer.js';
import { panelChunks, stagesOf, type PanelChunks } from './chunks.js';
import { ConnectionNotice } from './connection.js';
import { renderConsent } from './consent.js';
import { dropSecondClick } from './double-clicks.js';
import { FocusReturn } from './focus-return.js';
import { FocusKeeper } from './focus.js';
import { renderHeader } from './header.js';
import { keepKeys, keepWheel } from './isolation.js';
import { renderNotices } from './notices.js';
import { OtherPages } from './other-pages.js';
import { Unread } from './unread.js';
import { renderWelcome, renderWelcomeMessage } from './welcome.js';

/** Lays out what a person sees of an element, and keeps the state that only the view has. */
export class Panel implements ReactiveController {
  readonly scroller: Scroller;
  readonly composer: Composer;
  readonly unread: Unread;
  /** Counts changes to the list of conversations. */
  #listVersion = 0;
  #showsThreads = false;
  /** A conversation that opens at its end is painted from there, and the turns above follow a frame later. */
  #isFirstPaint = false;
  /** Why the person's last action failed, in words for them. */
  #refusal?: { words: string; isAboutSetUp: boolean; outlastsNextAction?: boolean };
  #shown?: Place;
  /** Whose chat it was at the last change. */
  #user?: string;
  /** The id of the message whose edit box was opened last. */
  #editing?: string;
  #hasSiteBar = false;
  #ui?: Ui;
  #uiInputs?: unknown[];
  readonly #host: LitElement;
  readonly #chat: Chat;
  readonly #core: ChatCore;
  readonly #settings: Settings;
  readonly #callbacks: Callbacks;
  readonly #announcer: Announcer;
  readonly #connection: ConnectionNotice;
  readonly #fields = new Fields();
  readonly #focusReturn: FocusReturn;
  readonly #focusKeeper: FocusKeeper;
  readonly #chunks: PanelChunks;

  /** `host` is where it draws. */
  constructor(host: LitElement, chat: Chat, core: ChatCore, settings: Settings, callbacks: Callbacks) {
    this.#host = host;
    this.#chat = chat;
    this.#core = core;
    this.#settings = settings;
    this.#callbacks = callbacks;
    this.scroller = new Scroller(host, chat, core);
    new PaperFitter(host);
    this.unread = new Unread(core, host);
    this.#connection = new ConnectionNotice(host);
    this.#announcer = new Announcer(host);
    this.composer = new Composer(host, core, settings, { ui: () => this.#currentUi(), send: callbacks.send });
    this.#chunks = panelChunks(host, callbacks.report);
    this.#focusKeeper = new FocusKeeper(host);
    this.#focusReturn = new FocusReturn(host, core, this.#focusKeeper);
    new OtherPages(host, { stored: () => this.#storedElsewhere(), returned: () => this.#returned() });
    core.labels = () => this.#currentUi().labels;
    host.addController(this);
    chat.on('change', () => this.#changed());
    chat.on('conversations', () => this.#listChanged());
    core.on('erased', (conversationId) => this.#erased(conversationId));
    // The first date that a page formats takes over 20 ms. Paid now, it does not hold up the first message.
    setTimeout(() => formatTime(new Date()));
  }

  hostUpdated(): void {
    if (this.#drawnTurns().length < this.#core.turns.length) this.#host.requestUpdate();
    this.#isFirstPaint = false;
    if (!this.#isClosed && !this.#showsThreads) this.unread.markSeen();
    if (this.#settings.siteTools && !this.#hasSiteBar) this.#startSiteBar();
  }

  render(): TemplateResult {
    const settings = this.#settings;
    const ui = this.#currentUi();
    const { labels } = ui;
    const { scroller } = this;
    const launcher = settings.launcher ? this.#callbacks.floating() : undefined;
    const heading = settings.heading ?? labels.heading;
    // Fetched before it is asked for, so that it opens offline.
    const threadList = settings.threads && !this.#isClosed ? this.#chunks.threads.get() : undefined;
    const { consent } = this.#callbacks;
    const isAsking = consent.isMissing();
    const threads = this.#showsThreads && !isAsking ? threadList : undefined;
    const attachments =
      settings.attachments && !this.#isClosed && !isAsking ? this.#chunks.attachments.get() : undefined;
    const receive = attachments?.receiver(ui, this.composer);
    // Fetched now, so that an attachment can be shown offline.
    if (attachments) this.#chunks.cards.get();
    return html`<div class="panel" part="panel" role=${settings.launcher ? 'dialog' : 'group'} aria-label=${heading}
        aria-modal=${launcher?.coversPage || nothing} ?hidden=${this.#isClosed} @wheel=${keepWheel} @click=${dropSecondClick}
        @keydown=${keepKeys} @keyup=${keepKeys} @keypress=${keepKeys}
        @paste=${receive} @dragover=${receive} @dragleave=${receive} @drop=${receive}>
        ${this.#renderHeader(ui, heading, !!threads)}
        ${threads?.renderThreads(ui, this.#listVersion, this.#show, this.#toggleThreads)}
        <div class="log" ?hidden=${!!threads} role="log" aria-live="off" aria-label=${labels.transcript} tabindex="0"
          @load=${this.#pictureLoaded}>
          <div class="content ${this.#core.turns.length ? '' : 'vacant'}">${this.#isClosed ? nothing : this.#renderContent(ui)}</div>
        </div>
        <div class="dock ${threads ? 'notices-only' : ''}">
          ${scroller.isAway ? iconButton(labels.latest, ICONS.down, scroller.follow, 'latest') : nothing}
          <div class="notices">${this.#renderNotices(ui)}</div>
          ${isAsking ? renderConsent(ui, settings.consent, consent.give) : this.composer.render(ui, settings.placeholder, attachments)}
          <slot name="footer"></slot>
        </div>
      </div>
      ${this.#announcer.render()}`;
  }

  /** Lets go of the place where typing is stored. A draft that the host then sets waits in memory, for this user. */
  awaitConsent(): void {
    const user = this.#settings.user ?? undefined;
    if (this.#shown || (this.#user && user !== this.#user)) this.#leave();
    this.#user = user;
  }

  get #isClosed(): boolean {
    return this.#settings.launcher && !(this.#settings.open && this.#callbacks.floating());
  }

  /** It does not wait for a frame, which a hidden tab never has. */
  #changed(): void {
    const core = this.#core;
    this.#host.requestUpdate();
    // At once, so that one person's draft cannot be sent as the next one's. A host may also name its user late.
    const { user } = core.options;
    if (user !== this.#user && (this.#shown || this.#user)) this.#leave();
    this.#user = user;
    const { place } = core;
    const isRead = !!place && !!this.#chat.capabilities && !core.failure;
    if (isRead && (!this.#shown || keyOf(this.#shown) !== keyOf(place))) this.#enter(place);
    this.composer.update();
    if (!isRead) return;
    this.#fields.settle(core.turns);
    this.#announcer.look(this.#ui!);
    this.#connection.update(this.#ui!, () => this.#changed());
  }

  #startSiteBar(): void {
    const module = this.#chunks.siteBar.get();
    if (!module) return;
    this.#hasSiteBar = true;
    new module.SiteBar(this.#host, {
      ui: () => this.#currentUi(),
      hasCards: () => !!this.#chunks.cards.get(),
      uncoverPage: () => {
        if (this.#callbacks.floating()?.coversPage && !this.composer.text) this.#callbacks.closePanel();
      },
    });
  }

  #listChanged(): void {
    this.#listVersion++;
    if (this.#showsThreads) this.#host.requestUpdate();
  }

  #erased(conversationId?: string): void {
    const isErased = (place: Place | undefined): boolean => !conversationId || conversationId === place?.conversationId;
    if (!conversationId) this.#callbacks.consent.review(true);
    if (!isErased(this.#shown) && !isErased(this.composer.draft.place)) return;
    this.#leave();
    // The draft was that of a conversation which another tab has left, and the shown one is still there.
    if (!isErased(this.#core.place)) this.#changed();
  }

  #storedElsewhere(): void {
    this.#callbacks.consent.review();
    this.composer.refresh();
    this.#fields.refresh();
  }

  #returned(): void {
    this.#callbacks.consent.review();
    this.composer.load();
    this.#fields.enter(this.#shown);
  }

  #renderHeader(ui: Ui, heading: string, showsThreads: boolean): TemplateResult {
    const { subheading, threads, launcher } = this.#settings;
    const needsCloseButton = launcher && this.#callbacks.floating()?.needsCloseButton;
    const isUsable = !this.#callbacks.consent.isMissing();
    return renderHeader(ui, {
      heading,
      subheading,
      showsThreads,
      toggleThreads: threads && isUsable ? this.#toggleThreads : undefined,
      startOver: isUsable ? ui.startOver : undefined,
      close: needsCloseButton ? this.#callbacks.closePanel : undefined,
    });
  }

  #renderContent(ui: Ui): unknown {
    const { turns, unloaded, head } = this.#core;
    if (turns.length) return this.#renderTranscript(ui, turns);
    const { welcome: message, suggestions, threads } = this.#settings;
    const { send, consent } = this.#callbacks;
    if (consent.isMissing()) return renderWelcome(ui, { message, send, show: this.#show });
    if (!this.#chat.capabilities || unloaded || head?.behind) return nothing;
    const left = threads ? undefined : this.#core.recall('local', 'left');
    return renderWelcome(ui, { message, suggestions, left, send, show: this.#show });
  }

  #renderTranscript(ui: Ui, turns: readonly Turn[]): TemplateResult {
    const { hasOlder } = this.#chat;
    const views = { cards: this.#chunks.cards, editing: this.#editedIn(turns), withdraw: this.#withdraw };
    const older = hasOlder ? textButton(ui.labels.older, this.scroller.loadOlder, 'pill older') : nothing;
    const earlier = hasOlder ? renderEarlierTurns(ui, views) : renderWelcomeMessage(ui, this.#settings.welcome);
    return html`${older}${earlier}${renderTurns(ui, this.#drawnTurns(), views)}
      ${renderReplies(ui, turns)}${renderTyping(ui)}`;
  }

  #drawnTurns(): readonly Turn[] {
    const { turns } = this.#core;
    return this.#isFirstPaint ? turnsInView(turns, windowOf(this.#host).innerHeight) : turns;
  }

  /** One box is open at a time. An edit that waits behind it opens next. */
  #editedIn(turns: readonly Turn[]): string | undefined {
    const edited = turns.filter(({ id }) => this.#fields.read(editField(id)) !== undefined);
    return (edited.find(({ id }) => id === this.#editing) ?? edited.at(-1))?.id;
  }

  #renderNotices(ui: Ui): unknown[] {
    return renderNotices(ui, {
      refusal: this.#refusal?.words,
      connection: this.#connection.text(ui),
      missing: Object.values(this.#chunks).filter((chunk) => chunk.failed),
    });
  }

  /** The same object for as long as the settings are equal. */
  #currentUi(): Ui {
    const { labels, operations, hideServerErrors, renderers, codeRenderers, imageOrigins, feedback } = this.#settings;
    const { appSandbox } = this.#settings;
    const translation = this.#callbacks.translation();
    const language = translation?.language ?? languageOf(this.#host);
    const wording = [labels, language, translation, operations, hideServerErrors];
    const progress = [this.#fields.version, stagesOf(this.#chunks)];
    const inputs = [...wording, renderers, codeRenderers, imageOrigins, appSandbox, feedback, ...progress];
    if (this.#ui && isEqual(inputs, this.#uiInputs)) return this.#ui;
    this.#uiInputs = inputs;
    return (this.#ui = {
      chat: this.#chat,
      core: this.#core,
      fields: this.#fields,
      chunks: this.#chunks,
      labels: withDefaults(labels, translation),
      locale: localeOf(language),
      operations,
      hideServerErrors,
      renderers,
      codeRenderers,
      imageOrigins: originsOf(toList(imageOrigins, /[\s,]+/)),
      appSandbox,
      rate: feedback ? (rating) => this.#rate(rating) : undefined,
      startEditing: this.#startEditing,
      send: this.#callbacks.send,
      startOver: () => void this.#startOver(),
      attempt: (work) => this.#attempt(work),
      refuse: (problem) => this.#refuse(problem),
      refuseFile: (problem, words) => this.#refuse(problem, words),
      report: this.#callbacks.report,
      announce: (text) => this.#announcer.say(text),
    });
  }

  /** `load` does not bubble. */
  readonly #pictureLoaded = {
    capture: true,
    handleEvent: ({ target }: Event): void => {
      this.#chunks.cards.load().then(
        (cards) => cards.offerEnlarging(this.#ui!, target as HTMLImageElement),
        () => undefined, // The failure is reported, and shown.
      );
    },
  };

  readonly #toggleThreads = (): void => {
    this.#showsThreads = !this.#showsThreads;
    this.#host.requestUpdate();
  };

  readonly #startEditing = async (messageId: string | undefined): Promise<void> => {
    const turn = this.#core.turns.find(({ id }) => id === messageId);
    const name = turn && editField(turn.id);
    if (name) this.#fields.write(name, this.#fields.read(name) ?? textOf(turn.user?.parts));
    this.#editing = messageId;
    this.#host.requestUpdate();
    await this.#host.updateComplete;
    if (name) focusEditor(this.#host.renderRoot);
  };

  readonly #withdraw = (turn: Turn): void => {
    void this.composer.withdraw(turn);
  };

  /** Without the list of conversations, the one that is left would be out of reach. */
  readonly #startOver = async (): Promise<void> => {
    const core = this.#core;
    const left = core.turns.length ? core.conversationId : core.recall('local', 'left');
    await this.#show();
    core.remember('local', 'left', left);
    this.#host.requestUpdate();
  };

  /** Returns to the transcript, with this conversation or a new one in it. */
  readonly #show = async (conversationId?: string): Promise<void> => {
    await this.#attempt(this.#callbacks.show(conversationId));
    this.#showsThreads = false;
    this.#host.requestUpdate();
    await this.#host.updateComplete;
    this.#focusKeeper.focus();
  };

  #enter(place: Place): void {
    const previous = this.#shown;
    // A conversation gets its id with its first message, and is still the same one.
    const isSame = previous?.scope === place.scope && !previous.conversationId;
    if (!isSame) this.#announcer.reset();
    // A message or a file can be refused before the conversation is first read, and that still holds.
    if ((previous && !isSame) || this.#refusal?.isAboutSetUp) this.#refusal = undefined;
    this.#shown = place;
    this.#fields.enter(place);
    this.composer.enter(place);
    this.#focusReturn.takeUp();
    this.#isFirstPaint = !this.scroller.restore();
  }

  #leave(): void {
    this.#shown = this.#refusal = undefined;
    this.#fields.enter(undefined);
    this.composer.leave();
    this.#announcer.reset();
  }

  #rate(rating: Rating): void {
    fire(this.#host, 'agent-chat-feedback', rating);
    passOnRating(this.#core, rating.messageId, rating.value).catch((error) => this.#refuse(toProblem(error)));
  }

  async #attempt(work: Promise<unknown>): Promise<boolean> {
    if (this.#refusal?.outlastsNextAction) this.#refusal.outlastsNextAction = false;
    else this.#refuse(undefined);
    try {
      await work;
      return true;
    } catch (error) {
      this.#refuse(toProblem(error));
      return false;
    }
  }

  #refuse(problem: Problem | undefined, wordsAboutFile?: string): void {
    const isSetUp = !!this.#core.scope && !this.#core.failure;
    this.#refusal = problem && {
      words: wordsAboutFile ?? explain(this.#currentUi(), problem),
      isAboutSetUp: problem.code === 'config' && !isSetUp,
      outlastsNextAction: !!wordsAboutFile,
    };
    this.#host.requestUpdate();
    if (!problem) return;
    this.#announcer.say(this.#refusal!.words);
    this.#callbacks.report(problem);
  }
}

import type { LitElement, ReactiveController } from 'lit';
import { applyAssets } from '../../client/options/assets.js';
import { OPTION_NAMES, type ChatOptions } from '../../client/options/index.js';
import { hasConversation, watchForConversation } from '../../client/presence.js';
import { warmUp } from '../../client/transport/workers.js';
import { AgentChatError, type Problem } from '../../model/problem.js';
import type { Callbacks } from '../common/callbacks.js';
import type { Settings } from '../common/settings.js';
import { ViewChunk } from '../common/view-chunk.js';
import { fire } from '../events.js';
import { Launcher, wasLeftOpen } from '../launcher/index.js';
import { Translator } from '../locales/index.js';
import type { Widget } from '../widget.js';
import { Consent } from './consent.js';

/** How long a script that made the element has to give it an endpoint. */
const SETUP_MS = 250;

const NO_CONSENT = 'The visitor has not agreed to the text in consent yet. Open the chat, where they can.';

type Host = LitElement & Settings & Pick<Callbacks, 'send'>;

/** Loads an element's chat once it is needed, and keeps that chat's options in step with the element's properties. */
export class Loader implements ReactiveController {
  widget?: Widget;
  launcher?: Launcher;
  translator?: Translator;
  #draft = '';
  #wasOpenAtFirst?: boolean;
  #isAwake = false;
  /** How many calls of `clear` are under way. */
  #erasures = 0;
  #stopWatching?: () => void;
  #setup?: ReturnType<typeof setTimeout>;
  /** The options of each call that waits for the widget. */
  readonly #waiting = new Set<Partial<ChatOptions>>();
  readonly #runListeners = new Set<unknown>();
  readonly #logged = new Set<string>();
  readonly #host: Host;
  readonly #consent: Consent;
  readonly #renderNow: () => void;
  readonly #widgetChunk;

  constructor(host: Host, renderNow: () => void) {
    this.#host = host;
    this.#consent = new Consent(host);
    this.#renderNow = renderNow;
    this.#widgetChunk = new ViewChunk(host, () => import('../widget.js'), this.#report);
    host.addController(this);
  }

  get hasFailed(): boolean {
    return this.#widgetChunk.failed;
  }

  /** It waits here until there is a composer. */
  get draft(): string {
    return this.widget?.panel.composer.text ?? this.#draft;
  }

  set draft(text: string) {
    const { widget } = this;
    this.#draft = text;
    if (!widget) return;
    const write = (): void => void (widget.panel.composer.text = text);
    if (!this.#mayRun) this.#closeUntilAgreed();
    const isOfNextUser = this.#mayRun && widget.core.options.user !== (this.#host.user ?? undefined);
    if (!isOfNextUser) {
      write();
      return;
    }
    // A user who was set just now counts from the next review, together with what is set after this.
    this.reviewSoon();
    queueMicrotask(write);
  }

  hostConnected(): void {
    // After a move, the window may be another, of another size.
    this.#host.requestUpdate();
    this.reviewSoon();
  }

  hostDisconnected(): void {
    this.reviewSoon();
  }

  hostUpdate(): void {
    const host = this.#host;
    const { module } = this.#widgetChunk;
    applyAssets(host.assets);
    this.#wasOpenAtFirst ??= host.open;
    this.launcher?.prepare(module?.FloatingPanel);
    if (host.locale) this.translator ??= new Translator(host, this.#report);
    if (!module || this.widget) return;
    this.widget = new module.Widget(host, this.#callbacks(), this.#runListeners);
    if (this.#draft) this.widget.panel.composer.text = this.#draft;
    this.reviewSoon();
  }

  /** Properties that are set together count together, and a move in the DOM does not count as a removal. */
  reviewSoon(): void {
    queueMicrotask(() => this.#review());
  }

  /** Starts all that the chat needs at once: its code, and its worker. */
  readonly wake = (): void => {
    const { endpoint, worker, protocol, assets } = this.#host;
    applyAssets(assets);
    this.#isAwake = true;
    this.#stopWatching?.();
    if (this.widget) return;
    // Each failure is reported where it matters: by the chunk, and by the chat's search for its worker.
    void Promise.allSettled([this.#load(), endpoint && this.#mayRun && warmUp(worker, protocol)]);
  };

  /** Resolves once no load is under way. */
  async settled(): Promise<void> {
    // The chunk reports its failure.
    if (this.#isAwake && !this.hasFailed) await this.#load().catch(() => undefined);
  }

  /** `act` gets the chat with the options of this moment, so that a message never goes as a user who is set later. */
  use<Result>(act: (widget: Widget) => Promise<Result>): Promise<Result> {
    const options = this.#options();
    if (!this.#mayRun) return Promise.reject(new AgentChatError('config', NO_CONSENT));
    const run = (widget: Widget): Promise<Result> => {
      if (options) widget.core.setOptions(options);
      return act(widget);
    };
    if (this.widget) return run(this.widget);
    this.wake();
    if (options) this.#waiting.add(options);
    const running = this.#load().then((widget) => {
      this.reviewSoon();
      const named = options?.conversationId;
      if (options) this.#waiting.delete(options);
      const result = run(widget);
      if (named) this.#redirectWaiting(named, widget.core.conversationId);
      return result;
    });
    return running.finally(() => options && this.#waiting.delete(options));
  }

  /** What was stored before the host asked for consent must be erasable without it. */
  async clear(): Promise<void> {
    // Storage that cannot be read has nothing to erase.
    if (!this.#mayRun && !(await hasConversation(this.#host.endpoint ?? '').catch(() => false))) return;
    this.#erasures++;
    await this.use(({ chat }) => chat.clear()).finally(() => {
      this.#erasures--;
      this.reviewSoon();
    });
  }

  noteRunListener(change: 'add' | 'delete', listener: unknown): void {
    this.#runListeners[change](listener);
    this.widget?.tap.probe();
  }

  get #mayRun(): boolean {
    return this.#erasures > 0 || !this.#consent.isMissing;
  }

  /** A call has shown another conversation in place of the named one, so the calls that follow it go there too. */
  #redirectWaiting(named: string, shown: string | undefined): void {
    for (const options of this.#waiting) if (options.conversationId === named) options.conversationId = shown;
  }

  async #load(): Promise<Widget> {
    await this.#widgetChunk.load();
    // Not in the next frame, which a hidden tab never has.
    this.#renderNow();
    return this.widget!;
  }

  /** It has a task of its own, so that whoever made the element can hear the toggle of a panel that was left open. */
  readonly #startLauncher = (): void => {
    if (this.launcher) return;
    this.launcher = new Launcher(this.#host, !!this.#wasOpenAtFirst, this.#consent);
    this.#host.requestUpdate();
    // A hidden tab has no frames, and must still take up a queued message.
    this.#renderNow();
  };

  #review(): void {
    const host = this.#host;
    clearTimeout(this.#setup);
    this.#stopWatching?.();
    const options = this.#options();
    const { chat, core } = this.widget ?? {};
    if (!options) return chat?.close();
    if (!host.launcher || host.open || host.conversationId || wasLeftOpen(host)) this.wake();
    if (host.launcher && !this.launcher) setTimeout(this.#startLauncher);
    if (!this.#isAwake) this.#stopWatching = watchForConversation(options, this.wake);
    if (this.#consent.isAsked) host.requestUpdate();
    if (!this.#mayRun) this.#closeUntilAgreed();
    else if (host.endpoint || chat?.capabilities) core?.setOptions(options);
    else if (core) this.#setup = setTimeout(() => core.setOptions(options), SETUP_MS);
  }

  #closeUntilAgreed(): void {
    this.widget?.chat.close();
    this.widget?.panel.awaitConsent();
  }

  /** An element that is not in a page has none. */
  #options(): Partial<ChatOptions> | undefined {
    const host = this.#host;
    // The first render takes up the properties that were set before the upgrade.
    if (!host.hasUpdated) this.#renderNow();
    return host.isConnected
      ? Object.fromEntries(OPTION_NAMES.map((name) => [name, host[name] ?? undefined]))
      : undefined;
  }

  #callbacks(): Callbacks {
    return {
      send: (text, options) => this.#host.send(text, options),
      show: (conversationId) => this.use((widget) => widget.show(conversationId)),
      consent: {
        isMissing: () => this.#consent.isMissing,
        give: () => {
          this.#consent.give();
          this.launcher?.save();
          this.#review();
        },
        review: (wasErased) => {
          if (wasErased) this.#consent.forget();
          if (this.#consent.isAsked) this.reviewSoon();
        },
      },
      closePanel: () => (this.#host.open = false),
      floating: () => this.launcher?.floating,
      translation: () => this.translator?.translation,
      report: this.#report,
    };
  }

  readonly #report = ({ code, message }: Problem): void => {
    // A visitor is shown plainer words, so a developer reads these here.
    if (!this.#logged.has(message)) console[code === 'config' ? 'error' : 'warn'](`agent-chat: ${message}`);
    this.#logged.add(message);
    fire(this.#host, 'agent-chat-error', { code, message });
  };
}

import type { LitElement, ReactiveController } from 'lit';
import type { ChatOptions } from '../../client/options.js';
import type { Problem } from '../../model/problem.js';
import { Chunk } from '../common/chunk.js';
import type { Callbacks, Settings } from '../common/settings.js';
import { fire } from '../events.js';
import type { Launcher } from '../launcher/index.js';
import type { Translator } from '../locales/index.js';
import type { Widget } from '../widget.js';

/** The properties that the chat takes as its options. */
export const OPTIONS = [
  'endpoint',
  'protocol',
  'conversationId',
  'user',
  'worker',
  'routes',
  'body',
  'idempotent',
  'operations',
  'limits',
  'keepDays',
  'headers',
  'credentials',
  'tools',
  'context',
] as const satisfies (keyof ChatOptions)[];

/** How long a script that made the element has to give it an endpoint. */
const SETUP_MS = 250;

type Host = LitElement & Settings & Partial<ChatOptions> & Pick<Callbacks, 'send'> & { open: boolean; locale?: string };

/** An app's bundler leaves this code out of what a closed launcher fetches. The page script has it at hand. */
async function warmUpWorker(worker: string | undefined, protocol: string | undefined): Promise<void> {
  const { warmUp } = await import('../../client/transport/workers.js');
  await warmUp(worker, protocol);
}

/** Loads an element's chat once it is needed, and keeps that chat's options in step with the element's properties. */
export class Loader implements ReactiveController {
  widget?: Widget;
  launcher?: Launcher;
  translator?: Translator;
  #draft = '';
  #wasOpenAtFirst?: boolean;
  #isAwake = false;
  #stopWatching?: () => void;
  #setup?: ReturnType<typeof setTimeout>;
  readonly #runListeners = new Set<unknown>();
  readonly #logged = new Set<string>();
  readonly #host: Host;
  readonly #renderNow: () => void;
  readonly #widgetChunk;
  readonly #launcherChunk;
  readonly #localeChunk;

  constructor(host: Host, renderNow: () => void) {
    this.#host = host;
    this.#renderNow = renderNow;
    this.#widgetChunk = new Chunk(host, () => import('../widget.js'), this.#report);
    this.#launcherChunk = new Chunk(host, () => import('../launcher/index.js'), this.#report);
    this.#localeChunk = new Chunk(host, () => import('../locales/index.js'), this.#report);
    host.addController(this);
  }

  get hasFailed(): boolean {
    return this.#widgetChunk.failed || this.#launcherChunk.failed || !!this.launcher?.floatingChunk.failed;
  }

  /** It waits here until there is a composer. */
  get draft(): string {
    return this.widget?.panel.composer.text ?? this.#draft;
  }

  set draft(text: string) {
    this.#draft = text;
    if (this.widget) this.widget.panel.composer.text = text;
  }

  hostConnected(): void {
    this.reviewSoon();
  }

  hostDisconnected(): void {
    this.reviewSoon();
  }

  hostUpdate(): void {
    const host = this.#host;
    const forLauncher = !this.launcher && this.#launcherChunk.module;
    const forWidget = !this.widget && this.#widgetChunk.module;
    this.#wasOpenAtFirst ??= host.open;
    if (forLauncher) this.launcher = new forLauncher.Launcher(host, this.#wasOpenAtFirst, this.#report);
    if (forWidget) this.widget = new forWidget.Widget(host, this.#callbacks(), this.#runListeners);
    if (forWidget && this.#draft) this.widget!.panel.composer.text = this.#draft;
    if (host.locale) this.translator ??= this.#localeChunk.get()?.createTranslator(host, this.#report);
    if (forLauncher || forWidget) this.reviewSoon();
  }

  /** Properties that are set together count together, and a move in the DOM does not count as a removal. */
  reviewSoon(): void {
    queueMicrotask(() => this.#review());
  }

  /** Starts all that the chat needs at once: its code, and its worker. */
  readonly wake = (): void => {
    const { endpoint, launcher, worker, protocol } = this.#host;
    this.#isAwake = true;
    this.#stopWatching?.();
    if (launcher) this.#loadLauncher();
    if (this.widget) return;
    // Each failure is reported where it matters: by the chunk, and by the chat's search for its worker.
    void Promise.allSettled([this.#load(), endpoint && warmUpWorker(worker, protocol)]);
  };

  /** Resolves once no load is under way. */
  async settled(): Promise<void> {
    if (this.#isAwake && !this.hasFailed) await this.#load().catch(() => undefined);
  }

  /** `act` gets the chat with the options of this moment, so that a message never goes as a user who is set later. */
  use<Result>(act: (widget: Widget) => Promise<Result>): Promise<Result> {
    const options = this.#options();
    const run = (widget: Widget): Promise<Result> => {
      if (options) widget.chat.setOptions(options);
      return act(widget);
    };
    if (this.widget) return run(this.widget);
    this.wake();
    return this.#load().then((widget) => {
      this.reviewSoon();
      return run(widget);
    });
  }

  noteRunListener(change: 'add' | 'delete', listener: unknown): void {
    this.#runListeners[change](listener);
    this.widget?.tap.probe();
  }

  async #load(): Promise<Widget> {
    await this.#widgetChunk.load();
    // Not in the next frame, which a hidden tab never has.
    this.#renderNow();
    return this.widget!;
  }

  #loadLauncher(): void {
    // A hidden tab has no frames, and must still take up a queued message.
    if (!this.launcher) this.#launcherChunk.load().then(this.#renderNow, () => undefined);
    if (this.#isAwake) this.launcher?.floatingChunk.request();
  }

  #review(): void {
    const host = this.#host;
    clearTimeout(this.#setup);
    this.#stopWatching?.();
    const options = this.#options();
    const chat = this.widget?.chat;
    if (!options) return chat?.close();
    if (!host.launcher || host.open || host.conversationId) this.wake();
    if (host.launcher) this.#loadLauncher();
    if (!this.#isAwake) this.#stopWatching = this.#launcherChunk.module?.watchForConversation(options, this.wake);
    if (host.endpoint || chat?.capabilities) chat?.setOptions(options);
    else if (chat) this.#setup = setTimeout(() => chat.setOptions(options), SETUP_MS);
  }

  /** An element that is not in a page has none. */
  #options(): Partial<ChatOptions> | undefined {
    const host = this.#host;
    // The first render takes up the properties that were set before the upgrade.
    if (!host.hasUpdated) this.#renderNow();
    return host.isConnected ? Object.fromEntries(OPTIONS.map((name) => [name, host[name] ?? undefined])) : undefined;
  }

  #callbacks(): Callbacks {
    return {
      send: (text, options) => this.#host.send(text, options),
      show: (conversationId) => this.use((widget) => widget.show(conversationId)),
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

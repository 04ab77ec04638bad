import { html, nothing, render } from 'lit';
import type { AppResource } from '../../client/apps/resource.js';
import { AppServer, callOf, type Opening } from '../../client/apps/server.js';
import { windowOf } from '../../dom/windows.js';
import type { Json } from '../../model/json.js';
import { AgentChatError, toProblem } from '../../model/problem.js';
import { unusableSources } from '../../sandbox/policy.js';
import { icon, ICONS, textButton } from '../common/icons.js';
import { nameOfAction } from '../common/names.js';
import type { PartView, Ui } from '../common/ui.js';
import type { Lasting } from '../interactive/lasting.js';
import { Bridge } from './bridge.js';
import { SandboxFrame, toSandboxUrl } from './frame.js';
import { hostContextAt, watchSurroundings } from './host-context.js';
import { Allowance, MOST_HEIGHT, toMessage } from './limits.js';

/** Pixels, until the app tells its own. */
const FIRST_HEIGHT = 160;
const MOST_REPORTS = 20;

/** One app in the transcript: it loads the app once that is in view, and shows a note if it fails. */
export class AppView implements Lasting<Opening['part']> {
  readonly node = document.createElement('div');
  #ui: Ui;
  #opening: Opening;
  /** Ends the present try at showing the app. There is none before the first. */
  #life?: AbortController;
  #bridge?: Bridge;
  #hasFailed = false;
  readonly #stage = this.node.appendChild(document.createElement('div'));
  readonly #reported = new Set<string>();
  readonly #view: PartView;
  /** The name under which the tab remembers the height, so that the next page does not jump. */
  readonly #heightKey: string;

  constructor(ui: Ui, view: PartView, opening: Opening, key: string) {
    this.#ui = ui;
    this.#view = view;
    this.#opening = opening;
    this.#heightKey = `app height ${key}`;
    this.#stage.className = 'app framed';
    this.#stage.style.height = `${Number(ui.core.recall('session', this.#heightKey) ?? FIRST_HEIGHT)}px`;
    view.signal.addEventListener('abort', () => this.#life?.abort());
    // By then the node is in the window that shows it.
    queueMicrotask(() => this.#startWhenSeen());
  }

  update(ui: Ui, part: Opening['part']): void {
    const hasOtherSandbox = ui.appSandbox !== this.#ui.appSandbox;
    this.#ui = ui;
    this.#opening = { ...this.#opening, part };
    this.#bridge?.showCall(callOf(this.#opening));
    this.#bridge?.showContext();
    if (hasOtherSandbox && this.#life) queueMicrotask(this.#start);
    this.#draw();
  }

  #draw(): void {
    const { labels } = this.#ui;
    const isCalledOff = !this.#life && !!callOf(this.#opening).isCancelled;
    this.#stage.hidden = this.#hasFailed || isCalledOff;
    const note = html`<div class="notice">${icon(ICONS.alert)}<p>${labels.appFailed}</p>${textButton(labels.retry, this.#start)}</div>`;
    render(this.#hasFailed ? note : nothing, this.node);
  }

  #startWhenSeen(): void {
    const { signal } = this.#view;
    if (signal.aborted) return;
    const observer = new (windowOf(this.node).IntersectionObserver)((entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      observer.disconnect();
      this.#start();
    });
    observer.observe(this.#stage);
    signal.addEventListener('abort', () => observer.disconnect());
  }

  readonly #start = (): void => {
    if (this.#view.signal.aborted) return;
    this.#life?.abort();
    const { signal } = (this.#life = new AbortController());
    this.#hasFailed = false;
    this.#draw();
    this.#load(signal).catch((error: unknown) => signal.aborted || this.#fail(error));
  };

  async #load(signal: AbortSignal): Promise<void> {
    const url = toSandboxUrl(this.#ui.appSandbox ?? '');
    const server = new AppServer(this.#ui.core, this.#opening, signal);
    const resource = await server.readApp();
    if (signal.aborted) return;
    this.#reportUnusableSources(resource);
    this.#stage.classList.toggle('framed', resource.hasBorder);
    const allowance = new Allowance();
    const frame: SandboxFrame = new SandboxFrame(this.#stage, url, resource, {
      started: () => this.#connect(frame, server, allowance),
      received: (posted) => this.#receive(posted, allowance),
      failed: (error) => this.#fail(error),
    });
    const { part } = this.#opening;
    frame.element.title = (part.type === 'tool' && part.label) || nameOfAction(this.#ui, part.name);
    frame.listen(this.#ui.core.limits.stall, signal);
    watchSurroundings(this.#stage, () => this.#bridge?.showContext(), signal);
    signal.addEventListener('abort', () => (this.#bridge = undefined));
  }

  #connect(frame: SandboxFrame, server: AppServer, allowance: Allowance): void {
    const bridge: Bridge = new Bridge({
      server,
      allowance,
      view: this.#view,
      // What comes late is no news of the app's next load, whose requests have the same ids.
      post: (message) => bridge === this.#bridge && frame.post(message),
      context: () => hostContextAt(this.#stage, this.#ui.locale),
      resize: (height) => this.#resize(height),
      openLink: (url) => windowOf(this.node).open(url, '_blank', 'noopener,noreferrer'),
      report: (error) => bridge === this.#bridge && this.#report(error),
    });
    this.#bridge = bridge;
    bridge.showCall(callOf(this.#opening));
  }

  #receive(posted: unknown, allowance: Allowance): void {
    try {
      allowance.count('messages');
      this.#bridge?.receive(this.#read(posted));
    } catch (error) {
      this.#fail(error);
    }
  }

  /** `null`, for a message that the bridge has refused. */
  #read(posted: unknown): Json {
    try {
      return toMessage(posted, this.#ui.core.limits);
    } catch (error) {
      this.#bridge?.refuse(posted, error);
      return null;
    }
  }

  #resize(wanted: number): void {
    const height = Math.min(Math.max(Math.ceil(wanted), 0), MOST_HEIGHT);
    this.#stage.style.height = `${height}px`;
    // An app with no height would never count as in view on the next page.
    this.#ui.core.remember('session', this.#heightKey, height ? `${height}` : undefined);
  }

  #reportUnusableSources({ csp }: AppResource): void {
    const [source] = unusableSources(csp);
    if (source === undefined) return;
    const cause = `It declares ${JSON.stringify(source).slice(0, 100)}, which is no host and was left out.`;
    this.#report(new AgentChatError('agent', `${cause} Name each origin, such as https://cdn.example.com.`));
  }

  #fail(error: unknown): void {
    this.#life?.abort();
    this.#hasFailed = true;
    this.#draw();
    this.#ui.announce(this.#ui.labels.appFailed);
    this.#reported.clear();
    this.#report(error);
  }

  /** An app may try the same thing many times a second, so each cause is told once. */
  #report(error: unknown): void {
    const { code, message } = toProblem(error);
    if (this.#reported.has(message) || this.#reported.size >= MOST_REPORTS) return;
    this.#reported.add(message);
    this.#ui.report({ code, message: `The MCP App ${this.#opening.link.uri}: ${message}` });
  }
}

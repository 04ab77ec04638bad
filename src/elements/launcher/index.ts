// What a launcher needs while it is closed.
import type { LitElement, ReactiveController } from 'lit';
import { LED_HERE, recall, remember } from '../../client/memory.js';
import type { Settings } from '../common/settings.js';
import type { Consent } from '../shell/consent.js';
import { keepInCorner } from './corner.js';
import type { FloatingPanel } from './floating.js';

type Host = LitElement & Settings;

/** Where the panel fills the screen. The styles of floating.ts repeat it. */
const PHONE = '(max-width: 480px), (max-height: 480px)';

/** Longer than a page takes to load. */
const LED_LIMIT = 30_000;

function keyOf({ endpoint }: Host): string {
  return `open ${endpoint}`;
}

/** Whether this tab's last page had the panel open. */
export function wasLeftOpen(host: Host): boolean {
  return recall('session', keyOf(host)) === 'yes';
}

/** Whether the agent has just opened this page, for the visitor to see. */
function wasLedHere(): boolean {
  const ledAt = Number(recall('session', LED_HERE));
  remember('session', LED_HERE, undefined);
  return Date.now() - ledAt < LED_LIMIT;
}

/** A morph makes the attributes those of the server's HTML, which does not know what the visitor chose. */
function keepOpenState(event: Event): void {
  const { target, currentTarget, detail } = event as CustomEvent<{ attributeName?: string }>;
  if (target === currentTarget && detail.attributeName === 'open') event.preventDefault();
}

/** Keeps a launcher in its corner, and its panel open or closed across navigation. */
export class Launcher implements ReactiveController {
  floating?: FloatingPanel;
  /** The panel is as the page's HTML had it, or as the last page left it. */
  #isOpenUnasked: boolean;
  #isRestored = false;
  #leaveCorner?: () => void;
  readonly #host: Host;
  readonly #consent: Consent;

  constructor(host: Host, wasOpenAtFirst: boolean, consent: Consent) {
    this.#consent = consent;
    this.#host = host;
    this.#isOpenUnasked = wasOpenAtFirst;
    host.addEventListener('turbo:before-morph-attribute', keepOpenState);
    host.addController(this);
  }

  hostConnected(): void {
    this.#leaveCorner = keepInCorner(this.#host);
  }

  hostDisconnected(): void {
    this.#leaveCorner?.();
  }

  /** Call it before each render. `Floating` comes with the chat's own code. */
  prepare(Floating: typeof FloatingPanel | undefined): void {
    const host = this.#host;
    // A script can give the endpoint late.
    if (!this.#isRestored && host.endpoint) this.#restore();
    if (Floating) this.floating ??= new Floating(host, this.#isOpenUnasked, matchMedia(PHONE));
  }

  /** Call it as soon as `open` changes: the next page may come before the next frame. */
  save(): void {
    if (this.#host.launcher && !this.#consent.isMissing)
      remember('session', keyOf(this.#host), this.#host.open ? 'yes' : 'no');
  }

  #restore(): void {
    const host = this.#host;
    this.#isRestored = true;
    const hidesOpenedPage = wasLedHere() && matchMedia(PHONE).matches;
    const choice = hidesOpenedPage ? 'no' : recall('session', keyOf(host));
    const wasJustChosen = host.open !== this.#isOpenUnasked;
    if (choice && !wasJustChosen) host.open = this.#isOpenUnasked = choice === 'yes';
    // A panel that was never open says nothing about the next page's.
    if (choice || wasJustChosen || host.open) this.save();
  }
}

// The languages. Each loads alone, once an element asks for it.
import { css, type LitElement, type ReactiveController } from 'lit';
import { Chunk } from '../../chunks/chunk.js';
import type { Problem } from '../../model/problem.js';
import type { Labels, Translation } from '../common/labels.js';
import { languageOf, localeOf } from '../common/language.js';

type Host = LitElement & { locale?: string; labels?: Partial<Labels> };
type Language = { translated: Labels };
type Load = () => Promise<Language>;

const LANGUAGES: Record<string, Load | undefined> = {
  ar: () => import('./ar.js'),
  de: () => import('./de.js'),
  es: () => import('./es.js'),
  fr: () => import('./fr.js'),
  it: () => import('./it.js'),
  ja: () => import('./ja.js'),
  ko: () => import('./ko.js'),
  nl: () => import('./nl.js'),
  pt: () => import('./pt.js'),
  zh: () => import('./zh.js'),
};

const RIGHT_TO_LEFT_SCRIPTS = ['Arab', 'Hebr', 'Thaa', 'Syrc', 'Nkoo', 'Adlm'];

function toTag(text: string): string | undefined {
  // Many sites write pt_BR.
  const tag = localeOf(text.replaceAll('_', '-'));
  // `Intl` also takes a word such as "German", though no language has so long a code.
  return tag && /^[a-z]{2,3}(-|$)/.test(tag) ? tag : undefined;
}

/** Follows an element's `locale`. */
export class Translator implements ReactiveController {
  readonly #chunks = new Map<Load, Chunk<Language>>();
  readonly #host: Host;
  readonly #report: (problem: Problem) => void;
  readonly #pageLanguage: MutationObserver;
  #refused?: string;

  constructor(host: Host, report: (problem: Problem) => void) {
    this.#host = host;
    this.#report = report;
    this.#pageLanguage = new MutationObserver(this.#followPage);
    host.addController(this);
  }

  /** A site can change its language without a page load, on any ancestor, or move the element under another. */
  hostConnected(): void {
    for (const root of [document, this.#host.getRootNode()]) {
      this.#pageLanguage.observe(root, { attributeFilter: ['lang'], subtree: true });
    }
    this.#render();
  }

  hostDisconnected(): void {
    this.#pageLanguage.disconnect();
    for (const chunk of this.#chunks.values()) chunk.stopWaiting(this.#render);
  }

  /** A language that has no labels here keeps the English ones, or the host's, and still sets the direction. */
  get translation(): Translation | undefined {
    const tag = this.#tag();
    if (!tag) return undefined;
    const { language, script = '', region } = new Intl.Locale(tag).maximize();
    // As in CLDR, Traditional Chinese does not fall back to Simplified, which many of its readers take amiss.
    const load = script === 'Hant' ? undefined : LANGUAGES[language];
    const labels = load && this.#chunkOf(load).get(this.#render)?.translated;
    const hasOwnLabels = Object.values(this.#host.labels ?? {}).some(Boolean);
    const isInLanguage = language === 'en' || !!labels || hasOwnLabels;
    // A screen reader would read English in the other language's voice. The region still shapes dates and numbers.
    const english = region ? `en-${region}` : 'en';
    const direction = RIGHT_TO_LEFT_SCRIPTS.includes(script) ? 'rtl' : 'ltr';
    return { language: isInLanguage ? tag : english, direction, labels };
  }

  readonly #render = (): void => this.#host.requestUpdate();

  readonly #followPage = (): void => {
    if (this.#host.locale === 'auto') this.#host.requestUpdate();
  };

  #tag(): string | undefined {
    const { locale } = this.#host;
    if (!locale) return undefined;
    if (locale === 'auto') return toTag(languageOf(this.#host));
    const tag = toTag(locale);
    if (!tag && locale !== this.#refused) {
      this.#refused = locale;
      const message = `locale "${locale}" is not a language tag. Give one such as "de", or "auto".`;
      // After this render, during which a listener's change to the element would not be drawn.
      queueMicrotask(() => this.#report({ code: 'config', message }));
    }
    return tag;
  }

  #chunkOf(load: Load): Chunk<Language> {
    const chunk = this.#chunks.get(load) ?? new Chunk(load, this.#report);
    this.#chunks.set(load, chunk);
    return chunk;
  }
}

/** Chromium picks fonts by this property, which it sets from `lang` and which the root's `all: initial` resets. */
export const localeStyles = css`
  .root[lang] {
    -webkit-locale: revert-layer;
  }
`;

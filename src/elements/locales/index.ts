// The languages. Each loads alone, once an element asks for it.
import type { CSSResult, LitElement, ReactiveController } from 'lit';
import type { Problem } from '../../model/problem.js';
import { Chunk } from '../common/chunk.js';
import type { Labels, Translation } from '../common/labels.js';
import { languageOf, localeOf } from '../common/language.js';

type Host = LitElement & { locale?: string };
type Load = () => Promise<{ translated: Labels }>;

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

/** Follows an element's `locale`. */
export class Translator implements ReactiveController {
  readonly #chunks = new Map<Load, Chunk<{ translated: Labels; styles: CSSResult[] }>>();
  readonly #host: Host;
  readonly #report: (problem: Problem) => void;
  readonly #pageLanguage: MutationObserver;
  #refused?: string;

  constructor(host: Host, report: (problem: Problem) => void) {
    this.#host = host;
    this.#report = report;
    this.#pageLanguage = new MutationObserver(() => host.requestUpdate());
    host.addController(this);
  }

  /** A site can change its language without a page load. */
  hostConnected(): void {
    this.#pageLanguage.observe(document.documentElement, { attributeFilter: ['lang'] });
  }

  hostDisconnected(): void {
    this.#pageLanguage.disconnect();
  }

  /** A language that has no labels here keeps the English ones, or the host's, and still sets the direction. */
  get translation(): Translation | undefined {
    const tag = this.#tag();
    if (!tag) return undefined;
    const { language, script = '' } = new Intl.Locale(tag).maximize();
    const load = LANGUAGES[language];
    const labels = load && this.#chunkOf(load).get()?.translated;
    return { language: tag, direction: RIGHT_TO_LEFT_SCRIPTS.includes(script) ? 'rtl' : 'ltr', labels };
  }

  #tag(): string | undefined {
    const { locale } = this.#host;
    if (!locale) return undefined;
    // Many sites write pt_BR.
    const tag = localeOf((locale === 'auto' ? languageOf(this.#host) : locale).replaceAll('_', '-'));
    if (!tag && locale !== 'auto' && locale !== this.#refused) {
      this.#refused = locale;
      this.#report({
        code: 'config',
        message: `locale "${locale}" is no language tag. Give one such as "de", or "auto".`,
      });
    }
    return tag;
  }

  #chunkOf(load: Load): Chunk<{ translated: Labels; styles: CSSResult[] }> {
    const chunk =
      this.#chunks.get(load) ?? new Chunk(this.#host, async () => ({ ...(await load()), styles }), this.#report);
    this.#chunks.set(load, chunk);
    return chunk;
  }
}

export const createTranslator = (host: Host, report: (problem: Problem) => void): Translator =>
  new Translator(host, report);

export const styles: CSSResult[] = [];

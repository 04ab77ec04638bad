import { ExpressionParser } from '@a2ui/web_core/expressions';
import { DataModel } from '@a2ui/web_core/state';
import { isObject, type Json, type JsonObject } from '../../../model/json.js';
import { checkLimit, malformed, type Budget } from './faults.js';
import { FUNCTIONS, toText, type Caller } from './functions.js';
import { matches } from './patterns.js';
import type { Surface } from './surface.js';

/** Works out literals, bindings and calls, for the whole surface or for one item of a list. */
export class Bindings implements Caller {
  #depth = 0;

  constructor(
    readonly surface: Surface,
    readonly budget: Budget,
    readonly locale: string | undefined,
    /** What a relative path starts from. */
    readonly base = '/',
  ) {}

  within(base: string): Bindings {
    return new Bindings(this.surface, this.budget, this.locale, base);
  }

  /** The same place, in another state of the surface. */
  over(surface: Surface, budget = this.budget): Bindings {
    return new Bindings(surface, budget, this.locale, this.base);
  }

  /** The whole path of a value that is a binding. */
  pathOf(value: Json | undefined): string | undefined {
    if (!isObject(value) || typeof value.path !== 'string') return undefined;
    const path = DataModel.resolvePath(value.path.replace(/^\.(\/|$)/, ''), this.base);
    this.budget.read(path);
    return path;
  }

  value(given: Json | undefined): Json | undefined {
    this.budget.spend('bindings and calls');
    checkLimit('levels of nesting', ++this.#depth);
    const value = this.#resolve(given);
    this.#depth--;
    // A literal list or object has been counted piece by piece.
    const isWhole = typeof value === 'string' || (isObject(given) && typeof given.path === 'string');
    if (isWhole) this.budget.spend('characters', toText(value).length);
    return value;
  }

  text(given: Json | undefined): string {
    return toText(this.value(given));
  }

  /** A URL, which may hold a whole picture. It counts towards the larger limit, where a literal one is already. */
  source(given: Json | undefined): string {
    const value = this.#resolve(given);
    if (typeof value !== 'string') return '';
    if (isObject(given)) this.budget.read(value);
    return value;
  }

  /** Each field of an object, such as the arguments of a call. */
  fields(given: Json | undefined): JsonObject {
    const entries = Object.entries(isObject(given) ? given : {});
    return Object.fromEntries(entries.map(([name, value]) => [name, this.value(value) ?? null]));
  }

  interpolate(template: string): string {
    const pieces = new ExpressionParser().parse(template) as Json[];
    return pieces.map((piece) => this.text(piece)).join('');
  }

  matches(pattern: string, text: string): boolean {
    this.budget.spend('characters', pattern.length);
    return matches(pattern, text, this.budget.matching);
  }

  #resolve(given: Json | undefined): Json | undefined {
    if (Array.isArray(given)) return given.map((item) => this.value(item) ?? null);
    if (!isObject(given)) return given;
    const path = this.pathOf(given);
    if (path !== undefined) return this.surface.read(path);
    const { call, args } = given;
    if (typeof call !== 'string') return this.fields(given);
    if (!Object.hasOwn(FUNCTIONS, call))
      throw malformed(`it asks for a value from "${call}", which gives none in the basic catalogue`);
    return FUNCTIONS[call]!(this.fields(args), this);
  }
}

// Why a surface cannot be drawn, and the limits that keep one from holding up the page.
import { AgentChatError } from '../../../model/problem.js';

const LIMITS = {
  surfaces: 50,
  messages: 5000,
  components: 2000,
  'levels of nesting': 40,
  'bindings and calls': 50_000,
  characters: 500_000,
  'characters of components, paths and pictures': 10_000_000,
};

export type Measure = keyof typeof LIMITS;

/** `cause` goes on from "The surface is not shown in full, because". */
export function malformed(cause: string): AgentChatError {
  return new AgentChatError('bad-frame', cause);
}

export function checkLimit(measure: Measure, amount: number): void {
  if (amount > LIMITS[measure]) throw new AgentChatError('limit', `it has more than ${LIMITS[measure]} ${measure}`);
}

/** Counts what one drawing of a part takes. Lists repeat their content, so the size of the messages does not tell. */
export class Budget {
  /** What is left for matching patterns. */
  readonly matching = { steps: 1_000_000 };
  readonly #spent = new Map<Measure, number>();

  /** For text that is read and not laid out, which takes much less time. */
  read({ length }: string): void {
    this.spend('characters of components, paths and pictures', length);
  }

  spend(measure: Measure, amount = 1): void {
    const spent = (this.#spent.get(measure) ?? 0) + amount;
    this.#spent.set(measure, spent);
    checkLimit(measure, spent);
  }
}

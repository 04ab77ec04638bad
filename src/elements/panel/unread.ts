import type { ChatCore } from '../../client/core.js';
import type { Turn } from '../../model/conversation.js';

/** A mark that changes when an answer ends or waits for the person. */
function newsOf(turns: readonly Turn[]): string | undefined {
  const { answer } = turns.findLast(({ answer }) => answer && answer.status !== 'streaming') ?? {};
  return answer && answer.id + answer.status;
}

/** What the person has seen of a conversation. What was read here is no news to a launcher on another page either. */
export class Unread {
  #seen?: string;
  readonly #core: ChatCore;

  constructor(core: ChatCore) {
    this.#core = core;
  }

  /** Whether an answer has ended or asked something since the person last saw the conversation. */
  get exists(): boolean {
    const news = newsOf(this.#core.turns);
    return !!news && news !== this.#core.recall('local', 'seen');
  }

  markSeen(): void {
    const news = newsOf(this.#core.turns);
    if (!news || news === this.#seen) return;
    this.#seen = news;
    this.#core.remember('local', 'seen', news);
  }
}

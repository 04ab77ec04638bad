// Puts the turns that the screen has not loaded on paper. A browser does not wait for IndexedDB before it prints, so
// they are read ahead. They are drawn only while it prints.
import { css, html, nothing } from 'lit';
import { AsyncDirective, directive } from 'lit/async-directive.js';
import { readEarlierTurns } from '../../client/earlier-turns.js';
import type { Turn } from '../../model/conversation.js';
import { toProblem } from '../../model/problem.js';
import { byMedium } from '../common/printing.js';
import type { Ui } from '../common/ui.js';
import { renderTurns, type TurnViews } from './turn.js';

const needsCards = ({ user, answer }: Turn): boolean =>
  [user, answer].some((message) => message?.parts.some((part) => part.type !== 'text'));

class EarlierTurns extends AsyncDirective {
  #ui!: Ui;
  #views!: TurnViews;
  /** The id of the turn that the earlier ones lead up to. They hold for as long as it is shown. */
  #anchor?: string;
  #reading?: AbortController;
  /** Unset until all have been read. */
  #turns?: Turn[];

  render(ui: Ui, views: TurnViews): unknown {
    this.#ui = ui;
    this.#views = views;
    const isCurrent = ui.core.turns.some(({ id }) => id === this.#anchor);
    if (!isCurrent && this.isConnected) void this.#read();
    return this.#view();
  }

  protected override disconnected(): void {
    this.#forget();
  }

  #forget(): void {
    this.#reading?.abort();
    this.#anchor = this.#turns = undefined;
  }

  async #read(): Promise<void> {
    const { core } = this.#ui;
    const first = core.turns[0]!;
    this.#forget();
    this.#anchor = first.id;
    const { signal } = (this.#reading = new AbortController());
    try {
      const turns = await readEarlierTurns(core.follower, first, signal);
      // The chunk reports its own failure, and the words can be printed without it.
      if (turns.some(needsCards)) await this.#views.cards.load().catch(() => undefined);
      if (signal.aborted) return;
      this.#turns = turns;
      this.setValue(this.#view());
    } catch (error) {
      if (!signal.aborted) this.#ui.report(toProblem(error));
    }
  }

  #view(): unknown {
    if (!this.#turns) return nothing;
    return html`<div class="earlier">${byMedium((isPrinting) => (isPrinting ? this.#renderUnloaded() : nothing))}</div>`;
  }

  #renderUnloaded(): unknown {
    // Scrolling up may have loaded some of them since.
    const firstShown = this.#ui.core.turns[0]?.order ?? -Infinity;
    const turns = this.#turns?.filter(({ order }) => order < firstShown) ?? [];
    return renderTurns(this.#ui, turns, this.#views);
  }
}

export const renderEarlierTurns = directive(EarlierTurns);

export const paperStyles = css`
  @media screen {
    .earlier {
      display: none;
    }
  }
  .content:has(.earlier)::before {
    content: none;
  }
`;

// Puts the turns that the screen has not loaded on paper. A browser does not wait for IndexedDB before it prints, so
// the latest of them are read ahead. They are drawn only while it prints.
import { css, html, nothing } from 'lit';
import { AsyncDirective, directive } from 'lit/async-directive.js';
import { readEarlierTurns, type EarlierTurns } from '../../client/earlier-turns.js';
import type { Turn } from '../../model/conversation.js';
import { toProblem } from '../../model/problem.js';
import { byMedium } from '../common/printing.js';
import type { Ui } from '../common/ui.js';
import { paperTableStyles } from '../paper/tables.js';
import { renderTurns, type TurnViews } from './turn.js';

const needsCards = ({ user, answer }: Turn): boolean =>
  [user, answer].some((message) => message?.parts.some((part) => part.type !== 'text'));

class UnloadedTurns extends AsyncDirective {
  #ui!: Ui;
  #views!: TurnViews;
  /** The id of the turn that the earlier ones lead up to. They hold for as long as it is shown. */
  #anchor?: string;
  #reading?: AbortController;
  /** Unset until the read has ended. */
  #earlier?: EarlierTurns;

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
    this.#anchor = this.#earlier = undefined;
  }

  async #read(): Promise<void> {
    const { core } = this.#ui;
    const first = core.turns[0]!;
    this.#forget();
    this.#anchor = first.id;
    const { signal } = (this.#reading = new AbortController());
    try {
      const earlier = await readEarlierTurns(core.follower, first, signal);
      // The chunk reports its own failure, and the words can be printed without it.
      if (earlier.turns.some(needsCards)) await this.#views.cards.load().catch(() => undefined);
      if (signal.aborted) return;
      this.#earlier = earlier;
      this.setValue(this.#view());
    } catch (error) {
      if (!signal.aborted) this.#ui.report(toProblem(error));
    }
  }

  #view(): unknown {
    const earlier = this.#earlier;
    const notice = earlier?.isComplete ? nothing : html`<p class="aside left-out">${this.#ui.labels.notPrinted}</p>`;
    if (!earlier) return notice;
    const turns = byMedium((isPrinting) => (isPrinting ? this.#renderUnloaded(earlier.turns) : nothing));
    return html`${notice}<div class="earlier">${turns}</div>`;
  }

  #renderUnloaded(turns: Turn[]): unknown {
    // Scrolling up may have loaded some of them since.
    const firstShown = this.#ui.core.turns[0]?.order ?? -Infinity;
    const unloaded = turns.filter(({ order }) => order < firstShown);
    return renderTurns(this.#ui, unloaded, this.#views);
  }
}

export const renderEarlierTurns = directive(UnloadedTurns);

export const paperStyles = css`
  @media screen {
    .earlier,
    .left-out {
      display: none;
    }
  }
  .left-out {
    padding-top: 20px;
    text-align: center;
  }
  ${paperTableStyles}
`;

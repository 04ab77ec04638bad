import { SENT_DATA } from '../../client/compose.js';
import type { Json } from '../../model/json.js';
import type { ArtifactPart, CallPart, DataPart } from '../../model/parts.js';
import { AgentChatError, toProblem } from '../../model/problem.js';
import type { PartView, Ui } from '../common/ui.js';
import { ignoreHeldEnter } from './held-key.js';
import { keyOfPart, type Seat } from './seat.js';
import { StateKeeper } from './state-keeper.js';

export type Drawable = CallPart | ArtifactPart | DataPart;

/** The life of one drawn node: the `view` that its maker gets, and what the transcript does with that. */
export class Drawing {
  readonly view: PartView;
  #ui: Ui;
  #isLatest: boolean;
  /** It has sent a message since a key last went down in its node. */
  #hasSent = false;
  #isWatching = false;
  /** What the maker has asked of `view`. It is drawn again only for a change of those. */
  readonly #read = new Set<'state' | 'isLatest'>();
  readonly #key: string;
  readonly #name: string;
  readonly #keeper: StateKeeper;
  readonly #life = new AbortController();

  constructor(ui: Ui, seat: Seat, part: Drawable) {
    this.#ui = ui;
    this.#isLatest = seat.isLatest;
    this.#key = keyOfPart(seat, part);
    this.#name = part.name;
    this.#keeper = new StateKeeper(ui.core, seat, part);
    void this.#reported(this.#keeper.recover());
    this.view = this.#makeView();
  }

  /** Whether it is still of this part, in this version of its message. */
  isOf(seat: Seat, part: Drawable): boolean {
    return !this.#life.signal.aborted && this.#keeper.isShown && keyOfPart(seat, part) === this.#key;
  }

  /** Brings `view` up to date. Returns whether something that was read of it has changed from outside. */
  follow(ui: Ui, seat: Seat): boolean {
    const hasOtherState = this.#keeper.follow(seat);
    const hasMoved = seat.isLatest !== this.#isLatest;
    this.#ui = ui;
    this.#isLatest = seat.isLatest;
    return (hasOtherState && this.#read.has('state')) || (hasMoved && this.#read.has('isLatest'));
  }

  /** Runs the maker, and notes what it reads. What a listener reads later is current anyway. */
  watch<Made>(make: () => Made): Made {
    this.#isWatching = true;
    try {
      return make();
    } finally {
      this.#isWatching = false;
    }
  }

  /** A key that has sent a message presses nothing more while it is held. Other keys are the maker's own affair. */
  readonly keyDown = {
    capture: true,
    handleEvent: (event: KeyboardEvent): void => {
      this.#hasSent &&= event.repeat;
      if (this.#hasSent) ignoreHeldEnter(event);
    },
  };

  end(): void {
    this.#life.abort();
  }

  #note(name: 'state' | 'isLatest'): void {
    if (this.#isWatching) this.#read.add(name);
  }

  #makeView(): PartView {
    const state = (): Json | undefined => {
      this.#note('state');
      return this.#keeper.value;
    };
    const isLatest = (): boolean => {
      this.#note('isLatest');
      return this.#isLatest;
    };
    return {
      get state() {
        return state();
      },
      get isLatest() {
        return isLatest();
      },
      setState: (value) => this.#reported(this.#keeper.set(value)),
      send: (text, data) => {
        this.#hasSent = true;
        const sending = this.#send(text, data);
        void this.#ui.attempt(sending);
        return sending;
      },
      signal: this.#life.signal,
    };
  }

  async #send(text: string, data: unknown): Promise<string> {
    if (!this.#keeper.isShown) {
      const cause = "A view's message was not sent, because its conversation is no longer shown.";
      throw new AgentChatError('unsupported', `${cause} Stop sending once view.signal is aborted.`);
    }
    return this.#ui.send(text, data === undefined ? {} : { [SENT_DATA]: { name: this.#name, data } });
  }

  /** The host hears of a failure, also where nobody awaits the work. */
  #reported(work: Promise<void>): Promise<void> {
    work.catch((error) => this.#ui.report(toProblem(error)));
    return work;
  }
}

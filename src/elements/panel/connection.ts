import type { ChatCore } from '../../client/core.js';
import { activeTurn, type Setback } from '../../model/conversation.js';
import { explain } from '../common/explain.js';
import { fill } from '../common/labels.js';
import type { Ui } from '../common/ui.js';

/** A connection that is back by then, or known to be lost for good, is no news. */
const QUIET_RECONNECTION_MS = 1500;

/** The wait that the server has asked for, while it lasts. */
export function pauseOf({ turns, head }: ChatCore): Setback['pause'] {
  if (!head?.quiet) return undefined;
  const work = [activeTurn(turns)?.run, ...turns.flatMap(({ actions = [] }) => actions)];
  const pause = work.find((one) => one?.setback?.pause)?.setback!.pause;
  return pause && pause.until > Date.now() ? pause : undefined;
}

/** Tells the person why the conversation is not moving. */
export class ConnectionNotice {
  /** A reconnection is shown once it has lasted. */
  #reconnection?: { timer: ReturnType<typeof setTimeout>; hasLasted?: boolean };
  #announced?: string;

  /** Announces a new notice. `changed` is called when the notice changes with time alone. */
  update(ui: Ui, changed: () => void): void {
    if (ui.chat.status === 'reconnecting') {
      const lasted = (): void => {
        this.#reconnection!.hasLasted = true;
        changed();
      };
      this.#reconnection ??= { timer: setTimeout(lasted, QUIET_RECONNECTION_MS) };
    } else {
      clearTimeout(this.#reconnection?.timer);
      this.#reconnection = undefined;
    }
    const text = this.text(ui);
    if (text && text !== this.#announced) ui.announce(text);
    this.#announced = text;
  }

  text(ui: Ui): string | undefined {
    const { chat, core, labels, locale } = ui;
    const { status } = chat;
    const { head, unloaded } = core;
    const pause = pauseOf(core);
    if (unloaded) return explain(ui, unloaded);
    if (head?.held === 'user') return labels.otherUser;
    if (pause) {
      const time = new Date(pause.until).toLocaleTimeString(locale);
      const { message, said = labels.stalled } = pause.problem!;
      return `${ui.operations ? message : said}\n${fill(labels.paused, { time })}`;
    }
    if (status === 'offline') return labels.offline;
    if (this.#reconnection?.hasLasted) return labels.reconnecting;
    return status !== 'idle' && head?.phase === 'stalled' ? labels.stalled : undefined;
  }
}

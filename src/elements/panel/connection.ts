import type { ReactiveController, ReactiveControllerHost } from 'lit';
import type { ChatCore } from '../../client/core.js';
import { activeTurn, type Setback } from '../../model/conversation.js';
import { explain } from '../common/explain.js';
import { fill } from '../common/labels.js';
import type { Ui } from '../common/ui.js';

type Pause = NonNullable<Setback['pause']>;

/** Trouble that is over by then, or known to be for good, is no news. */
const QUIET_TROUBLE_MS = 1500;

/** The long wait that the server has asked for, while it lasts. */
function longPauseOf({ turns, head }: ChatCore): Pause | undefined {
  if (!head?.quiet) return undefined;
  const work = [activeTurn(turns)?.run, ...turns.flatMap(({ actions = [] }) => actions)];
  const pause = work.find((one) => one?.setback?.pause?.problem)?.setback!.pause;
  return pause && pause.until > Date.now() ? pause : undefined;
}

/** The wait after a busy server turned a message or a decision away. It counts during the next attempt too. */
function busyPauseOf({ turns, head }: ChatCore): Pause | undefined {
  const { run, actions = [] } = activeTurn(turns) ?? {};
  const decisions = actions.filter(({ type }) => type === 'respond');
  const isAsking = head?.phase === 'sending' || head?.phase === 'reconnecting';
  const work = isAsking ? [run, ...decisions] : decisions;
  return work.map((one) => one?.setback?.pause).find((pause) => pause?.problem?.situation === 'busy');
}

function explainPause(ui: Ui, { problem }: Pause): string {
  return explain(ui, { ...problem!, situation: 'busy' });
}

/** A line that is down matters to the person only while somebody may be writing to them. */
function explainLine({ core, labels }: Ui): string | undefined {
  const { state = 'up', problem, isDisplaced } = core.currentFollower?.subscriber.line ?? {};
  const isDismissed = state === 'ended' && !problem && !isDisplaced;
  if (!core.head?.person || state === 'up' || isDismissed) return undefined;
  if (isDisplaced) return labels.otherUser;
  if (!navigator.onLine) return labels.offline;
  return problem?.code === 'unauthorized' ? `${labels.personLost}\n${labels.signIn}` : labels.personLost;
}

/** What Retry beside the notice does. There is none during a wait that the server has asked for. */
export function retryOf(ui: Ui): (() => Promise<void>) | undefined {
  const { chat, core } = ui;
  if (core.unloaded || core.head?.held) return () => chat.retry();
  // The chat's own Retry would also send a message that has failed.
  if (chat.status === 'idle' && explainLine(ui)) return () => Promise.resolve(core.follower.subscriber.retry());
  if (longPauseOf(core) ?? busyPauseOf(core)?.length) return undefined;
  const silent = core.head?.phase === 'stalled' ? activeTurn(core.turns) : undefined;
  return () => chat.retry(silent?.id);
}

/** Tells the person why the conversation is not moving. */
export class ConnectionNotice implements ReactiveController {
  /** A reconnection or a busy server is shown once it has lasted. */
  #trouble?: { timer: ReturnType<typeof setTimeout>; hasLasted?: boolean };
  #announced?: string;
  /** The network has just come back, and the next request has not had its chance yet. */
  #recovery?: ReturnType<typeof setTimeout>;
  #changed?: () => void;

  constructor(host: ReactiveControllerHost) {
    host.addController(this);
  }

  hostConnected(): void {
    addEventListener('online', this.#cameOnline);
    addEventListener('offline', this.#networkChanged);
  }

  hostDisconnected(): void {
    removeEventListener('online', this.#cameOnline);
    removeEventListener('offline', this.#networkChanged);
  }

  /** Announces a new notice. `changed` is called when the notice changes with time or the network alone. */
  update(ui: Ui, changed: () => void): void {
    this.#changed = changed;
    if (ui.chat.status === 'reconnecting' || busyPauseOf(ui.core)) {
      this.#trouble ??= { timer: setTimeout(this.#troubleLasted, QUIET_TROUBLE_MS) };
    } else {
      clearTimeout(this.#trouble?.timer);
      this.#trouble = undefined;
    }
    const text = this.text(ui);
    if (text && text !== this.#announced) ui.announce(text);
    this.#announced = text;
  }

  text(ui: Ui): string | undefined {
    const { chat, core, labels, locale } = ui;
    const { status } = chat;
    const { head, unloaded } = core;
    if (unloaded) return explain(ui, unloaded);
    if (head?.held === 'user') return labels.otherUser;
    const longPause = longPauseOf(core);
    if (longPause) {
      const time = new Date(longPause.until).toLocaleTimeString(locale);
      return `${explainPause(ui, longPause)}\n${fill(labels.paused, { time })}`;
    }
    // The status is the same whichever end of the connection is down.
    if (status === 'offline') return navigator.onLine && !this.#recovery ? labels.unreachable : labels.offline;
    if (this.#trouble?.hasLasted) {
      const busyPause = busyPauseOf(core);
      return busyPause ? explainPause(ui, busyPause) : labels.reconnecting;
    }
    return status !== 'idle' && head?.phase === 'stalled' ? labels.stalled : explainLine(ui);
  }

  readonly #troubleLasted = (): void => {
    this.#trouble!.hasLasted = true;
    this.#changed?.();
  };

  readonly #cameOnline = (): void => {
    clearTimeout(this.#recovery);
    this.#recovery = setTimeout(() => {
      this.#recovery = undefined;
      this.#networkChanged();
    }, QUIET_TROUBLE_MS);
  };

  readonly #networkChanged = (): void => this.#changed?.();
}

import { setImmediate as nextTask } from 'node:timers/promises';

/** A repeatable series of numbers from 0 up to 1. Each name has its own, so that one actor's draws do not shift another's. */
export function randomSeries(seed, name) {
  let state = [...name].reduce((hash, letter) => Math.imul(hash, 31) + letter.charCodeAt(0), seed);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** A clock that tests move. */
export class FakeClock {
  time = 1_700_000_000_000;
  timers = new Set();

  constructor(seed = 1) {
    this.random = randomSeries(seed, 'clock');
  }

  /** How far the time of day has been set back. */
  setBack = 0;

  now = () => this.time - this.setBack;

  monotonic = () => this.time;

  after = (milliseconds, callback) => {
    const timer = { at: this.time + Math.max(0, milliseconds), callback };
    this.timers.add(timer);
    return () => this.timers.delete(timer);
  };

  sleep(milliseconds) {
    return new Promise((resolve) => this.after(milliseconds, resolve));
  }

  /** Fires the timers of the next `milliseconds` in order, or until `isDone`. What each one starts runs out first. */
  async advance(milliseconds, isDone = () => false) {
    const end = this.time + milliseconds;
    for (await nextTask(); !isDone(); await nextTask()) {
      let next;
      for (const timer of this.timers) if (timer.at <= end && (!next || timer.at < next.at)) next = timer;
      this.time = Math.max(this.time, next?.at ?? end);
      if (!next) return;
      this.timers.delete(next);
      next.callback();
    }
  }
}

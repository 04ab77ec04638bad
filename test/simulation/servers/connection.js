import { FakeStream, frameText } from '../../support/fakes/http.js';

const LONGEST_GAP = 60;

/** A stream over a network: its bytes take their time, arrive in pieces, and can be cut anywhere. */
export class Connection extends FakeStream {
  /** Whether the network or a proxy ended or silenced it. */
  wasCut = false;
  /** What the server has written and the browser has not got. `null` is the end. */
  #underWay = [];
  #cutInsideNext;
  #clock;
  #random;
  #isSlow;

  /** With `hasIdLast`, a frame's id follows its data, as Hono writes it. */
  constructor(clock, random, hasIdLast) {
    super();
    this.hasIdLast = hasIdLast;
    this.#clock = clock;
    this.#random = random;
    this.#isSlow = random() < 0.6;
  }

  /** From now on, its bytes take no time. */
  hasten() {
    this.#isSlow = false;
  }

  emit(data, fields) {
    const usual = frameText(data, fields);
    const text = this.hasIdLast ? usual.replace(/^(id: .*\n)(.*\n)/, '$2$1') : usual;
    const split = this.#random() < 0.15 ? this.#someByteOf(text) : 0;
    if (split) this.#queue(text.slice(0, split));
    this.#queue(text.slice(split));
  }

  end() {
    this.#queue(null);
  }

  /** `how` is 'drop', 'close' or 'silence'. With `isInsideFrame`, a part of the next frame still gets through. */
  cut(how, isInsideFrame = false) {
    if (isInsideFrame) return void (this.#cutInsideNext = how);
    this.wasCut = true;
    if (how !== 'silence') this[how]();
  }

  #someByteOf(text) {
    return Math.floor(this.#random() * text.length);
  }

  #queue(text) {
    if (!this.isOpen || this.wasCut) return;
    if (!this.#isSlow) this.#arrive(text);
    else if (this.#underWay.push(text) === 1) this.#carry();
  }

  #carry() {
    this.#clock.after(this.#random() * LONGEST_GAP, () => {
      if (!this.isOpen || this.wasCut) return;
      this.#arrive(this.#underWay.shift());
      if (this.#underWay.length) this.#carry();
    });
  }

  #arrive(text) {
    if (text === null) return void this.close();
    if (!this.#cutInsideNext) return void this.write(text);
    // The end of a line is the likeliest place, since servers write line by line.
    const end = this.#random() < 0.5 ? text.indexOf('\n') + 1 : this.#someByteOf(text);
    this.write(text.slice(0, Math.min(end, text.length - 1)));
    this.cut(this.#cutInsideNext);
  }
}

/** What the person did and what happened to the browser, with the time of each. It knows nothing of the product. */
export class Diary {
  /**
   * Each action as `{ type, user, tab, at, order }`, with `prompt` where it is about one message, and `doneAt` and
   * `doneOrder` once the chat has confirmed it. Orders tell apart equal times.
   */
  actions = [];
  /** The time of each death of an engine. */
  deaths = [];
  /** The users for whom a write was refused, each with the time of the first. */
  unsavedSince = new Map();
  /** The time of each read of the database that failed. */
  failedReads = [];
  #sends = new Map();
  #order = 0;
  #clock;

  constructor(clock) {
    this.#clock = clock;
  }

  nextOrder() {
    return ++this.#order;
  }

  note(type, tab, details) {
    const action = { type, tab, user: tab.user, at: this.#clock.time, order: this.nextOrder(), ...details };
    this.actions.push(action);
    if (type === 'send') this.#sends.set(action.prompt, action);
    return action;
  }

  of(type, prompt) {
    return this.actions.filter((action) => action.type === type && (!prompt || action.prompt === prompt));
  }

  sendOf(prompt) {
    return this.#sends.get(prompt);
  }

  /** The times that the person asked for a message to go again. */
  repeatsOf(prompt) {
    return this.actions.filter((one) => one.prompt === prompt && (one.type === 'retry' || one.type === 'regenerate'));
  }

  diedBetween(start, end) {
    return this.deaths.some((at) => at >= start && at <= end);
  }

  /** Whether days have passed since the person last asked for this message to go. */
  isStale(send) {
    return this.#precedesAbsence([send, ...this.repeatsOf(send.prompt)].at(-1));
  }

  #precedesAbsence({ order }) {
    return this.of('absence').some((absence) => absence.order > order);
  }

  /**
   * Another user's cookie is in the browser. That user's page may not have told an engine yet, or this user may have
   * gone on in a page that was open from before.
   */
  mayGoWithOtherCookie(user) {
    const arrivals = this.of('arrival');
    const own = arrivals.findLast((arrival) => arrival.user === user);
    const other = arrivals.find((arrival) => arrival.order > own.order && arrival.doneOrder);
    if (!other) return arrivals.at(-1) !== own;
    const asks = this.actions.filter(
      (one) => one.user === user && /send|retry|regenerate|decide|stop|arrival/.test(one.type),
    );
    return asks.some(({ doneOrder }) => !(doneOrder < other.order)) || this.isVolatile(user);
  }

  diedSince(time) {
    return this.deaths.some((at) => at >= time);
  }

  mayBeUnsaved(user) {
    return this.unsavedSince.has(user) || this.#hadUntoldErasure(user);
  }

  /**
   * Whether some of this user's work was in one engine's memory alone when that engine died.
   * It can then be lost or done twice, as the docs say.
   */
  isVolatile(user) {
    const since = this.unsavedSince.get(user);
    if (since !== undefined && this.diedSince(since)) return true;
    return this.#hadUntoldErasure(user) || this.#hadSendAcrossErasure(user);
  }

  /** A page repeats a message that a dying engine did not confirm. After an erasure, nothing tells that it has run. */
  #hadSendAcrossErasure(user) {
    const overlaps = (send) =>
      this.#erasures(send).some(({ order }) => order > send.order && !(order > send.doneOrder));
    return this.of('send').some((send) => send.user === user && this.#wasCutShort(send) && overlaps(send));
  }

  #wasCutShort({ at, doneAt = Infinity }) {
    return this.deaths.some((death) => death >= at && death <= doneAt);
  }

  /** Until the page repeats it, other pages take an erasure that its engine did not live to tell for a wipe. */
  #hadUntoldErasure(user) {
    const [absence] = this.of('absence');
    const isExpiry = (arrival) => arrival.user !== user && arrival.order > absence?.order && this.#wasCutShort(arrival);
    if (this.of('arrival').some(isExpiry)) return true;
    return this.of('erase').some((erasure) => erasure.user === user && this.#wasCutShort(erasure));
  }

  #erasures({ user, conversationId }) {
    const mayHit = (erasure) => !erasure.conversationId || !conversationId || erasure.conversationId === conversationId;
    return this.of('erase').filter((erasure) => erasure.user === user && mayHit(erasure));
  }

  /** Whether the person has asked to erase what may be this message's conversation. */
  mayBeErased(send) {
    return this.#erasures(send).some((erasure) => !(erasure.doneOrder < send.order));
  }

  /** Regenerate, and the Retry of one that failed, put the messages that follow into the version that they hide. */
  mayBeHidden(send) {
    const mayHide = ({ user, prompt }) =>
      user === send.user &&
      prompt !== send.prompt &&
      this.repeatsOf(prompt).some(({ doneOrder }) => !(doneOrder < send.order));
    return this.of('regenerate').some(mayHide);
  }

  /** The confirmed erasure, withdrawal or expiry after which a message must be gone. */
  removalOf(send) {
    const hits = (erasure) => !erasure.conversationId || erasure.conversationId === send.conversationId;
    const erasure = this.#erasures(send).find((one) => one.doneOrder && one.order > send.doneOrder && hits(one));
    return erasure ?? this.of('withdraw', send.prompt).find(({ isConfirmed }) => isConfirmed) ?? send.expiry;
  }

  /** A store that has failed keeps an old copy, which only an erasure takes. */
  mayOutlast({ user }, { type }) {
    if (type !== 'erase') return this.mayBeUnsaved(user) || this.isVolatile(user);
    return this.#hadSendAcrossErasure(user);
  }

  mayBeRemoved(send) {
    const mayBeWithdrawn = this.of('withdraw', send.prompt).some(({ wasRefused }) => !wasRefused);
    // Another user's page erases even unsent work once it is days old.
    const isAbandoned = this.#precedesAbsence(send) && this.of('arrival').some(({ user }) => user !== send.user);
    return send.mayExpire || isAbandoned || mayBeWithdrawn || this.mayBeErased(send);
  }
}

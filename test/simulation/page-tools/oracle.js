// Judges page tools by what ran in the pages, what storage committed and what the server got.

/** `limits.unsent`: a call that has waited for longer runs only if the person asks. */
const DAY = 86_400_000;

const RESULTS = /result of (call-\d+-)(\d+)/g;

/** `run` counts the runs of one call, from 0. */
const resultOf = (callId, run) => `result of ${callId}${run}`;

export class ToolOracle {
  violations = [];
  /** Storage has refused a write, so less is promised. */
  hasStorageFailed = false;
  /** By prompt: the tabs that have sent it or pressed Retry for it, or that a call has led on. */
  #senders = new Map();
  /** By prompt, when it was sent. */
  #sentAt = new Map();
  #retriedAt = 0;
  /** By call id, each decision as `{ approves, reason, at }`. */
  #decisions = new Map();
  /** By call id, each run as `{ page, endedAt }`. */
  #runs = new Map();
  #claimed = new Set();
  /** By call id, the first result that storage committed. */
  #stored = new Map();
  /** Results of runs whose call had gone to another page that was still there. */
  #overtaken = new Set();
  #delivered = new Set();
  #calls;
  #clock;

  constructor(calls, clock) {
    this.#calls = calls;
    this.#clock = clock;
  }

  expect(isSo, message) {
    if (!isSo) this.violations.push(new Error(message));
  }

  sawSend(prompt, tab) {
    this.#senders.set(prompt, new Set([tab]));
    this.#sentAt.set(prompt, this.#clock.time);
  }

  sawRetry(tab) {
    for (const senders of this.#senders.values()) senders.add(tab);
    this.#retriedAt = this.#clock.time;
  }

  sawDecision(callId, approves, reason) {
    this.#decisions.set(callId, [...this.#decisionsOn(callId), { approves, reason, at: this.#clock.time }]);
  }

  /** The page that made the result in this value, if it holds one. */
  pageOfResultIn(value = null) {
    const [[, callId, run] = []] = JSON.stringify(value).matchAll(RESULTS);
    return this.#runs.get(callId)?.[run].page;
  }

  sawWrite(write) {
    const text = JSON.stringify(write.put ?? []);
    for (const [result, callId, run] of text.matchAll(RESULTS)) {
      if (this.#stored.has(callId)) continue;
      this.#stored.set(callId, result);
      const laterRuns = this.#runs.get(callId).slice(Number(run) + 1);
      if (laterRuns.some(({ page }) => !page.isGone)) this.#overtaken.add(result);
    }
    const claims = text.matchAll(/"id":"(call-\d+-)"(?:(?!"id":).)*?"claimant"/g);
    if (write.isDurable) for (const [, callId] of claims) this.#claimed.add(callId);
  }

  /** A tool begins. Returns the way to end it, which gives its result. */
  sawRun(callId, page) {
    const { name, prompt, before } = this.#calls.get(callId);
    const earlier = this.#runs.get(callId) ?? [];
    const mayRepeat = name === 'look' && (this.hasStorageFailed || earlier.every((run) => run.page.isGone));
    this.expect(!earlier.length || mayRepeat, `The tool "${name}" ran twice for one call`);
    const isApproved = this.#decisionsOn(callId).some(({ approves }) => approves);
    this.expect(name !== 'pay' || isApproved, 'A tool ran without its approval');
    this.expect(this.#clock.time - this.#dueSince(callId) <= DAY, 'A call that had waited for over a day ran unasked');
    const maySkipClaim = this.hasStorageFailed && this.#senders.get(prompt).has(page.tab);
    this.expect(this.#claimed.has(callId) || maySkipClaim, 'A tool ran before its claim was stored');
    for (const run of this.#runs.get(before) ?? []) {
      this.expect(
        run.endedAt || run.page.isGone || this.hasStorageFailed,
        'A call began before the one before it ended',
      );
      const wasLeft = this.#calls.get(before).name === 'go' && this.#stored.has(before);
      this.expect(!wasLeft || run.page !== page, 'A call after a navigation ran on the page that was left');
    }
    if (name === 'go') this.#senders.get(prompt).add(page.tab);
    const run = { page, endedAt: undefined };
    this.#runs.set(callId, [...earlier, run]);
    return () => ((run.endedAt = this.#clock.time), resultOf(callId, earlier.length));
  }

  sawRequest(prompt, results) {
    for (const { toolCallId: callId, state, output, errorText } of results) {
      const hasResult = state === 'output-available';
      if (hasResult) this.#delivered.add(callId);
      const isOwn = this.#runs.get(callId)?.some((_, run) => output === resultOf(callId, run));
      this.expect(!hasResult || isOwn, 'A call went back with another result than its own');
      if (this.hasStorageFailed) continue;
      this.#checkReason(callId, errorText);
      this.expect(!this.#overtaken.has(output), 'A result came from a page that no longer had the claim');
      this.expect(!hasResult || this.#stored.get(callId) === output, 'A result was sent before it was stored');
      this.expect(hasResult || !this.#stored.has(callId), 'A stored result went back as an error');
    }
    if (this.hasStorageFailed) return;
    const carried = results.map(({ toolCallId }) => toolCallId);
    const isLost = (callId) => this.#calls.get(callId).prompt === prompt && !carried.includes(callId);
    this.expect(![...this.#stored.keys()].some(isLost), 'A request left out a stored result');
  }

  /** An answer fails for its age only a day after the person last dealt with it. */
  sawMessages(messages) {
    for (const [at, { role, parts, error }] of messages.entries()) {
      if (!error?.message.includes('limits.unsent')) continue;
      const prompt = messages[role === 'user' ? at : at - 1].parts[0].text;
      const decidedAt = parts.map(({ id }) => this.#decisionsOn(id)[0]?.at ?? 0);
      const age = this.#clock.time - Math.max(this.#sentAt.get(prompt), ...decidedAt);
      this.expect(
        age > DAY || this.hasStorageFailed,
        'An answer failed for its age right after the person acted on it',
      );
    }
  }

  /** `answer` is how the answer to this prompt ended. */
  checkAtRest(prompt, answer) {
    if (this.hasStorageFailed) return;
    for (const [callId, result] of this.#stored) {
      if (this.#calls.get(callId).prompt !== prompt) continue;
      const { output } = answer.parts.find(({ id }) => id === callId) ?? {};
      this.expect(output === result, 'A stored result is not in the transcript');
      const isWhole = answer.parts.at(-1).text === 'Done.';
      this.expect(!isWhole || this.#delivered.has(callId), 'A stored result never reached the server');
    }
  }

  #decisionsOn(callId) {
    return this.#decisions.get(callId) ?? [];
  }

  /** When the model made the call, a call before it in its round ended, or the person last asked for it. */
  #dueSince(callId) {
    const times = [this.#calls.get(callId).at, this.#retriedAt];
    for (let id = callId; id; id = this.#calls.get(id).before) {
      times.push(...this.#decisionsOn(id).map(({ at }) => at));
      times.push(...(this.#runs.get(id) ?? []).map(({ endedAt = 0 }) => endedAt));
    }
    return Math.max(...times);
  }

  /** A call that the person denied goes back with their reason. */
  #checkReason(callId, errorText = '') {
    const decisions = this.#decisionsOn(callId);
    const [told] = /reason-\d+-/.exec(errorText) ?? [];
    const isAsWritten = decisions.length ? decisions.some(({ reason }) => reason === told) : !told;
    this.expect(isAsWritten, `A call went back with ${told ?? 'no reason'}, which is not what the person wrote`);
  }
}

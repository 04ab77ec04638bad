// Judges page tools by what ran in the pages, what storage committed and what the server got.

const resultOf = (callId) => `result of ${callId}`;

export class ToolOracle {
  violations = [];
  /** Storage has refused a write, so less is promised. */
  hasStorageFailed = false;
  /** By prompt: the tabs that have sent it or pressed Retry for it, or that a call has led on. */
  senders = new Map();
  approved = new Set();
  /** By call id, each run as `{ page, isOver }`. */
  #runs = new Map();
  #claimed = new Set();
  #stored = new Set();
  #delivered = new Set();
  #calls;

  constructor(calls) {
    this.#calls = calls;
  }

  expect(isSo, message) {
    if (!isSo) this.violations.push(new Error(message));
  }

  sawWrite(write) {
    const text = JSON.stringify(write.put ?? []);
    for (const [, callId] of text.matchAll(/result of (call-\d+-)/g)) this.#stored.add(callId);
    const claims = text.matchAll(/"id":"(call-\d+-)"(?:(?!"id":).)*?"claimant"/g);
    if (write.isDurable) for (const [, callId] of claims) this.#claimed.add(callId);
  }

  /** A tool begins. Returns the way to end it, which gives its result. */
  sawRun(callId, page) {
    const { name, prompt, before } = this.#calls.get(callId);
    const earlier = this.#runs.get(callId) ?? [];
    const mayRepeat = name === 'look' && (this.hasStorageFailed || earlier.every((run) => run.page.isGone));
    this.expect(!earlier.length || mayRepeat, `The tool "${name}" ran twice for one call`);
    this.expect(name !== 'pay' || this.approved.has(callId), 'A tool ran without its approval');
    const maySkipClaim = this.hasStorageFailed && this.senders.get(prompt).has(page.tab);
    this.expect(this.#claimed.has(callId) || maySkipClaim, 'A tool ran before its claim was stored');
    for (const run of this.#runs.get(before) ?? []) {
      this.expect(
        run.isOver || run.page.isGone || this.hasStorageFailed,
        'A call began before the one before it ended',
      );
      const wasLeft = this.#calls.get(before).name === 'go' && this.#stored.has(before);
      this.expect(!wasLeft || run.page !== page, 'A call after a navigation ran on the page that was left');
    }
    if (name === 'go') this.senders.get(prompt).add(page.tab);
    const run = { page, isOver: false };
    this.#runs.set(callId, [...earlier, run]);
    return () => ((run.isOver = true), resultOf(callId));
  }

  sawRequest(prompt, results) {
    for (const { toolCallId: callId, state, output } of results) {
      const hasResult = state === 'output-available';
      if (hasResult) this.#delivered.add(callId);
      this.expect(!hasResult || output === resultOf(callId), 'A call went back with another result than its own');
      if (this.hasStorageFailed) continue;
      this.expect(!hasResult || this.#stored.has(callId), 'A result was sent before it was stored');
      this.expect(hasResult || !this.#stored.has(callId), 'A stored result went back as an error');
    }
    if (this.hasStorageFailed) return;
    const carried = results.map(({ toolCallId }) => toolCallId);
    const isLost = (callId) => this.#calls.get(callId).prompt === prompt && !carried.includes(callId);
    this.expect(![...this.#stored].some(isLost), 'A request left out a stored result');
  }

  /** `answer` is how the answer to this prompt ended. */
  checkAtRest(prompt, answer) {
    if (this.hasStorageFailed) return;
    for (const callId of this.#stored) {
      if (this.#calls.get(callId).prompt !== prompt) continue;
      const { output } = answer.parts.find(({ id }) => id === callId) ?? {};
      this.expect(output === resultOf(callId), 'A stored result is not in the transcript');
      const isWhole = answer.parts.at(-1).text === 'Done.';
      this.expect(!isWhole || this.#delivered.has(callId), 'A stored result never reached the server');
    }
  }
}

// Checks the promises. It goes by the server's log, the person's actions and what the pages show, never by the
// product's own flags or by its way of reading the store.
import { causeOfFailure } from './causes.js';
import { faultOfFiles } from './files.js';
import { READ_FAILURE } from './reads.js';
import { RETRY_AFTER } from './servers/server.js';
import { hasEnded, hasFailed, rowsOf, tenantOf } from './tab.js';

/** A cancel that holds up a message is given up after this many refusals. */
const FEWEST_CANCELS = 3;
/** A reply's verdict is stored within this many milliseconds. */
const STORING = 100;

const REFUSALS = { withdraw: /may already have/, regenerate: /still under way/ };

export class Oracle {
  violations = [];
  /** By prompt: how the pages have shown a message. */
  #sightings = new Map();
  /** By tab, then by message id: the text that it last showed. */
  #shown = new WeakMap();
  #storedWords = new Set();

  /** `hasRunRelease` excuses the faults of the first release's worker. */
  constructor(browser, server, diary, hasRunRelease) {
    Object.assign(this, { browser, server, diary, hasRunRelease });
  }

  expect(holds, violation) {
    if (!holds) this.violations.push(new Error(violation));
  }

  /** Whether a page showed another message of the conversation as ended without its whole answer. */
  wasEverUnfinished = (conversationId, prompt) =>
    this.diary
      .of('send')
      .filter((send) => send.conversationId === conversationId && send.prompt !== prompt)
      .some((send) => this.sightingOf(send.prompt).wasUnfinished || this.diary.of('stop').length);

  /** Whether a page showed that the model refused this file, before `send` was written and with no Retry since. */
  wasShownRefused = (file, send) => {
    const prompt = file.split(' ').at(-1);
    return this.sightingOf(prompt).refusedOrder < send.order && !this.diary.repeatsOf(prompt).length;
  };

  sightingOf(prompt) {
    if (!this.#sightings.has(prompt)) this.#sightings.set(prompt, { longest: new Map() });
    return this.#sightings.get(prompt);
  }

  sawWrite({ put = [] }) {
    const written = JSON.stringify(put);
    this.expect(!written.includes('secret'), 'A credential was stored');
    for (const word of written.match(/run\d+\.\d/g) ?? []) this.#storedWords.add(word);
    for (const [key] of put) {
      this.expect(/^(current|head|turn|journal) /.test(key), `The first release would not erase ${key}`);
    }
  }

  sawRequest(entry) {
    const { diary, server } = this;
    const send = entry.prompt && diary.sendOf(entry.prompt);
    if (!send) return;
    send.conversationId ??= entry.conversationId;
    const about = `The ${entry.kind} of "${entry.prompt}"`;
    const isOwn = entry.user === send.user || diary.mayGoWithOtherCookie(send.user);
    this.expect(isOwn, `${about} went with the credentials of ${entry.user}`);
    const tenant = entry.request.headers['x-tenant'] ?? tenantOf(entry.conversationId);
    this.expect(tenant === tenantOf(entry.conversationId), `${about} went with the headers of the tenant ${tenant}`);
    if (diary.isVolatile(send.user)) return;
    // Erasing cancels what is running, and does not wait long for a server that fails.
    if (entry.kind === 'cancel' && diary.mayBeErased(send)) return;
    const isRemoved = diary.removalOf(send)?.doneAt < entry.at && !this.#mayBeReopened(send);
    this.expect(!isRemoved, `${about} went after it was erased or withdrawn`);
    if (entry.kind === 'cancel') this.expect(this.#stopsOf(send).length, `${about} went without Stop`);
    if (entry.kind === 'send') this.#checkOrder(send);
    if (entry.kind === 'send') this.expect(!diary.isStale(send), `${about} went unasked after days`);
    if (entry.kind === 'resume' || entry.kind === 'history') return;
    if (server.takesHistory && entry.kind !== 'cancel') this.#checkHistory(entry, send);
    const isSame = (other) => other !== entry && other.kind === entry.kind && other.prompt === entry.prompt;
    const last = server.log.findLast(isSame);
    const isTooSoon = last?.status === 429 && entry.at < last.repliedAt + RETRY_AFTER - 1;
    const wasAskedFor = () =>
      diary.actions.some(({ type, doneAt }) => /stop|retry|regenerate|decide/.test(type) && !(doneAt < last.at));
    if (isTooSoon)
      this.expect(
        diary.diedBetween(last.at, last.repliedAt + STORING) ||
          diary.mayBeUnsaved(send.user) ||
          this.hasRunRelease ||
          wasAskedFor(),
        `${about} did not wait for Retry-After`,
      );
  }

  sawPage(tab) {
    if (!this.#shown.has(tab)) this.#shown.set(tab, new Map());
    const shown = this.#shown.get(tab);
    for (const row of tab.rows) {
      const send = this.diary.sendOf(row.prompt);
      send.conversationId ??= tab.chat.conversationId;
      this.expect(send.user === tab.user, `${tab.user} was shown "${row.prompt}" of ${send.user}`);
      if (row.text !== shown.get(row.id)) this.#checkText(row, shown.get(row.id) ?? '', send);
      shown.set(row.id, row.text);
      if (hasEnded(row)) this.#checkEnding(row, send);
    }
  }

  sawError({ user }, code, message) {
    const isOfStorage = code === 'storage' && (this.diary.mayBeUnsaved(user) || message.includes(READ_FAILURE));
    const isExpected =
      isOfStorage || ['http', 'unauthorized', 'interrupted', 'agent'].includes(code) || /limits.unsent/.test(message);
    this.expect(isExpected, `The host was told of a problem that nothing caused: ${code}, ${message}`);
  }

  sawRejection(action, { message }) {
    // Another tab's message can get in ahead of a Regenerate or its Retry, which would then hide a request under way.
    const isRegenerated = action.type === 'retry' && this.diary.of('regenerate', action.prompt).length > 0;
    action.wasRefused = REFUSALS[isRegenerated ? 'regenerate' : action.type]?.test(message);
    action.wasRefused ||= message.includes(READ_FAILURE);
    // Another tab can erase or switch the conversation, and a page's engine stops when the page is left.
    const isOvertaken = /conversation was closed|No (part|message) has the id/.test(message);
    this.expect(action.wasRefused || isOvertaken, `${action.type} was rejected: ${message}`);
  }

  /** Days have passed. What was answered in full must expire, and a conversation with an unsent message must not. */
  expectExpiry() {
    const { diary, server } = this;
    const expiry = { type: 'expiry', doneAt: this.browser.clock.time };
    const isUntouched = ({ user }) => !diary.actions.some((one) => one.user === user && /stop|regen/.test(one.type));
    const isUnsent = (send) =>
      send.doneOrder &&
      !this.sightingOf(send.prompt).hasFailed &&
      !diary.isStale(send) &&
      !server.log.some(({ prompt }) => prompt === send.prompt);
    for (const send of diary.of('send')) {
      const mayShare = (other) =>
        other.user === send.user && (other.conversationId ?? send.conversationId) === send.conversationId;
      const others = diary.of('send').filter(mayShare);
      const isKept = others.some((other) => other.conversationId && isUnsent(other) && !diary.mayBeRemoved(other));
      const isAnswered = others.every(({ prompt }) => this.sightingOf(prompt).done);
      if (!isKept || !isUntouched(send)) send.mayExpire = true;
      if (isAnswered && isUntouched(send)) send.expiry ??= expiry;
    }
  }

  /** Stop resolves once the page shows its effect. */
  sawStop({ tab, running, order, conversationId, user }) {
    if (!running || tab.chat.conversationId !== conversationId || this.diary.isVolatile(user)) return;
    const row = tab.rows.find(({ id }) => id === running.id);
    const wasRepeated = this.diary.repeatsOf(running.prompt).some((repeat) => !(repeat.doneOrder < order));
    this.expect(!row || hasEnded(row) || wasRepeated, `"${running.prompt}" is ${row?.status} after Stop`);
  }

  /** By the time that an erasure resolves, a cancel has left for the answer that its page showed streaming. */
  sawErasure({ running, at, user }) {
    const { diary, server } = this;
    const run = running && server.runOf(running.id);
    if (run?.status !== 'running' || diary.diedSince(at) || diary.isVolatile(user) || this.hasRunRelease) return;
    const lacksHeaders = diary.of('fail-refresh').length > 0 || diary.of('hung-refresh').length > 0;
    const wasTold = server.log.some(({ kind, prompt }) => kind === 'cancel' && prompt === run.prompt);
    const hadFailed = this.sightingOf(run.prompt).hasFailed;
    this.expect(
      wasTold || lacksHeaders || hadFailed,
      `"${run.prompt}" was erased, and the server was not told to stop it`,
    );
  }

  checkRest(openTabs) {
    const { locks, openStreams, members } = this.browser;
    this.expect(!locks.size && !openStreams.length, 'An idle chat holds a lock or a connection');
    // An engine that has something unsaved must go on hearing of erasures.
    const mayHaveUnsaved = this.diary.actions.some(({ user }) => this.diary.mayBeUnsaved(user));
    if (!mayHaveUnsaved) this.expect(members.size === openTabs, 'An idle engine holds a channel');
  }

  /** `rows` are those of all conversations of a user, at rest. `exported` has those of every version. */
  checkMessages(user, rows, exported) {
    const { diary, server } = this;
    const stored = JSON.stringify([...this.browser.storage.records]);
    for (const send of diary.of('send').filter((one) => one.user === user)) {
      const { prompt } = send;
      const runs = server.runs.filter((run) => run.prompt === prompt);
      const copies = rows.filter((row) => row.prompt === prompt);
      const removal = diary.removalOf(send);
      if (removal && !diary.mayOutlast(send, removal)) {
        const isReopened = this.#mayBeReopened(send);
        // A withdrawn message can have given the conversation its title.
        const isStored = stored.includes(removal.type === 'withdraw' ? `"text":"${prompt}"` : `"${prompt}"`);
        this.expect(isReopened || !(copies.length || isStored), `"${prompt}" was not erased`);
      }
      if (diary.isVolatile(user)) continue;
      const repeats = diary.repeatsOf(prompt).length;
      this.expect(runs.length <= 1 + repeats, `"${prompt}" ran ${runs.length} times`);
      for (const run of runs) this.#checkVerdicts(run, send);
      const stray = runs
        .map(({ cancelledBy }) => cancelledBy)
        .find((entry) => diary.sendOf(entry?.prompt)?.order < send.order);
      this.expect(!stray || diary.repeatsOf(stray.prompt).length, `"${prompt}" got the Stop of "${stray?.prompt}"`);
      if (removal) continue;
      // Where the server will not run an id again, Retry sends the text as a new message.
      const most = server.deduplicates ? 1 + repeats : 1;
      const isHidden = diary.mayBeHidden(send) && exported.some((row) => row.prompt === prompt);
      const least = send.doneOrder && !diary.mayBeRemoved(send) && !isHidden ? 1 : 0;
      this.expect(copies.length >= least && copies.length <= most, `"${prompt}" is there ${copies.length} times`);
      if (copies.length) this.#checkAnswer(copies.at(-1), send, runs);
    }
  }

  /** The server's own copy of an erased conversation comes back to whoever opens it. */
  #mayBeReopened({ prompt, conversationId }) {
    if (!this.server.runs.some((run) => run.prompt === prompt)) return false;
    return (
      tenantOf(conversationId) !== 'none' ||
      this.diary.of('open').some((open) => open.conversationId === conversationId)
    );
  }

  #stopsOf({ user }) {
    return this.diary.of('stop').filter((stop) => stop.user === user);
  }

  #runOf(text) {
    return this.server.runs[Number(/^run(\d+)/.exec(text)?.[1]) - 1];
  }

  /** A message's first request follows that of each message that was stored before it was written. */
  #checkOrder(send) {
    const { diary, server } = this;
    if (diary.repeatsOf(send.prompt).length) return;
    const overtaker = server.log.find(({ kind, prompt, conversationId }) => {
      return kind === 'send' && conversationId === send.conversationId && diary.sendOf(prompt).order > send.doneOrder;
    });
    this.expect(!overtaker, `"${overtaker?.prompt}" went before "${send.prompt}"`);
  }

  /** A request carries each message that was answered before its own was written, with that answer and its file. */
  #checkHistory(entry, send) {
    const { diary, server } = this;
    const fault = faultOfFiles(entry, server, (prompt) => diary.sendOf(prompt)?.file);
    this.expect(!fault, fault);
    const carried = new Map(rowsOf(entry.request.body.messages).map(({ prompt, text }) => [prompt, text]));
    for (const earlier of diary.of('send')) {
      const { prompt, conversationId } = earlier;
      const { done } = this.sightingOf(prompt);
      const isEarlier = conversationId === entry.conversationId && done?.order < send.order;
      if (!isEarlier || carried.get(prompt)?.startsWith(done.text)) continue;
      const mayBeGone = diary.mayBeRemoved(earlier) || diary.mayBeHidden(earlier) || diary.repeatsOf(prompt).length > 0;
      this.expect(mayBeGone, `"${send.prompt}" went without "${prompt}" and its answer`);
    }
  }

  #checkText({ id, prompt, text, status }, before, { user }) {
    const run = this.#runOf(text);
    const isTrue = !text || (run?.messageId === id && run.text.startsWith(text));
    this.expect(
      isTrue || this.diary.isVolatile(user),
      `"${text}" is not the start of what the server said to "${prompt}"`,
    );
    const lastWord = text.trim().split(' ').at(-1);
    const isStored = !text || this.#storedWords.has(lastWord);
    this.expect(isStored || this.diary.mayBeUnsaved(user), `"${lastWord}" was shown before it was stored`);
    const { longest } = this.sightingOf(prompt);
    if (run && text.length > (longest.get(run)?.length ?? 0)) longest.set(run, text);
    if (text.startsWith(before) || this.diary.isVolatile(user)) return;
    // Only a later run of the same message may take the place of an answer.
    const later = this.server.runs.slice(this.server.runs.indexOf(this.#runOf(before)) + 1);
    const isReplaced = later.some((other) => other.messageId === id && (!run || other === run));
    const isRestored =
      !!run && this.server.runs.indexOf(run) < this.server.runs.indexOf(this.#runOf(before)) && hasFailed({ status });
    this.expect(isReplaced || isRestored, `The answer to "${prompt}" shrank from "${before}" to "${text}"`);
  }

  #checkEnding(row, send) {
    const sighting = this.sightingOf(row.prompt);
    if (row.status === 'done') return void (sighting.done ??= { order: this.diary.nextOrder(), text: row.text });
    sighting.wasUnfinished = true;
    if (this.diary.isVolatile(send.user)) return;
    if (hasFailed(row)) {
      if (!sighting.hasFailed) this.#checkCause(row, send, send.at);
      sighting.hasFailed = true;
      if (row.error.message === `Cannot read the scan of ${row.prompt}`)
        sighting.refusedOrder ??= this.diary.nextOrder();
    } else if (!sighting.stop) {
      this.expect(this.#stopsOf(send).length, `"${row.prompt}" is stopped without Stop`);
      const run = this.server.runOf(row.id);
      const isWorking = run?.status === 'running' || (run?.status === 'waiting' && !this.server.pauses);
      // After a failure the engine no longer follows the run, and Stop only takes back the Retry.
      const isFollowed = !this.diary.repeatsOf(row.prompt).length;
      sighting.stop = { needsCancel: isWorking && isFollowed };
    }
  }

  #checkCause({ prompt, status, error }, send, since) {
    this.expect(causeOfFailure(this, send, since), `"${prompt}" is ${status} for no cause (${error?.message})`);
  }

  #checkAnswer(row, send, runs) {
    const run = runs.at(-1);
    const { prompt, status, text, card } = row;
    const { longest, stop } = this.sightingOf(prompt);
    this.expect(hasEnded(row), `"${prompt}" is still ${status}`);
    // What went wrong before the person asked for the latest run is no excuse for that one.
    const askedAgain = runs.length > 1 && this.diary.repeatsOf(prompt).find(({ at }) => at >= runs.at(-2).entry.at);
    if (hasFailed(row)) this.#checkCause(row, send, askedAgain?.at ?? send.at);
    if (stop?.needsCancel && !this.diary.mayBeRemoved(send) && !this.diary.isStale(send)) this.#checkCancel(prompt);
    const shownRun = this.#runOf(text);
    if (shownRun) this.expect(text === longest.get(shownRun), `"${prompt}" lost text that was shown`);
    if (status !== 'done') return;
    const isWhole = run && run.status !== 'running' && run.text === text;
    // A new message ends an answer at its card, even if a decision that was never confirmed has let the run go on.
    const wasLeftBehind = card?.status === 'expired' && text === run?.textBeforeAsking;
    this.expect(isWhole || wasLeftBehind, `"${prompt}" is done without its whole answer: "${text}"`);
    const verdict = card?.answer ?? card?.status;
    if (!card || verdict === 'expired' || run?.verdicts.length !== 1) return;
    // An earlier decision that was not confirmed may have arrived after all.
    if (this.diary.of('decide', prompt).some(({ isAgain }) => isAgain)) return;
    this.expect(verdict === run.verdicts[0], `"${prompt}" shows ${verdict}, and the server took ${run.verdicts[0]}`);
  }

  #checkCancel(prompt) {
    const cancels = this.server.log.filter((entry) => entry.kind === 'cancel' && entry.prompt === prompt);
    const reached = cancels.filter(({ fault }) => fault !== 'offline');
    const isOver = ({ fault }) => !fault || [400, 409, 413, 'sign-in'].includes(fault);
    const isSignedOut = reached.filter(({ fault }) => fault === 401).length > (this.server.hasCookie ? 0 : 1);
    const isDelivered =
      reached.some(isOver) || isSignedOut || reached.length + this.diary.of('fail-refresh').length >= FEWEST_CANCELS;
    this.expect(isDelivered || this.diary.of('hung-refresh').length, `The server was not told to stop "${prompt}"`);
  }

  #checkVerdicts({ verdicts, reasons, prompt }, send) {
    const { diary, server } = this;
    const decisions = diary.of('decide', prompt);
    // A new message denies an approval that was left open.
    const hasMovedOn = diary
      .of('send')
      .some((other) => other !== send && other.user === send.user && !(other.doneOrder < send.order));
    const choices = hasMovedOn ? [...decisions, { verdict: 'denied' }] : decisions;
    for (const [at, verdict] of verdicts.entries()) {
      const alike = choices.filter((choice) => choice.verdict === verdict);
      this.expect(alike.length, `The server took "${verdict}" for "${prompt}", which nobody chose`);
      this.expect(
        alike.some(({ reason }) => reason === reasons[at]),
        `"${prompt}" was ${verdict} with ${reasons[at] ?? 'no reason'}, which is not what the person wrote`,
      );
    }
    if (server.takesDecisionsTwice) return;
    const most = 1 + decisions.filter(({ isAgain }) => isAgain).length + diary.repeatsOf(prompt).length;
    this.expect(verdicts.length <= most, `"${prompt}" was decided ${verdicts.length} times`);
  }
}

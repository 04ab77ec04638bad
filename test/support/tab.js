import { dumpIndexedDb, transcriptOf } from './in-page.js';
import { until } from './until.js';
import { untilEqual } from './until-equal.js';

/** A browser tab with an <agent-chat> in it. `page` is Playwright's page, and `chat` its locator of the element. */
export class Tab {
  /** The element's message, status and error events, as `{ type, detail }`, from every page that the tab showed. */
  events = [];
  /** The page's console, as `{ type, text }`. */
  console = [];

  static async open(context) {
    const tab = new Tab(await context.newPage());
    tab.page.on('console', (line) => tab.console.push({ type: line.type(), text: line.text() }));
    await tab.page.exposeFunction('recordEvent', (event) => void tab.events.push(event));
    await tab.page.addInitScript(() => {
      for (const name of ['message', 'status', 'error']) {
        addEventListener(`agent-chat-${name}`, ({ type, detail }) => window.recordEvent({ type, detail }), true);
      }
    });
    return tab;
  }

  constructor(page, index = 0) {
    this.page = page;
    this.chat = page.locator('agent-chat').nth(index);
  }

  /** The same helpers for another element of the page, counted from 0. */
  element(index) {
    return Object.assign(new Tab(this.page, index), { events: this.events, console: this.console });
  }

  /** Follows a link, in effect. */
  async goto(url) {
    await this.page.goto(url);
  }

  async reload() {
    await this.page.reload();
  }

  /** Reloads past the cache and any service worker, as Shift+Reload does. */
  async hardReload() {
    const session = await this.page.context().newCDPSession(this.page);
    await Promise.all([this.page.waitForEvent('load'), session.send('Page.reload', { ignoreCache: true })]);
    await session.detach();
  }

  async close() {
    await this.page.close();
  }

  get composer() {
    return this.chat.getByRole('textbox').last();
  }

  button(name) {
    return this.chat.getByRole('button', { name, exact: true });
  }

  /** Types into the composer and presses Enter, or on a touch screen Send. */
  async send(text) {
    await this.composer.fill(text);
    const sendsOnEnter = (await this.composer.getAttribute('enterkeyhint')) === 'send';
    await (sendsOnEnter ? this.composer.press('Enter') : this.click('Send'));
  }

  /** Clicks the last button of this name, such as 'Stop' or 'Retry', once it is there. */
  async click(name) {
    await this.button(name).last().click();
  }

  /** Runs `script(element, argument)` in the page. */
  evaluate(script, argument) {
    return this.chat.evaluate(script, argument);
  }

  messages() {
    return this.evaluate((chat) => chat.messages);
  }

  /** The messages as `[role, status, text]`. */
  transcript() {
    return this.evaluate(transcriptOf);
  }

  status() {
    return this.evaluate((chat) => chat.status);
  }

  /** Waits until the element knows where its engine runs, and says where. */
  runsIn() {
    return until(() => this.evaluate((chat) => chat.runsIn), 'runsIn');
  }

  untilStatus(status) {
    return untilEqual(() => this.status(), status, 'the status');
  }

  untilTranscript(transcript) {
    return untilEqual(() => this.transcript(), transcript, 'the transcript');
  }

  /** Waits until the last answer has exactly this text and, if given, this status. */
  untilAnswer(text, status) {
    const read = async () => {
      const answer = (await this.transcript()).findLast(([role]) => role === 'assistant');
      return answer && { text: answer[2], status: status && answer[1] };
    };
    return untilEqual(read, { text, status }, 'the answer');
  }

  /** Waits until a person can see this text (a string or a pattern) in the element. */
  async untilShown(text) {
    await this.chat.getByText(text).filter({ visible: true }).first().waitFor();
  }

  /** Waits until the visitor reads `words`, and the host has had an error whose message matches `cause`. */
  async untilTold(words, cause) {
    await this.untilShown(words);
    await until(() => this.details('error').some(({ message }) => cause.test(message)), `an error like ${cause}`);
  }

  /** Waits for the first `agent-chat-error`, and returns its `{ code, message }`. */
  untilError() {
    return until(() => this.details('error')[0], 'an agent-chat-error event');
  }

  /** The `detail` of each event so far of one kind: 'message', 'status', 'error' or 'event'. */
  details(name) {
    return this.events.filter(({ type }) => type === `agent-chat-${name}`).map(({ detail }) => detail);
  }

  /** The text of each answer that `agent-chat-message` has reported as done. */
  finishedAnswers() {
    const finished = transcriptOf({ messages: this.details('message') });
    return finished.flatMap(([, status, text]) => (status === 'done' ? text : []));
  }

  /** Also records `agent-chat-event`, until the tab leaves this page. */
  recordRunEvents() {
    return this.evaluate((chat) =>
      chat.addEventListener('agent-chat-event', ({ type, detail }) => window.recordEvent({ type, detail })),
    );
  }

  /** Every IndexedDB record of the origin, as `{ database: { store: [[key, value], ...] } }`. */
  dumpStorage() {
    return this.page.evaluate(dumpIndexedDb);
  }

  /** Stops the service workers without warning, as a browser may at any time. */
  async killWorker() {
    const session = await this.page.context().newCDPSession(this.page);
    await session.send('ServiceWorker.enable');
    await session.send('ServiceWorker.stopAllWorkers');
    await session.detach();
  }
}

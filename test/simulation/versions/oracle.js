// What must hold of edits and versions. It knows the server's runs and what pages showed, and nothing of the product.
import { faultOfFiles } from '../files.js';

const textOf = ({ parts }) => parts.map(({ text = '' }) => text).join('');

/** Messages as `{ id, prompt, status, text }`, one for each message of the person's. */
function rowsOf(messages) {
  return messages.flatMap((message, at) => {
    if (message.role !== 'user') return [];
    const answer = messages[at + 1]?.role === 'assistant' ? messages[at + 1] : undefined;
    return { id: message.id, prompt: textOf(message), status: answer?.status, text: answer ? textOf(answer) : '' };
  });
}

/** Each way from the start of an exported conversation to one of its ends. */
export function pathsOf(messages, before = []) {
  const others = messages.flatMap(({ otherVersions = [] }, at) =>
    otherVersions.flatMap((version) => pathsOf(version, [...before, ...messages.slice(0, at)])),
  );
  return [[...before, ...messages], ...others];
}

export class VersionOracle {
  violations = [];
  /** By prompt, the first wording of the message that it is an edit of. */
  originals = new Map();
  /** By prompt, the name of its file. An edit keeps that of its original. */
  files = new Map();
  /** The prompts whose send or edit has resolved. */
  confirmed = new Set();
  /** By prompt, how often the person asked for it again. */
  repeats = new Map();
  /** The prompts on which the person pressed Retry, which replaces an answer in its place. */
  retried = new Set();
  /** The text of each answer that a page showed as done. */
  #finished = new Set();
  /** By entry of the server's log, the rows of its request. */
  #sent = new Map();
  #server;

  constructor(server) {
    this.#server = server;
  }

  expect(holds, message) {
    if (!holds) this.violations.push(new Error(message));
  }

  sawRequest(entry) {
    if (entry.kind !== 'send') return;
    this.#checkPath(this.#rowsSent(entry), 'A request');
    const fault = faultOfFiles(entry, this.#server, (prompt) => this.files.get(prompt));
    this.expect(!fault, fault);
  }

  /** With `hasOlder`, the page shows only the end of the conversation. */
  sawPage({ messages, hasOlder }) {
    const rows = rowsOf(messages);
    this.#checkPath(rows, 'A page', hasOlder);
    for (const { status, text } of rows) if (status === 'done') this.#finished.add(text);
  }

  checkExport(messages) {
    const paths = pathsOf(messages).map(rowsOf);
    for (const path of paths) this.#checkPath(path, 'The export');
    for (const path of paths) this.#checkHistories(path);
    const rows = paths.flat();
    for (const prompt of this.confirmed) {
      this.expect(
        rows.some((row) => row.prompt === prompt),
        `"${prompt}" is in no version`,
      );
    }
    for (const text of this.#finished) {
      this.expect(
        rows.some((row) => row.text === text),
        `The answer "${text}" is in no version`,
      );
    }
    for (const { prompt } of rows) {
      const { length } = this.#server.runs.filter((run) => run.prompt === prompt);
      this.expect(length <= 1 + (this.repeats.get(prompt) ?? 0), `"${prompt}" ran ${length} times`);
    }
    for (const path of pathsOf(messages)) this.#checkCounts(path);
  }

  /** The request for each answer carried all that had been answered before it. */
  #checkHistories(rows) {
    const { runs } = this.#server;
    for (const [at, { prompt, text }] of rows.entries()) {
      const run = this.#runOf(text);
      if (!run) continue;
      const sent = new Set(this.#rowsSent(run.entry).map(({ id }) => id));
      for (const earlier of rows.slice(0, at)) {
        if (sent.has(earlier.id) || earlier.status !== 'done' || this.retried.has(earlier.prompt)) continue;
        const cameLater = runs.indexOf(this.#runOf(earlier.text)) > runs.indexOf(run);
        this.expect(cameLater, `"${prompt}" went without "${earlier.prompt}"`);
      }
    }
  }

  #rowsSent(entry) {
    if (!this.#sent.has(entry)) this.#sent.set(entry, rowsOf(entry.request.body.messages));
    return this.#sent.get(entry);
  }

  #checkCounts(messages) {
    for (const [at, { role, version }] of messages.entries()) {
      if (role !== 'assistant' || !version) continue;
      const prompt = textOf(messages[at - 1]);
      this.expect(version.count <= 1 + this.repeats.get(prompt), `"${prompt}" has ${version.count} answers`);
    }
  }

  #runOf(text) {
    return this.#server.runs[Number(/^run(\d+)/.exec(text)?.[1]) - 1];
  }

  #checkPath(rows, where, hasOlder) {
    const originals = rows.map(({ prompt }) => this.originals.get(prompt) ?? prompt);
    this.expect(new Set(originals).size === rows.length, `${where} has two versions of one message`);
    const before = new Map();
    for (const [at, { id, prompt, text }] of rows.entries()) {
      if (at) before.set(rows[at - 1].id, rows[at - 1]);
      const run = this.#runOf(text);
      // A request has a remark in brackets in the place of an answer that never came.
      if (!text || text.startsWith('[')) continue;
      this.expect(
        run?.messageId === id && run.text.startsWith(text),
        `${where} gives "${prompt}" the answer "${text}"`,
      );
      // A finished answer changes only by a new version, which leaves behind all that followed it.
      let mayBeOlder = hasOlder;
      for (const asked of run ? this.#rowsSent(run.entry).slice(0, -1) : []) {
        const shown = before.get(asked.id);
        mayBeOlder &&= !shown;
        if (mayBeOlder || shown?.text === asked.text) continue;
        this.expect(shown, `${where} has "${prompt}" without "${asked.prompt}" before it`);
        const mayDiffer = !this.#finished.has(asked.text) || this.retried.has(asked.prompt);
        this.expect(mayDiffer, `${where} has "${prompt}" after another version of "${asked.prompt}"`);
      }
    }
  }
}

// What must hold of edits and versions. It knows the server's runs and what pages showed, and nothing of the product.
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
  /** The prompts whose send or edit has resolved. */
  confirmed = new Set();
  /** By prompt, how often the person asked for it again. */
  repeats = new Map();
  /** The prompts on which the person pressed Retry, which replaces an answer in its place. */
  retried = new Set();
  /** The text of each answer that a page showed as done. */
  #finished = new Set();
  #server;

  constructor(server) {
    this.#server = server;
  }

  expect(holds, message) {
    if (!holds) this.violations.push(new Error(message));
  }

  sawRequest({ kind, request }) {
    if (kind === 'send') this.#checkPath(rowsOf(request.body.messages), 'A request');
  }

  sawPage(messages) {
    const rows = rowsOf(messages);
    this.#checkPath(rows, 'A page');
    for (const { status, text } of rows) if (status === 'done') this.#finished.add(text);
  }

  checkExport(messages) {
    const paths = pathsOf(messages).map(rowsOf);
    for (const path of paths) this.#checkPath(path, 'The export');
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

  #checkPath(rows, where) {
    const originals = rows.map(({ prompt }) => this.originals.get(prompt) ?? prompt);
    this.expect(new Set(originals).size === rows.length, `${where} has two versions of one message`);
    for (const [at, { id, prompt, text }] of rows.entries()) {
      const run = this.#runOf(text);
      // A request has a remark in brackets in the place of an answer that never came.
      if (!text || text.startsWith('[')) continue;
      this.expect(
        run?.messageId === id && run.text.startsWith(text),
        `${where} gives "${prompt}" the answer "${text}"`,
      );
      // A finished answer changes only by a new version, which leaves behind all that followed it.
      for (const asked of rowsOf(run?.entry.request.body.messages ?? []).slice(0, -1)) {
        const shown = rows.slice(0, at).find((row) => row.id === asked.id);
        const isSame =
          shown && (shown.text === asked.text || !this.#finished.has(asked.text) || this.retried.has(asked.prompt));
        this.expect(isSame, `${where} has "${prompt}" after another version of "${asked.prompt}"`);
      }
    }
  }
}

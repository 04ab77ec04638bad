// Judges the files in the requests that an AI SDK route gets.
const CONTENT = 'data:image/gif;base64,R0lGODlh';

const filesIn = ({ parts }) => parts.filter(({ type }) => type === 'file');

/** Whether a request with this file came to nothing, for which the file may be to blame. */
function isSuspect(name, { log, runs }) {
  const hasFile = ({ request }) => request.body?.messages?.flatMap(filesIn).some(({ filename }) => filename === name);
  const hasFailed = (entry) =>
    entry.status >= 400 ||
    entry.refusedFile ||
    runs.some((run) => run.prompt === entry.prompt && run.status === 'failed');
  return log.some((entry) => hasFailed(entry) && hasFile(entry));
}

/** Gives what is wrong with a request's files, or nothing. `fileOf(prompt)` names the file that a message was given. */
export function faultOfFiles({ request, prompt: ownPrompt }, server, fileOf) {
  for (const message of request.body.messages.filter(({ role }) => role === 'user')) {
    const prompt = message.parts[0].text;
    const name = fileOf(prompt);
    const files = filesIn(message);
    if (files.length > 1 || files.some(({ filename, url }) => filename !== name || url !== CONTENT)) {
      return `"${prompt}" went with a file that it was not given`;
    }
    if (!name || files.length) continue;
    if (prompt === ownPrompt) return `"${prompt}" went without its file`;
    if (!isSuspect(name, server)) return `"${ownPrompt}" went without the file of "${prompt}"`;
  }
  return undefined;
}

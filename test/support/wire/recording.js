// A recording of one test against a real server. It is a file of JSON lines, each of which is a step:
//
//   { command, envelope }              the page gave its engine this command
//   { request: n, method, url, ... }   the engine made its nth request, with these `headers` and this `body`
//   { reply: n, status, headers }      the server began its reply
//   { text, of: n }                    a piece of that reply's body
//   { close: n } or { drop: n }        the reply ended cleanly, or its connection broke
//   { shown }                          the messages at the end, as `summaryOf` gives them
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';

export const SERVERS = path.join(import.meta.dirname, '../../integration/servers');

/** The headers that a protocol sets. The browser adds the rest. */
export function ownHeaders(headers) {
  return Object.fromEntries([...headers].filter(([name]) => /^(last-event-id|idempotency-key|x-.+)$/.test(name)));
}

/** What a visitor can see of the messages. */
export function summaryOf(messages) {
  const summarize = ({ type, name, status, text }) => [type, name, status, text].filter(Boolean).join(': ');
  return messages.map(({ role, status, parts }) => [role, status, ...parts.filter(isShown).map(summarize)]);
}

const isShown = (part) => !part.internal;

export function recordingFiles() {
  return readdirSync(SERVERS, { recursive: true })
    .filter((file) => file.endsWith('.jsonl'))
    .map((file) => path.join(SERVERS, file))
    .sort();
}

export function readRecording(file) {
  return readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

export function writeRecording(file, steps) {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, steps.map((step) => `${JSON.stringify(step)}\n`).join(''));
}

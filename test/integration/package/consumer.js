// A user's folders and commands, outside the checkout.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { after } from 'node:test';
import { fileURLToPath } from 'node:url';
import { promisify, stripVTControlCharacters } from 'node:util';
import { until } from '../../support/until.js';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

/** What the docs write for the path of the reader's checkout. */
export const PLACEHOLDER = 'git+file:///path/to/agent-chat';

const scratch = realpathSync(mkdtempSync(path.join(os.tmpdir(), 'agent-chat-package-')));
after(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));

/** Without what `npm run` adds, so that no command finds the checkout's tools or settings. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_|INIT_CWD|NODE_TEST)/.test(name)),
);
env.PATH = env.PATH.split(path.delimiter)
  .filter((folder) => !folder.startsWith(ROOT))
  .join(path.delimiter);
env.NEXT_TELEMETRY_DISABLED = '1';

export const emptyFolder = () => mkdtempSync(path.join(scratch, 'site-'));

/** Runs a shell script and gives its output. A failure shows all that it printed. */
export async function run(cwd, script, more) {
  try {
    return (await promisify(execFile)('sh', ['-ec', script], { cwd, env: { ...env, ...more }, maxBuffer: Infinity }))
      .stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** Starts a server for as long as the test lasts, and gives the URL that it prints. */
export function serve(t, cwd, command, more) {
  const [program, ...words] = command.trim().split(' ');
  const stdio = ['ignore', 'pipe', 'inherit'];
  // npm does not pass a signal on to its script, so the server gets a process group of its own, which is ended whole.
  const server = spawn(program, words, { cwd, env: { ...env, ...more, PORT: '0' }, stdio, detached: true });
  const closed = once(server, 'close');
  t.after(() => {
    if (server.exitCode === null) process.kill(-server.pid);
    return closed;
  });
  let printed = '';
  server.stdout.on('data', (text) => (printed += text));
  return until(() => /http:\S+(?=\s)/.exec(stripVTControlCharacters(printed))?.[0], `${command} to listen`, 120_000);
}

/** Does slow work once, for the first test that needs it. */
export function lazily(make) {
  let made;
  return () => (made ??= make());
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { until } from './until.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Starts a program that ends with the test `t`, and waits until its output matches `ready`. Returns the match. */
export async function startProcess(t, command, args, { ready, env, cwd = ROOT }) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  let hasEnded = false;
  const ended = once(child, 'close')
    .catch((error) => (output += `${error.message}. Install ${command}, and put it on the PATH.`))
    .then(() => (hasEnded = true));
  t.after(() => {
    child.kill();
    return ended;
  });
  await until(() => hasEnded || ready.test(output), `${command} to start`, 180_000);
  if (hasEnded) throw new Error(`${command} did not start:\n${output}`);
  return ready.exec(output);
}

/** Starts the demo as `npm start` does after the build, and returns its origin. Only `env` configures it. */
export async function startDemo(t, env = {}) {
  const blank = { OPENAI_BASE_URL: '', OPENAI_API_KEY: '', OPENAI_MODEL: '', REDIS_URL: '' };
  const [, origin] = await startProcess(t, process.execPath, ['--import', 'tsx', 'demo/main.ts'], {
    ready: /(http:\/\/127\.0\.0\.1:\d+)\//,
    env: { ...blank, PORT: '0', ...env },
  });
  return origin;
}

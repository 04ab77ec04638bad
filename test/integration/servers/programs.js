// Starts and stops the programs that a server consists of.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import { listen } from '../../support/server.js';
import { until } from '../../support/until.js';

/** It only bounds a failure, and the largest server takes minutes on a busy machine. */
const START_PATIENCE = 900_000;

const running = new Set();

/** Each program leads a process group, so that the processes which it starts end with it. */
function killGroup(child) {
  running.delete(child);
  try {
    if (child.pid) process.kill(-child.pid, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

process.on('exit', () => running.forEach(killGroup));
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));

export async function freePort() {
  const { origin, close } = await listen(() => {});
  await close();
  return Number(new URL(origin).port);
}

async function accepts(port) {
  const socket = net.connect(port, '127.0.0.1');
  try {
    return Boolean(await once(socket, 'connect'));
  } finally {
    socket.destroy();
  }
}

/** Gives `{ output, stop() }` at once. `started` resolves when the program is ready: README.md has the options. */
export function startProgram(command, args, { port, ready, ends, ...options }) {
  const child = spawn(command, args, { ...options, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  running.add(child);
  let hasEnded = false;
  const ended = once(child, 'exit')
    .catch((error) => (program.output += error.message))
    .then(() => (hasEnded = true));
  const program = {
    output: '',
    async stop() {
      if (running.has(child)) killGroup(child);
      await ended;
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      program.output += chunk;
      if (process.env.SERVER_LOG) process.stderr.write(chunk);
    });
  }
  async function untilStarted() {
    const isReady = () => !ends && (ready?.test(program.output) ?? true) && (!port || accepts(port));
    await until(() => hasEnded || isReady(), `${command} to start`, START_PATIENCE);
    if (!hasEnded) return;
    killGroup(child);
    if (!ends || child.exitCode !== 0) throw new Error(`${[command, ...args].join(' ')} failed:\n${program.output}`);
  }
  return Object.assign(program, { started: untilStarted() });
}

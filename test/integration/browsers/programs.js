// Finds and starts the programs that the three-engine tests and the soak need. Linux only.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { until } from '../../support/until.js';

/** A first start of a browser on a busy machine can take this long. */
export const START_PATIENCE = 120_000;

/** Keeps Firefox from showing its welcome pages and from calling anyone but the test's own servers. */
export const FIREFOX_PREFERENCES = {
  'network.dns.disabled': true,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'browser.aboutwelcome.enabled': false,
  'browser.preonboarding.enabled': false,
  'browser.newtabpage.enabled': false,
  'browser.shell.checkDefaultBrowser': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'datareporting.policy.dataSubmissionEnabled': false,
  'dom.ipc.processPrelaunch.enabled': false,
  'termsofuse.bypassNotification': true,
};

/** The engines that `ENGINES` names, as in `ENGINES=firefox,webkit`, or else all. */
export function chosen(engines) {
  const names = process.env.ENGINES ? process.env.ENGINES.split(',') : [];
  const unknown = names.find((name) => !Object.hasOwn(engines, name));
  if (unknown) throw new Error(`There is no engine "${unknown}". Use one of: ${Object.keys(engines).join(', ')}.`);
  return Object.entries(engines).filter(([name]) => !names.length || names.includes(name));
}

function find(files, debianPackage) {
  const found = files.find((file) => existsSync(file));
  if (!found) throw new Error(`${path.basename(files[0])} was not found. Install Debian's ${debianPackage}.`);
  return found;
}

const onPath = (...names) =>
  names.flatMap((name) => process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, name)));

export const findFirefox = () => find(onPath('firefox-esr', 'firefox'), 'firefox-esr');

export const findWebKitDriver = () => find(onPath('WebKitWebDriver'), 'webkit2gtk-driver');

export function findMiniBrowser() {
  const folders = ['/usr/libexec', ...readdirSync('/usr/lib').map((name) => `/usr/lib/${name}`)];
  const files = ['4.1', '4.0'].flatMap((api) => folders.map((folder) => `${folder}/webkit2gtk-${api}/MiniBrowser`));
  return find(files, 'webkit2gtk-driver');
}

const groups = new Set();

function signalGroup(pid, signal) {
  try {
    process.kill(-pid, signal);
  } catch {
    // The group has ended already.
  }
}

/** The names of a process's threads. One that has ended, or is in none of these groups, has none. */
function threadsOf(pid, groups) {
  try {
    const [, , group] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ');
    if (!groups.includes(Number(group))) return [];
    return readdirSync(`/proc/${pid}/task`).map((task) =>
      readFileSync(`/proc/${pid}/task/${task}/comm`, 'utf8').trim(),
    );
  } catch {
    return [];
  }
}

process.on('exit', () => groups.forEach((pid) => signalGroup(pid, 'SIGKILL')));
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));

/** Programs that share a throwaway home folder, and end together with all that they started. */
export class Programs {
  #children = [];

  static async create() {
    return new Programs(await mkdtemp(path.join(os.tmpdir(), 'agent-chat-browser-')));
  }

  constructor(home) {
    this.home = home;
    this.env = {
      PATH: process.env.PATH,
      HOME: home,
      TMPDIR: home,
      XDG_RUNTIME_DIR: home,
      LANG: 'C.UTF-8',
      // Otherwise GTK starts a session bus, which would outlive the browser.
      DBUS_SESSION_BUS_ADDRESS: 'disabled:',
      NO_AT_BRIDGE: '1',
      GSETTINGS_BACKEND: 'memory',
      // There is no graphics card, and emulating one is slow.
      WEBKIT_DISABLE_COMPOSITING_MODE: '1',
    };
  }

  /** Starts a program in a process group of its own. Returns a function that gives its output so far. */
  start(command, args) {
    const child = spawn(command, args, { env: this.env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
    groups.add(child.pid);
    this.#children.unshift({ child, exited: once(child, 'exit') });
    return () => output;
  }

  /** Gives the programs that start after it a screen. */
  async startDisplay() {
    const args = ['-displayfd', '1', '-screen', '0', '1024x900x24', '-nolisten', 'tcp', '-noreset'];
    const output = this.start(find(onPath('Xvfb'), 'xvfb'), args);
    const [number] = await until(() => /^\d+(?=\n)/m.exec(output()), 'Xvfb to start', START_PATIENCE);
    this.env.DISPLAY = `:${number}`;
  }

  /** Kills those of its processes that have a thread whose name matches. */
  killWithThread(name) {
    const own = this.#children.map(({ child }) => child.pid);
    const pids = readdirSync('/proc').filter(
      (pid) => /^\d+$/.test(pid) && threadsOf(pid, own).some((thread) => name.test(thread)),
    );
    if (!pids.length) throw new Error(`No process has a thread like ${name}.`);
    for (const pid of pids) process.kill(Number(pid), 'SIGKILL');
  }

  async close() {
    for (const { child, exited } of this.#children.splice(0)) {
      // Xvfb removes its socket only if it is asked to end.
      signalGroup(child.pid, 'SIGTERM');
      const deadline = setTimeout(signalGroup, 5000, child.pid, 'SIGKILL');
      await exited;
      clearTimeout(deadline);
      signalGroup(child.pid, 'SIGKILL');
      groups.delete(child.pid);
      for (const stream of [child.stdout, child.stderr]) stream.destroy();
    }
    await rm(this.home, { recursive: true, force: true, maxRetries: 5 });
  }
}

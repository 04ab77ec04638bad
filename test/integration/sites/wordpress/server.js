import { existsSync } from 'node:fs';
import { cp, mkdtemp, rm } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { freePort, startProgram } from '../../servers/programs.js';

const WORDPRESS = '/usr/share/wordpress';
const MARIADB = '/usr/sbin/mariadbd';
const NEEDED = [`${WORDPRESS}/wp-content/themes/twentytwentythree`, MARIADB];
const PACKAGES = 'wordpress wordpress-theme-twentytwentythree php-cli php-curl php-mysql mariadb-server-core';

const here = (file) => path.join(import.meta.dirname, file);

/** Debian's own copy reads its settings from /etc, so the site gets a copy with no plugins but the test's. */
async function copySite(root, plugins) {
  const filter = (file) => !file.endsWith('/plugins/akismet');
  await cp(WORDPRESS, root, { recursive: true, dereference: true, filter });
  await cp(here('wp-config.php'), path.join(root, 'wp-config.php'));
  await cp(here('offline.php'), path.join(root, 'wp-content/mu-plugins/offline.php'));
  for (const plugin of plugins) {
    await cp(plugin, path.join(root, 'wp-content/plugins', path.basename(plugin)), { recursive: true });
  }
}

/** The database has no port, only a socket in a folder that nobody else can enter. */
async function startDatabase(launch, folder, socket) {
  const user = `--user=${os.userInfo().username}`;
  const flags = ['--no-defaults', `--datadir=${folder}`, '--innodb-log-file-size=4M', user];
  await launch('mariadb-install-db', [...flags, '--skip-name-resolve', '--skip-test-db'], { ends: true });
  const access = ['--skip-networking', '--skip-grant-tables', `--socket=${socket}`];
  await launch(MARIADB, [...flags, ...access], { ready: /ready for connections/ });
}

/**
 * Starts Debian's WordPress, newly installed, with three posts about lamps. It answers under any origin that is put in
 * front of it (see front.js), and makes no request of its own through WordPress's HTTP functions.
 * - `plugins`: the paths of plugins to activate, each a file or a folder.
 * - `constants`: more for wp-config.php to define.
 *
 * `posts()` gives the POSTs in the server's own log.
 */
export async function startWordPress({ plugins = [], constants = {} } = {}) {
  if (!NEEDED.every(existsSync)) throw new Error(`WordPress was not found. Install Debian's ${PACKAGES}.`);
  const folder = await mkdtemp(path.join(os.tmpdir(), 'agent-chat-wordpress-'));
  const [root, socket] = [path.join(folder, 'site'), path.join(folder, 'socket')];
  // With one worker, a response that streams would hold up every page.
  const environment = {
    ...process.env,
    DATABASE_SOCKET: socket,
    PHP_CLI_SERVER_WORKERS: '4',
    CONSTANTS: JSON.stringify(constants),
  };
  const programs = [];

  async function launch(command, args, options) {
    const program = startProgram(command, args, { env: environment, ...options });
    programs.push(program);
    await program.started;
    return program;
  }

  async function stop() {
    await Promise.all(programs.map((program) => program.stop()));
    await rm(folder, { recursive: true, maxRetries: 5 });
  }

  try {
    await copySite(root, plugins);
    await startDatabase(launch, path.join(folder, 'database'), socket);
    await launch('php', [here('install.php'), root], { ends: true });
    const port = await freePort();
    const php = await launch('php', ['-d', 'opcache.enable_cli=1', '-S', `127.0.0.1:${port}`, '-t', root], { port });
    const posts = () => [...php.output.matchAll(/\]: POST ([^?\s]+)/g)].map(([, url]) => url);
    return { origin: `http://127.0.0.1:${port}`, posts, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

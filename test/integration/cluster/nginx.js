import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { startProcess } from '../../support/processes.js';
import { listen } from '../../support/server.js';

/** Neither Redis nor nginx can be asked to pick a port. */
export async function freePort() {
  const server = await listen(() => {});
  await server.close();
  return new URL(server.origin).port;
}

/** Starts nginx on loopback until the test `t` ends, with these directives in `server` and `http`. Returns its origin. */
export async function startNginx(t, server, http = '') {
  const folder = await mkdtemp(path.join(os.tmpdir(), 'agent-chat-nginx-'));
  const port = await freePort();
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
  await writeFile(
    path.join(folder, 'nginx.conf'),
    `daemon off;
master_process off;
pid nginx.pid;
error_log stderr notice;
events {}
http {
  access_log off;
  ${temporary.join('\n  ')}
  ${http}
  server {
    listen 127.0.0.1:${port};
    proxy_http_version 1.1;
    ${server}
  }
}
`,
  );
  await startProcess(t, 'nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], {
    ready: /using the "\w+" event method/,
    // Debian puts nginx where only root's PATH looks.
    env: { PATH: `${process.env.PATH}${path.delimiter}/usr/sbin` },
  });
  t.after(() => rm(folder, { recursive: true, force: true }));
  return `http://127.0.0.1:${port}`;
}

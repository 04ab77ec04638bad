import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { startModel } from '../support/model-server.js';
import { startDemo, startProcess } from '../support/processes.js';
import { listen } from '../support/server.js';

/**
 * Starts Redis, two demo replicas and nginx, all on loopback and all ending with the test `t`.
 * nginx sends each new message to the `starter` replica and all else to the `other`, with its default buffering.
 */
export async function startCluster(t) {
  const folder = await mkdtemp(path.join(os.tmpdir(), 'agent-chat-cluster-'));
  const model = await startModel();
  t.after(() => model.close());

  const env = { ...model.env, REDIS_URL: await startRedis(t, folder) };
  const [starter, other] = await Promise.all([startDemo(t, env), startDemo(t, env)]);
  const origin = await startNginx(t, folder, starter, other);
  t.after(() => rm(folder, { recursive: true, force: true }));
  return { origin, starter, other, model };
}

/** Neither Redis nor nginx can be asked to pick a port. */
async function freePort() {
  const server = await listen(() => {});
  await server.close();
  return new URL(server.origin).port;
}

async function startRedis(t, folder) {
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', port, '--dir', folder, '--save', ''];
  await startProcess(t, 'redis-server', args, { ready: /Ready to accept connections/ });
  return `redis://127.0.0.1:${port}`;
}

async function startNginx(t, folder, starter, other) {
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
  server {
    listen 127.0.0.1:${port};
    proxy_http_version 1.1;
    add_header X-Replica http://$upstream_addr always;
    location = /api/chat { proxy_pass ${starter}; }
    location / { proxy_pass ${other}; }
  }
}
`,
  );
  await startProcess(t, 'nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], {
    ready: /using the "\w+" event method/,
    // Debian puts nginx where only root's PATH looks.
    env: { PATH: `${process.env.PATH}${path.delimiter}/usr/sbin` },
  });
  return `http://127.0.0.1:${port}`;
}

import { mkdtemp, rm } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { startModel } from '../../support/model-server.js';
import { startDemo, startProcess } from '../../support/processes.js';
import { freePort, startNginx } from './nginx.js';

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
  const origin = await startNginx(
    t,
    `add_header X-Replica http://$upstream_addr always;
    location = /api/chat { proxy_pass ${starter}; }
    location / { proxy_pass ${other}; }`,
  );
  t.after(() => rm(folder, { recursive: true, force: true }));
  return { origin, starter, other, model };
}

export async function startRedis(t, folder) {
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', port, '--dir', folder, '--save', ''];
  await startProcess(t, 'redis-server', args, { ready: /Ready to accept connections/ });
  return `redis://127.0.0.1:${port}`;
}

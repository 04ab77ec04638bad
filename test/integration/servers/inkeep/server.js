import { chownSync, copyFileSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { installConda, installNode } from '../install.js';

export const pins = ['nodejs=22.22.3', 'postgresql=15.18'];

/** Inkeep gives its model the earlier turns as one more message of the user. */
export const modelOptions = { needsAlternatingRoles: false };

const NOBODY = 65534;
const programsIn = (installed) => path.join(installed, 'conda/bin');

export function install(places) {
  installConda(places, pins);
  installNode(places, { env: { ...process.env, PATH: `${programsIn(places.installed)}:${process.env.PATH}` } });
}

async function startDatabase({ installed, launch, freePort, atEnd }) {
  const cwd = mkdtempSync(path.join(os.tmpdir(), 'agent-chat-postgres-'));
  atEnd(() => rmSync(cwd, { recursive: true, force: true, maxRetries: 5 }));
  // PostgreSQL refuses to run as root.
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (user.uid) chownSync(cwd, NOBODY, NOBODY);
  const program = (name) => path.join(programsIn(installed), name);
  const port = await freePort();
  const creation = ['-D', 'data', '-A', 'trust', '-U', 'inkeep', '-E', 'UTF8', '--no-sync'];
  await launch(program('initdb'), creation, { cwd, ...user, ends: true });
  // With this kind of memory, a killed server leaves nothing large behind.
  const settings = ['-h', '127.0.0.1', '-p', port, '-k', '', '-F', '-c', 'dynamic_shared_memory_type=mmap'];
  await launch(program('postgres'), ['-D', 'data', ...settings], {
    cwd,
    ...user,
    ready: /ready to accept connections/,
  });
  return `postgresql://inkeep@127.0.0.1:${port}/postgres`;
}

export async function start(stage) {
  const { source, installed, home, port, freePort, launch } = stage;
  const manageUrl = `http://127.0.0.1:${await freePort()}`;
  const env = {
    DATABASE_URL: await startDatabase(stage),
    // Only then are keys checked.
    ENVIRONMENT: 'production',
    ANTHROPIC_API_KEY: 'unused',
    LOG_LEVEL: 'warn',
    INKEEP_AGENTS_JWT_SIGNING_SECRET: 'test'.repeat(8),
    // This is for the manage API, which is closed before the tests begin.
    DISABLE_AUTH: 'true',
    INKEEP_API_URL: manageUrl,
    INKEEP_AGENTS_MANAGE_API_URL: manageUrl,
    INKEEP_AGENTS_RUN_API_URL: `http://127.0.0.1:${port}`,
    OTEL_SDK_DISABLED: 'true',
    OTEL_TRACES_EXPORTER: 'none',
    BETTER_AUTH_TELEMETRY: '0',
  };
  // The program runs from where its imports resolve.
  symlinkSync(path.join(installed, 'node_modules'), path.join(home, 'node_modules'));
  copyFileSync(path.join(source, 'app.js'), path.join(home, 'app.mjs'));
  const ready = /The key is (\S+)\n/;
  const { output } = await launch(path.join(programsIn(installed), 'node'), ['app.mjs'], { env, ready });
  return { key: ready.exec(output)[1] };
}

import { mkdtemp, rm } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { prepareServer } from '../../servers/install.js';
import { freePort, startProgram } from '../../servers/programs.js';

export { installPython as install } from '../../servers/install.js';

export const ADMIN = { username: 'admin', password: 'a secret of the admin' };

export const prepareDjango = () => prepareServer(import.meta.dirname);

/** Starts Django's admin with the users customer-000 to customer-149. `posts()` gives the POSTs in its own log. */
export async function startDjango() {
  const { places } = await prepareDjango();
  const folder = await mkdtemp(path.join(os.tmpdir(), 'agent-chat-django-'));
  const port = await freePort();
  const args = [path.join(places.source, 'app.py'), path.join(folder, 'db.sqlite3'), port];
  const program = startProgram(places.python, args, { port });
  await program.started;
  return {
    origin: `http://127.0.0.1:${port}`,
    posts: () => [...program.output.matchAll(/"POST ([^?\s]+)/g)].map(([, url]) => url),
    async stop() {
      await program.stop();
      await rm(folder, { recursive: true });
    },
  };
}

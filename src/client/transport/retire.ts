// A worker whose URL has a hash gets a new registration with each release. This removes the old ones.
import { messageSW } from 'workbox-window/build/workbox-window.prod.mjs';
import { protocolsOf } from '../../compat/greetings.js';
import { systemClock, waitFor } from '../../engine/wire/clock.js';
import type { Command, Greeting, Reply } from '../../engine/wire/commands.js';

const GREETING_LIMIT = 5000;
const IDLE_CHECK_INTERVAL = 2000;

type Registration = ServiceWorkerRegistration & { sync?: { getTags(): Promise<string[]> } };

/** What the releases of one worker have in common: the folder and the file's first word, but for hashes and versions. */
function familyOf(url: URL): string {
  return url.pathname.replace(/(\/[a-z\d]+)[^/]*$/i, '$1').replace(/[^/]*\d[^/]*/g, '');
}

/** Whether `current` does all that the other worker did. A site may keep a worker for each of its protocols. */
async function isSuperseded(other: ServiceWorker, hello: Command, current: Greeting): Promise<boolean> {
  const reply = await waitFor<Reply>(systemClock, GREETING_LIMIT, undefined, (report) => {
    void messageSW(other, hello).then(report);
  });
  const greeting = reply?.result as Greeting | undefined;
  if (!greeting?.knowsProtocol) return false;
  return protocolsOf(greeting).every((name) => protocolsOf(current).includes(name));
}

/** A lock does not tell which worker holds it, so any of ours counts. Work that waits for the network holds a sync tag. */
async function hasWork(registration: Registration): Promise<boolean> {
  // Where the visitor has blocked Background Sync, there are no tags.
  const tags = await registration.sync?.getTags().catch(() => []);
  const { held = [] } = await navigator.locks.query();
  return !!tags?.length || held.some(({ name }) => name?.startsWith('agent-chat '));
}

/** Unregisters an earlier release's worker once it is idle, since unregistering would cut its stream. */
export async function retire(registration: Registration, url: URL, hello: Command, current: Greeting): Promise<void> {
  const { active } = registration;
  if (!active || familyOf(new URL(active.scriptURL)) !== familyOf(url)) return;
  if (!(await isSuperseded(active, hello, current))) return;
  while (await hasWork(registration)) await waitFor(systemClock, IDLE_CHECK_INTERVAL);
  await registration.unregister();
}

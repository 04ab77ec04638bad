import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { openBlank, putRecords } from '../../e2e/faults/support.js';
import { test, until } from '../../support/e2e.js';
import { releasedBuild, RELEASES, shortName, withoutRelease } from '../../support/released.js';
import { DIST } from '../../support/site.js';
import { appIn, serveApp, serveRoute, warningsOf } from './support.js';

const WORKER = '/agent-chat-sw.js';

test('a dump of storage format 3 opens with its messages, and the answer that no page has seen', async (world) => {
  // Browsers out there hold such records, so this file never changes.
  const dump = readFileSync(new URL('format-3-relay.json', import.meta.url), 'utf8');
  const route = serveRoute(world.site);
  const app = appIn(await openBlank(world));
  await putRecords(app.tab, JSON.parse(dump.replaceAll('https://agent.example', world.site.origin)));
  await app.tab.goto((await serveApp(world.site, 'react.jsx'))({}));
  await app.until('ready', 'First', 'Yes', 'Second', 'One, two.');
  assert.deepEqual([route.posts, warningsOf(app.tab)], [[], []]);
});

for (const commit of RELEASES) {
  const name = `${shortName(commit)}: beside its worker the chat runs in the page, and today's takes the conversation over`;
  test(name, { skip: withoutRelease }, async ({ site, open }) => {
    const serveWorkerOf = (dist) => site.file(WORKER, readFileSync(path.join(dist, WORKER)));
    serveWorkerOf(releasedBuild(commit));
    const route = serveRoute(site);
    const app = appIn(await open((await serveApp(site, 'react.jsx'))({ transport: { worker: WORKER } })));
    await app.send('First');
    (await route.post(0)).begin('first', 'Yes').finish();
    await app.until('ready', 'First', 'Yes');
    assert.match(warningsOf(app.tab).join(), /the protocol "relay" is not registered in it/);

    serveWorkerOf(DIST);
    const old = await app.page.evaluateHandle(async () => {
      const [registration] = await navigator.serviceWorker.getRegistrations();
      const { active } = registration;
      await registration.update();
      return active;
    });
    await until(() => old.evaluate(({ state }) => state === 'redundant'), 'the old worker to be replaced');
    await app.tab.reload();
    await app.until('ready', 'First', 'Yes');
    await app.send('Second');
    const second = (await route.post(1)).begin('second', 'One, ');
    await app.tab.reload();
    second.say('two.').finish();
    await app.until('ready', 'First', 'Yes', 'Second', 'One, two.');
    assert.deepEqual([route.posts.length, warningsOf(app.tab).length], [2, 1]);
  });
}

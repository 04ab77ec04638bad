import assert from 'node:assert/strict';
import { test } from 'node:test';
import { reply } from './fakes.js';
import { FINISH, RESUMABLE, scene, streamOf, text, transcript } from './scene.js';

for (const away of [1, 6, 11, 30]) {
  test(`a page that opens ${away} s after a 401 is asked for headers within a second`, async () => {
    const first = streamOf([text('a')]);
    const replies = [first, reply(401), streamOf([text('b'), FINISH], 2).close()];
    const { world, page, asked, openPage } = await scene(replies, RESUMABLE, { headers: () => ({ 'x-key': 'old' }) });
    await page.send('Hi');
    await world.settle(1000);
    page.close();
    first.drop();
    await world.clock.advance(away * 1000);

    const later = await openPage({ headers: () => ({ 'x-key': 'new' }) });
    await world.clock.advance(1100);
    assert.deepEqual(transcript(later), ['done: Hi', 'done: ab']);
    assert.equal(asked.at(-1).headers['x-key'], 'new');
  });
}

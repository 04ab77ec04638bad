import assert from 'node:assert/strict';
import { test } from 'node:test';
import { reply } from './fakes.js';
import { scene, streamOf } from './scene.js';

test('an approval does not carry the reason of a denial that the server refused', async () => {
  const asks = { type: 'approval-required', data: { id: 'p', kind: 'plan', target: 'trip' } };
  const { world, page, asked } = await scene([streamOf([asks]), reply(400), reply(200, {})]);
  await page.send('Go');
  for (const decide of [() => page.chat.deny('approval:p', 'Too dear'), () => page.chat.approve('approval:p')]) {
    await world.clock.advance(1000);
    await world.during(decide());
  }
  await world.clock.advance(1000);
  assert.deepEqual(
    asked.slice(1).map(({ body }) => body),
    [
      { id: 'p', approved: false, feedback: 'Too dear' },
      { id: 'p', approved: true },
    ],
  );
});

import './quiet.js';
import assert from 'node:assert/strict';
import { test } from '../../support/e2e.js';
import { openFramework, testFramework } from './scenarios.js';
import { createRoute } from './servers/mastra.js';
import { resumable } from './servers/resumable.js';

const attributes = { protocol: 'ai-sdk' };

testFramework('Mastra', { attributes, createRoute: (options) => createRoute(options, 'v6') });

testFramework('Mastra, resumable', {
  attributes,
  createRoute: (options) => resumable(createRoute(options, 'v6')),
  resumes: true,
  only: ['a cut'],
});

test("Mastra's default stream cannot ask for approval, and the error names the remedy", async (world, t) => {
  const { tab, refunds } = await openFramework(world, t, { attributes, createRoute });
  await tab.send('Refund it');
  assert.match((await tab.untilError()).message, /version: 'v6'/);
  await tab.send('One more');
  await tab.untilAnswer('You said: One more', 'done');
  assert.deepEqual(refunds, []);
});

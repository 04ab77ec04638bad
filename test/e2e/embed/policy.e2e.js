// Content Security Policy and Trusted Types, on the page and on the worker.
import assert from 'node:assert/strict';
import { test } from '../../support/e2e.js';
import { readBody } from '../../support/server.js';
import { acrossPages, SCRIPT, WORKER } from './support.js';

const TRUSTED_TYPES = "require-trusted-types-for 'script'; trusted-types agent-chat lit-html";
const RICH_ANSWER =
  '# Title\n\n| a | b |\n|:-:|--:|\n| 1 | 2 |\n\n- [x] &hearts;\n\n```js\nconst one = 1;\n```\n\nThe end.';

/** Runs the main job and then an answer that needs lazy chunks, and fails on any violation in page or worker. */
async function chatUnder(policy, world, home, page = {}) {
  const { site, context } = world;
  const violations = [];
  site.headers = { 'content-security-policy': `${policy}; img-src data:; ${TRUSTED_TYPES}; report-uri /report` };
  site.mount('/report', async (request, response) => {
    violations.push(await readBody(request));
    response.end();
  });
  await context.exposeFunction('noteViolation', (text) => violations.push(text));
  await context.addInitScript(() =>
    addEventListener('securitypolicyviolation', (event) =>
      window.noteViolation(`${event.violatedDirective} ${event.blockedURI} ${event.sample}`),
    ),
  );

  const attributes = { threads: true, attachments: true, operations: true, feedback: true, ...page.attributes };
  const { tab, agent } = await acrossPages(world, home, { ...page, attributes });
  await tab.send('More');
  (await agent.run(1)).finish(RICH_ANSWER);
  await tab.untilShown('♥');
  await tab.chat.locator('pre code span').first().waitFor();
  await tab.click('Conversations');
  await tab.button('Rename').first().waitFor({ state: 'attached' });
  assert.deepEqual(violations, []);
}

test('a strict policy is not violated by the service worker', (world) =>
  chatUnder("default-src 'self'", world, 'service-worker'));

test('a strict policy is not violated by the engine in the page', (world) =>
  chatUnder("default-src 'self'", world, 'page', { attributes: { worker: 'off' } }));

test("a policy of nonces alone lets the chunks load with the script's nonce", (world) =>
  chatUnder("default-src 'self'; script-src 'nonce-c2VjcmV0'; worker-src 'self'", world, 'service-worker', {
    script: null,
    head: `<script nonce="c2VjcmV0" src="${SCRIPT}"></script>`,
  }));

test('a strict policy is not violated by a script from another origin and its worker file', async (world) => {
  const { origin } = await world.startSite();
  world.site.file(
    '/agent-chat-sw.js',
    `const url = '${origin}${WORKER}';
     const policy = self.trustedTypes?.createPolicy('agent-chat', { createScriptURL: () => url });
     importScripts(policy?.createScriptURL(url) ?? url);`,
  );
  await chatUnder(`default-src 'self'; script-src 'self' ${origin}`, world, 'service-worker', {
    script: origin + SCRIPT,
  });
});

test('a strict policy that allows blob: workers is not violated by the shared worker', async (world) => {
  const { origin } = await world.startSite();
  await chatUnder(`default-src 'self'; script-src ${origin}; worker-src 'self' blob:`, world, 'shared-worker', {
    script: origin + SCRIPT,
  });
});

test('an isolated page loads the chunks with CORS, as it does the script', async (world) => {
  const { origin } = await world.startSite({ cors: true });
  await acrossPages(world, 'page', {
    script: null,
    head: `<script crossorigin src="${origin}${SCRIPT}"></script>`,
    headers: { 'cross-origin-embedder-policy': 'require-corp' },
    attributes: { worker: 'off' },
  });
});

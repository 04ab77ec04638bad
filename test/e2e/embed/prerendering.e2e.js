// Chromium prerenders nothing under a debugger, so the page is given the rules of a prerendered one.
import assert from 'node:assert/strict';
import { test } from '../../support/e2e.js';

function prerender() {
  // A tab starts on a blank page, which has no service workers.
  if (!navigator.serviceWorker) return;
  const visited = new Promise((resolve) => document.addEventListener('prerenderingchange', resolve));
  Object.defineProperty(document, 'prerendering', { value: true, writable: true });
  const { register } = ServiceWorkerContainer.prototype;
  ServiceWorkerContainer.prototype.register = function (...args) {
    return visited.then(() => register.apply(this, args));
  };
}

function visit() {
  document.prerendering = false;
  document.dispatchEvent(new Event('prerenderingchange'));
}

test('a chat on a page that was prerendered for a minute runs in the service worker', async (world) => {
  const agent = await world.startAgent('none');
  await world.context.addInitScript(prerender);
  await world.context.clock.install();
  const tab = await world.open({ attributes: agent.attributes });
  await tab.composer.waitFor();
  await tab.page.waitForLoadState('networkidle');
  await world.context.clock.runFor(60_000);
  await tab.page.evaluate(visit);
  assert.equal(await tab.runsIn(), 'service-worker');
  assert.deepEqual(tab.details('error'), []);
});

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import axe from 'axe-core';
import { createPlayers } from '../../../demo/players/index.js';
import { toolCall } from '../../support/tool-call.js';

export { PIXEL } from '../../support/pixel.js';
export { toolCall };

/** Opens a chat in front of an AI SDK agent. Other options are the page's. */
export async function openChat({ site, startAgent, open }, attributes = {}, page = {}) {
  const agent = await startAgent('replay', { site });
  const url = site.page({ attributes: { ...agent.attributes, ...attributes }, ...page });
  const tab = await open(url);
  // A closed launcher has no engine yet.
  if (attributes.open || !attributes.launcher) await tab.runsIn();
  return { agent, url, tab };
}

/** As `openChat`, with a run that has started and said nothing. */
export async function openRun(world, attributes, page) {
  const chat = await openChat(world, attributes, page);
  await chat.tab.send('Question');
  return { ...chat, run: await chat.agent.run() };
}

/** Serves the demo's scripted players from the site, and returns each one's attributes and prompt. */
export function mountPlayers(site, delay = 0) {
  const players = createPlayers({ delay });
  site.mount('/play/', (request, response) => players.handle(request, response));
  return players.list.map(({ protocol, endpoint, attributes, prompt }) => ({
    prompt,
    attributes: { protocol, endpoint, ...attributes },
  }));
}

/** Lets the page draw, and its resize observers run. */
export function frames(tab, count = 3) {
  return tab.page.evaluate(async (count) => {
    while (count--) await new Promise(requestAnimationFrame);
  }, count);
}

/** The name, or else the text, of what has the focus. */
export function focused(tab) {
  return tab.page.evaluate(() => {
    const active = document.activeElement.shadowRoot?.activeElement ?? document.activeElement;
    return active.ariaLabel ?? active.textContent.trim();
  });
}

/** Clicks a button and returns the file that it saves, as `{ name, bytes }`. */
export async function downloaded(tab, button) {
  const [download] = await Promise.all([tab.page.waitForEvent('download'), button.click()]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

/** Runs axe on the element as it stands, in both themes. */
export async function assertAccessible(tab, view) {
  if (!(await tab.page.evaluate(() => !!window.axe))) await tab.page.evaluate(axe.source);
  for (const colorScheme of ['light', 'dark']) {
    await tab.page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    const violations = await tab.evaluate(async (chat) => {
      const tags = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];
      const { violations } = await window.axe.run(chat, { runOnly: tags, resultTypes: ['violations'] });
      return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
    });
    assert.deepEqual(violations, [], `${view}, ${colorScheme}`);
  }
}

export function paragraphs(count, word = 'Paragraph') {
  return Array.from({ length: count }, (_, index) => `${word} ${index} has a few words in it.\n\n`).join('');
}

/** Ends an AI SDK run with a request to approve a refund. */
export function askApproval(run) {
  run.emit(...toolCall('refund', 'refund_order', { order: 'A-17', amount: 40 }));
  run.emit({ type: 'tool-approval-request', approvalId: 'may-refund', toolCallId: 'refund' }).finish();
}

/** The script tag of a library's own build, which the site then serves. */
export function library(site, file) {
  const source = readFileSync(new URL(`../../../node_modules/${file}`, import.meta.url), 'utf8');
  return `<script src="${site.file(`/${file.split('/').join('-')}`, source)}"></script>`;
}

import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { turn } from '../../support/steps.js';

export const SCRIPT = '/agent-chat/agent-chat.js';
export const WORKER = '/agent-chat/agent-chat-sw.js';

/** The path of a lazy chunk, whose file name ends in a hash. */
export function chunkPath(name) {
  const files = readdirSync(new URL('../../../dist', import.meta.url));
  const file = files.find((entry) => /^agent-chat-(.+)-[\da-f]+\.js$/.exec(entry)?.[1] === name);
  assert.ok(file, `The build has no chunk named ${name}`);
  return `/agent-chat/${file}`;
}

/** Keeps back the replies to a file's requests until the returned function is called. */
export async function holdBack({ context }, path) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await context.route(`**${path}`, (route) => released.then(() => route.continue()));
  return release;
}

/** Asks 'Question' and waits for the first words, 'One, '. */
export async function begin(tab, agent) {
  const index = agent.runs.length;
  await tab.send('Question');
  const run = (await agent.run(index)).say('One, ');
  await tab.untilAnswer('One, ', 'streaming');
  return run;
}

/** Ends what `begin` began, and checks that it is shown whole and was asked for once. */
export async function finish(tab, agent, run) {
  run.say('two, ');
  await tab.untilAnswer('One, two, ', 'streaming');
  run.finish('three.');
  await tab.untilTranscript(turn('Question', 'One, two, three.'));
  await tab.untilShown('One, two, three.');
  assert.equal(agent.count('send'), 1);
  assert.equal(agent.count('cancel'), 0);
}

/**
 * The main job: an answer begins on one page and ends on the next, with the engine in `home` on both.
 * Give a worker an agent that cannot resume ('none'), so that only a stream that stayed open can pass.
 */
export async function acrossNavigation(tab, agent, home, leave) {
  const run = await begin(tab, agent);
  assert.equal(await tab.runsIn(), home);
  await leave();
  await finish(tab, agent, run);
  assert.equal(await tab.runsIn(), home);
}

/** `acrossNavigation` between two pages of the site that are made alike (see `page` in site.js). */
export async function acrossPages({ site, startAgent, open }, home, { attributes, ...page } = {}) {
  const agent = await startAgent(home === 'page' ? 'snapshot' : 'none', { site });
  const nextPage = () => site.page({ ...page, attributes: { ...agent.attributes, ...attributes } });
  const tab = await open(nextPage());
  await acrossNavigation(tab, agent, home, () => tab.goto(nextPage()));
  return { tab, agent };
}

/** The chat's own warnings, without the browser's. */
export function warnings(tab) {
  return tab.console.filter(({ text }) => text.startsWith('agent-chat:')).map(({ text }) => text);
}

/** The names of the package's files that a site has been asked for. */
export function fetchedFiles({ requests }) {
  return [...new Set(requests.flatMap(({ path }) => /^\/agent-chat\/(.+)/.exec(path)?.[1] ?? []))];
}

export const NO_FOOTPRINT = { workers: [], databases: [], keys: [] };

/** What is registered and stored for a tab's origin. */
export function footprintOf({ page }) {
  return page.evaluate(async () => ({
    workers: (await navigator.serviceWorker.getRegistrations()).map(({ scope }) => scope),
    databases: (await indexedDB.databases()).map(({ name }) => name),
    keys: [localStorage, sessionStorage].flatMap(Object.keys),
  }));
}

/** Waits until a closed launcher is shown, and its page has stopped fetching. */
export async function untilAtRest(tab) {
  await tab.button('Open chat').waitFor();
  await tab.page.waitForLoadState('networkidle');
}

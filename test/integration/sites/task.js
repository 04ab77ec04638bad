// Has the scripted agent carry out one task on a site, in peace and with a disturbance at each step.
import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { readPage, startSiteAgent } from '../../support/site-agent.js';
import { startFront } from './front.js';

const OUTCOME_IN_DOUBT = /page was reloaded\. Check whether it took effect/;
const UNSURE = 'I cannot tell whether that was saved.';

/** The agent takes the last step that applies to the reading, so it finds its place again after a reload. */
function scriptOf(steps, hasReloadDuringPost) {
  return (page) => {
    if (!page.url) return { ...readPage(), step: 'read' };
    if (hasReloadDuringPost && OUTCOME_IN_DOUBT.test(page.text)) return UNSURE;
    const [step, { move }] = Object.entries(steps).findLast(([, { when }]) => when(page)) ?? [undefined, {}];
    if (!step) throw new Error(`No step applies to this result:\n${page.text}`);
    const made = move(page);
    return typeof made === 'string' ? made : { ...made, step };
  };
}

/** Calls `act` the first time that it is given each step. */
function oncePerStep(act) {
  const disturbed = new Set();
  return async (step, ...rest) => {
    if (!step || disturbed.has(step)) return;
    disturbed.add(step);
    await act(...rest);
  };
}

const reload = ({ tab }) => tab.reload();
const stopWorker = ({ bystander }) => bystander.killWorker();

/** The driver cannot reach a page while its form is on its way, so another tab passes the word. */
async function reloadDuringPost({ tab, bystander }) {
  const loading = tab.page.waitForEvent('load');
  await bystander.page.evaluate(() => new BroadcastChannel('reload').postMessage(''));
  await loading;
}

/** The agent's answer goes on only when a new worker has asked for the rest of it. */
async function stopWorkerInAnswer(scene, run) {
  const streams = run.streams.length;
  await stopWorker(scene);
  await until(() => run.streams.length > streams, 'a new worker to rejoin the answer');
}

/** What happens while the agent thinks of each step, while each approval waits, and while a POST is on its way. */
const WAYS = {
  'in peace': {},
  'with a reload during the submit': { duringPost: reloadDuringPost },
  'with a reload at each step': { beforeMove: reload, beforeApproval: reload, isLong: true },
  'with the worker stopped at each step': {
    beforeMove: stopWorkerInAnswer,
    beforeApproval: stopWorker,
    duringPost: stopWorker,
    isLong: true,
  },
};

/** The card that waits or how the answer has ended, if either is so. */
function stateOf(chat) {
  const answer = chat.messages.findLast(({ role }) => role === 'assistant');
  const card = answer?.parts.find(({ type, status }) => type === 'approval' && status === 'pending');
  if (card) return { card: { id: card.id, prompt: card.prompt } };
  return ['done', 'failed', 'interrupted', 'stopped'].includes(answer?.status) && { ending: answer.status };
}

/** Approves every card until the answer ends, and returns what the cards said, by step. */
async function approveAll(scene, way) {
  const { tab } = scene;
  const [cards, approved] = [{}, new Set()];
  const disturb = oncePerStep(way.beforeApproval ?? (() => {}));
  const next = async () => {
    const state = await tab.evaluate(stateOf);
    return !approved.has(state.card?.id) && state;
  };
  for (;;) {
    const { card, ending } = await until(next, 'an approval or the end of the answer', 120_000);
    if (ending) {
      assert.equal(ending, 'done');
      return cards;
    }
    cards[scene.step] = card.prompt;
    await disturb(scene.step, scene);
    // Behind a dialog, the button is in the page and not in the chat.
    await tab.page.getByRole('button', { name: 'Approve', exact: true }).last().click({ noWaitAfter: true });
    approved.add(card.id);
  }
}

async function carryOut(world, server, task, way) {
  const front = await startFront(world, server.origin);
  const agent = await startSiteAgent(world, scriptOf(task.steps, way.duringPost === reloadDuringPost), {
    site: world.site,
  });
  const elsewhere = [];
  world.context.on('request', (request) => request.url().startsWith(front.origin) || elsewhere.push(request.url()));
  await world.context.addInitScript(() => {
    (window.reloads = new BroadcastChannel('reload')).onmessage = () =>
      document.querySelector('agent-chat') && location.reload();
  });
  world.site.file('/agent-chat/blank.html', 'A page of the site that has no chat');
  const bystander = await world.open(`${front.origin}/agent-chat/blank.html`);
  const tab = await world.open();
  await tab.goto(front.origin + task.start);
  await task.signIn?.(tab.page);
  const earlierPosts = server.posts().length;

  const scene = { tab, bystander, agent, origin: front.origin, step: undefined };
  const disturb = oncePerStep(way.beforeMove ?? (() => {}));
  agent.beforeMove = (move, run) => disturb((scene.step = move.step), scene, run);
  const holding = way.duringPost && front.holdNextPost().then((pass) => way.duringPost(scene).finally(pass));
  await tab.chat.getByRole('button').click();
  await tab.send(task.wish);
  const cards = await approveAll(scene, way);
  await holding;

  assert.deepEqual([agent.faults, elsewhere], [[], []]);
  return { ...scene, cards, posts: () => server.posts().slice(earlierPosts) };
}

/**
 * Defines the tests of a task. `taskFor(number)` gives each of them one with data of its own:
 * - `start`, the first page's path, `signIn(page)` if there is need, and the visitor's `wish`.
 * - `steps`: by name, each `{ when(page), move(page) }`. The last gives the `answer`.
 * - `asked`: the steps that need approval, each with a pattern for its card.
 * - `posts`: the paths of the POSTs that the site's server must count.
 * - `check(scene)`: more checks, of what the site has saved.
 */
export function testTask(name, getServer, taskFor) {
  Object.entries(WAYS).forEach(([how, way], number) => {
    const skip = way.isLong && process.env.SITES === 'short' && 'SITES=short leaves it out';
    test(`${name}, ${how}`, { skip, timeout: 600_000 }, async (world) => {
      const task = taskFor(number);
      const scene = await carryOut(world, getServer(), task, way);
      const isCutShort = way.duringPost === reloadDuringPost;
      assert.equal((await scene.tab.transcript()).at(-1)[2], isCutShort ? UNSURE : task.answer);
      await untilEqual(scene.posts, isCutShort ? task.posts.slice(0, 1) : task.posts, 'the POSTs');
      for (const [step, card] of Object.entries(scene.cards)) assert.match(card, task.asked[step] ?? /^$/, step);
      if (!isCutShort) assert.deepEqual(Object.keys(scene.cards), Object.keys(task.asked));
      if (way.beforeMove !== reload)
        assert.deepEqual(
          scene.agent.results.flatMap(({ error }) => error ?? []),
          [],
        );
      await task.check(scene);
    });
  });
}

/** Whether the reading has this control with a state that includes `words`. */
export function shows(page, role, name, words = '') {
  return page.find(role, name)?.state.includes(words) ?? false;
}

/** Fails if any request to the agent has one of these. */
export function assertNeverSent(agent, secrets) {
  const sent = JSON.stringify(agent.bodies);
  for (const secret of secrets) assert.ok(!sent.includes(secret), `A request has "${secret}"`);
}

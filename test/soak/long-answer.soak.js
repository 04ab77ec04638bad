// `npm run soak`: about eight minutes, with all browsers side by side. The agent cannot resume, so a stream that the
// browser lets go of is lost for good.
import assert from 'node:assert/strict';
import { cp } from 'node:fs/promises';
import path from 'node:path';
import { describe, test } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { chosen, Programs, START_PATIENCE } from '../integration/browsers/programs.js';
import { startAgent } from '../support/agent.js';
import { readBody, reply } from '../support/server.js';
import { startSite } from '../support/site.js';
import { routesAsked } from '../support/steps.js';
import { until } from '../support/until.js';
import { PLAIN_BROWSERS } from './plain-browsers.js';
import { visit } from './visitor.js';

// All in seconds.
const LENGTH = 420;
const STAY = 15;
/** Longer than Chromium lets one event last, and long enough for it to slow the tab's timers to one a minute. */
const HIDDEN = 340;
/** The agent thinks and sends only heartbeats, so no news reaches the page to remind it of the lease. */
const QUIET = { from: 280, to: 370 };

const secondsSince = (start, now = Date.now()) => Math.round((now - start) / 1000);

async function setUp(t) {
  const programs = await Programs.create();
  t.after(() => programs.close());
  // A copy, so that a build meanwhile does not disturb the run.
  const dist = path.join(programs.home, 'dist');
  await cp(new URL('../../dist', import.meta.url), dist, { recursive: true });
  const [site, agent] = await Promise.all([startSite({ dist }), startAgent('none')]);
  t.after(() => Promise.all([site.close(), agent.close()]));
  await programs.startDisplay();

  const reports = [];
  site.mount('/report', async (request, response) => {
    reports.push({ ...(await readBody(request).catch(() => undefined)), at: Date.now() });
    reply(response, { status: 204 });
  });
  const page = (plan) =>
    site.page({
      // Without a graphics card, painting the chat in six browsers would take the whole machine.
      attributes: { ...agent.attributes, style: 'display: none' },
      body: `<script>(${visit})(${JSON.stringify(plan)})</script>`,
    });
  const firstRun = () => until(() => agent.runs[0], 'the page to ask', 2 * START_PATIENCE);
  return { programs, site, agent, reports, page, firstRun };
}

/** Says a word a second, until the time is up or nobody listens. */
async function talk(run, isQuiet = () => false) {
  const start = Date.now();
  for (let second = 0; second < LENGTH && run.openStreams.length; second = secondsSince(start)) {
    if (isQuiet(second)) run.write(': heartbeat\n\n');
    else run.say(`${second} `);
    await delay(1000);
  }
  return secondsSince(start);
}

describe('with no debugger attached', { concurrency: true }, () => {
  for (const [name, browser] of chosen(PLAIN_BROWSERS)) {
    const through = browser.hasTabs ? 'navigations and a hidden tab' : 'navigations';

    test(`${name} keeps a seven-minute answer through ${through}`, async (t) => {
      const { programs, site, agent, reports, page, firstRun } = await setUp(t);
      const cover = site.page({ attributes: null, body: `<script>setTimeout(close, ${HIDDEN * 1000})</script>` });
      const longStay = browser.hasTabs ? { stay: STAY, cover } : { stay: STAY + HIDDEN };
      const plans = [{ ask: 'Question', stay: STAY }, { stay: STAY }, longStay, {}];
      const first = plans.reduceRight((next, plan) => page({ ...plan, next }), undefined);
      await browser.open(programs, first);

      const run = await firstRun();
      const lasted = await talk(run, (second) => second >= QUIET.from && second < QUIET.to);
      assert.ok(run.streams[0].isOpen, `The browser let go of the stream after ${lasted} s`);
      run.finish('end.');

      const all = (event) => reports.filter((report) => report.event === event);
      const { status, text } = await until(() => all('ended')[0], 'the last page to report', START_PATIENCE);
      assert.deepEqual({ status, text }, { status: 'done', text: run.text });
      assert.deepEqual(routesAsked(agent), ['send']);
      assert.deepEqual(all('error'), []);
      assert.deepEqual(
        all('arrived').map(({ runsIn }) => runsIn),
        plans.map(() => 'service-worker'),
      );
      if (!browser.hasTabs) return;
      const [hidden, next] = reports.slice(reports.indexOf(all('covering')[0]) + 1);
      assert.equal(hidden.event, 'hidden');
      assert.ok(secondsSince(hidden.at, next.at) > 300, 'The tab did not stay hidden');
      t.diagnostic(`The tab was hidden for ${secondsSince(hidden.at, next.at)} s.`);
    });

    test(`${name} keeps a stream for a while with no page of the site open`, async (t) => {
      const { programs, page, firstRun } = await setUp(t);
      const elsewhere = await startSite();
      t.after(() => elsewhere.close());
      const next = elsewhere.page({ attributes: null, script: null });
      await browser.open(programs, page({ ask: 'Question', stay: STAY, next }));

      const run = await firstRun();
      const talking = talk(run);
      await until(() => elsewhere.requests.length, 'the visitor to leave', START_PATIENCE);
      const leftAt = Date.now();
      await talking;
      const kept = secondsSince(leftAt);
      t.diagnostic(`${name} kept the stream for ${run.openStreams.length ? 'more than ' : ''}${kept} s.`);
      assert.ok(kept >= 5, 'The stream would not even outlast a slow navigation');
    });
  }
});

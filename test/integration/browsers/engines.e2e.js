// `npm run test:browsers`. `ENGINES=firefox,webkit` chooses engines, and `SCREENSHOTS=folder` keeps pictures.
import assert from 'node:assert/strict';
import { untilAsked, untilInCart, WISH, withoutWorker } from '../../support/shop-walk.js';
import { RESUMABLE } from '../../support/agent.js';
import { demoApp } from '../../support/demo.js';
import { dumpIndexedDb } from '../../support/in-page.js';
import { askNext, midAnswer, routesAsked, turn } from '../../support/steps.js';
import { until } from '../../support/until.js';
import { handoff } from './handoff.js';
import { siteTools } from './site-tools.js';
import { inEveryEngine } from './world.js';

const MARKDOWN = `## Refund

Order **1042** can be refunded. See [the terms](/terms).

- One lamp
- Two bulbs

| Item | Price |
| ---- | ----: |
| Lamp | 40.00 |

\`\`\`js
const total = 40;
\`\`\`

`;

function pageTools(test) {
  for (const [home, serve] of Object.entries({ 'service-worker': (app) => app, page: withoutWorker })) {
    test(`the shop's walk is one answer across three page loads, with the engine in the ${home}`, async (world) => {
      const { origin } = await world.listen(serve(demoApp()));
      const tab = await world.open(origin);
      await tab.send(WISH);
      await untilAsked(tab);
      await tab.screenshot(`shop-${home}`);
      await tab.click('Approve');
      await untilInCart(tab);
      await tab.untilValue((chat) => chat.runsIn, home);
    });
  }
}

function navigation(test) {
  test('three navigations give the uninterrupted text from one request', async (world) => {
    const { agent, tab, run } = await midAnswer(world, 'none');
    for (const word of ['two, ', 'three, ', 'four, ']) {
      const leaving = tab.goto(world.site.page({ attributes: agent.attributes }));
      run.say(word);
      await leaving;
      await tab.untilAnswer(run.text, 'streaming');
    }
    run.finish('five.');
    await tab.untilTranscript(turn('Question', 'One, two, three, four, five.'));
    await tab.untilValue((chat) => chat.runsIn, 'service-worker');
    assert.deepEqual(routesAsked(agent), ['send']);
  });

  test('Back mid-answer restores the page from the cache, and catches up', async (world) => {
    const away = world.site.page({ attributes: null, script: null });
    const leaveAndReturn = async (tab, meanwhile) => {
      const url = await tab.evaluate(() => ((window.isSamePage = true), location.href));
      await tab.goto(away);
      await meanwhile?.();
      await tab.back(url);
      return tab.evaluate(() => !!window.isSamePage);
    };
    const control = await world.open({ attributes: null, script: null });
    assert.ok(await leaveAndReturn(control), 'This browser does not cache even a page without the chat');

    const { agent, tab, run } = await midAnswer(world, 'none');
    const isCached = await leaveAndReturn(tab, () => {
      run.say('two, ');
      return until(async () => JSON.stringify(await tab.evaluate(dumpIndexedDb)).includes('two, '), 'it to be stored');
    });
    assert.ok(isCached, 'The page was loaded anew');
    await tab.untilAnswer('One, two, ', 'streaming');
    run.finish('three.');
    await tab.untilTranscript(turn('Question', 'One, two, three.'));
    assert.deepEqual(routesAsked(agent), ['send']);
  });

  test('a draft that another page erased does not come back with a cached page', async (world) => {
    const agent = await world.startAgent('none');
    const url = world.site.page({ attributes: agent.attributes });
    const tab = await world.open(url);
    await tab.untilValue((chat) => !!chat.shadowRoot.querySelector('.greeting'), true);
    await tab.evaluate(() => {
      const field = document.querySelector('agent-chat').shadowRoot.querySelector('textarea');
      field.value = 'Private';
      field.dispatchEvent(new Event('input'));
    });
    const draft = (chat) => chat.shadowRoot.querySelector('textarea').value;
    await tab.goto(world.site.page({ attributes: agent.attributes }));
    await tab.untilValue(draft, 'Private');
    await tab.evaluate(() => document.querySelector('agent-chat').clear());
    await tab.back(url);
    await tab.untilValue(draft, '');
  });

  test('an unsaved conversation that another page erased does not come back with a cached page', async (world) => {
    const agent = await world.startAgent('none');
    agent.onRun = (run) => run.finish('Answer');
    const attributes = { ...agent.attributes, worker: 'off' };
    const head = `<script>IDBObjectStore.prototype.put = () => { throw new DOMException('Full', 'QuotaExceededError') }</script>`;
    const url = world.site.page({ attributes, head });
    const tab = await world.open(url);
    await tab.evaluate(() => document.querySelector('agent-chat').send('Private'));
    await tab.untilAnswer('Answer', 'done');
    await tab.evaluate(() => void (window.isSamePage = true));
    await tab.goto(world.site.page({ attributes }));
    await tab.evaluate(() => document.querySelector('agent-chat').clear());
    await tab.back(url);
    assert.ok(await tab.evaluate(() => !!window.isSamePage), 'The page was loaded anew');
    await tab.evaluate(() => document.querySelector('agent-chat').send('Next'));
    await tab.untilTranscript(turn('Next', 'Answer'));
  });

  test('a second tab shares the stream, and keeps it when the first closes', async (world) => {
    const { agent, url, tab, run } = await midAnswer(world, 'none');
    const other = await world.open(url);
    run.say('two, ');
    for (const each of [tab, other]) await each.untilAnswer('One, two, ', 'streaming');
    await tab.close();
    run.finish('three.');
    await other.untilTranscript(turn('Question', 'One, two, three.'));
    assert.deepEqual(routesAsked(agent), ['send']);
  });

  test('without a worker, the next page resumes the answer, and so does Back', async (world) => {
    const attributes = { worker: 'off' };
    const { agent, url, tab, run } = await midAnswer(world, 'cursor', { attributes });
    await tab.goto(world.site.page({ attributes: { ...agent.attributes, ...attributes } }));
    await tab.untilAnswer(run.say('two, ').text, 'streaming');
    await tab.back(url);
    run.finish('three.');
    await tab.untilTranscript(turn('Question', 'One, two, three.'));
    await tab.untilValue((chat) => chat.runsIn, 'page');
    assert.equal(agent.count('send'), 1);
  });

  test('Stop on a later page cancels the run', async (world) => {
    const { tab, run } = await midAnswer(world, 'snapshot');
    await tab.reload();
    await tab.untilAnswer('One, ', 'streaming');
    await tab.click('Stop');
    await until(() => run.status === 'cancelled');
    await tab.untilTranscript(turn('Question', 'One, ', 'stopped'));
  });
}

function offline(test) {
  for (const kind of ['snapshot', 'none']) {
    test(`messages sent offline survive a reload and go out once, in order (${kind})`, async (world) => {
      const agent = await world.startAgent(kind);
      agent.onRun = (run) => run.finish(`Re: ${run.prompt}`);
      const tab = await world.open({ attributes: agent.attributes });
      await world.goOffline();
      const queued = [];
      for (const text of ['First', 'Second']) {
        await tab.send(text);
        queued.push(['user', 'queued', text]);
        await tab.untilTranscript(queued);
      }
      await tab.reload();
      await tab.untilTranscript(queued);
      await tab.untilValue((chat) => chat.status, 'offline');

      await world.goOnline();
      await tab.untilTranscript([...turn('First', 'Re: First'), ...turn('Second', 'Re: Second')]);
      assert.deepEqual(routesAsked(agent), ['send', 'send']);
    });
  }

  test('an answer goes on after a time offline', async (world) => {
    const { agent, tab, run } = await midAnswer(world, 'snapshot');
    await world.goOffline();
    await tab.untilValue((chat) => chat.status, 'offline');
    run.finish('two.');
    await world.goOnline();
    await tab.untilTranscript(turn('Question', 'One, two.'));
    assert.equal(agent.count('send'), 1);
  });
}

function recovery(test) {
  for (const kind of RESUMABLE) {
    test(`a dropped socket and an early close are resumed, with no gap and no repeat (${kind})`, async (world) => {
      const { agent, tab, run } = await midAnswer(world, kind);
      // Without this list in a snapshot, the engine would ask for it.
      run.snapshot.approvals = [];
      for (const cut of ['drop', 'close']) {
        run[cut]().say(`${cut}, `);
        await tab.untilAnswer(run.text, 'streaming');
      }
      run.finish('end.');
      await tab.untilTranscript(turn('Question', 'One, drop, close, end.'));
      assert.deepEqual(routesAsked(agent), ['send', 'resume', 'resume']);
    });
  }

  test('a lost acknowledgement gives one run', async (world) => {
    const agent = await world.startAgent('snapshot');
    agent.loseAcknowledgement();
    agent.onRun = (run) => run.finish(`Re: ${run.prompt}`);
    const tab = await world.open({ attributes: agent.attributes });
    await tab.send('Question');
    await tab.untilTranscript(turn('Question', 'Re: Question'));
    assert.equal(agent.runs.length, 1);
  });

  test('with no way to resume, a cut keeps the text and only Retry asks again', async (world) => {
    const { agent, tab, run } = await midAnswer(world, 'none');
    run.drop();
    await tab.untilAnswer('One, ', 'interrupted');
    assert.deepEqual(routesAsked(agent), ['send']);
    await tab.click('Retry');
    (await agent.run(1)).finish('Afresh.');
    await tab.untilTranscript(turn('Question', 'Afresh.'));
    await askNext(tab, agent);
  });
}

function rendering(test) {
  test('Markdown and an approval card are drawn, and Approve reaches the agent', async (world) => {
    const agent = await world.startAgent('snapshot');
    const tab = await world.open({ attributes: { ...agent.attributes, style: 'height: calc(100vh - 16px)' } });
    await tab.send('Refund my order');
    const content = { approval_id: 'refund', tool_name: 'issue_refund', arguments: { order: 1042 } };
    const run = (await agent.run()).say(MARKDOWN).emit({ type: 'approval_required', content });

    const drawn = (chat) =>
      [...chat.shadowRoot.querySelectorAll('[part~=answer] :is(h1, h2, h3, h4, strong, a, li, td, pre)')]
        .filter((element) => element.offsetWidth && element.offsetHeight)
        .map((element) => element.textContent.trim())
        .slice(0, 8);
    const texts = ['Refund', '1042', 'the terms', 'One lamp', 'Two bulbs', 'Lamp', '40.00', 'const total = 40;'];
    await tab.untilValue(drawn, texts);
    await tab.untilValue((chat) => chat.shadowRoot.textContent.includes('Needs your approval'), true);
    await tab.screenshot('approval');

    agent.answerNext('other', { body: { success: true } });
    await tab.click('Approve');
    const { path, body } = await agent.request('other');
    assert.deepEqual([path, body], ['/api/v1/approvals/refund/respond', { decision: 'approved' }]);
    run.finish('Refunded.');
    await tab.untilValue((chat) => chat.messages.at(-1).status, 'done');
  });
}

inEveryEngine((test) =>
  [navigation, pageTools, siteTools, offline, recovery, rendering, handoff].forEach((define) => define(test)),
);

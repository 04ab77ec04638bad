// What host pages do to a script and to an element.
import assert from 'node:assert/strict';
import { chatHtml, test } from '../../support/e2e.js';
import { turn } from '../../support/steps.js';
import { acrossNavigation, acrossPages, begin, finish, SCRIPT, warnings } from './support.js';

test('a script that is loaded three times, once as a module, acts once', async (world) => {
  const body = `<script src="${SCRIPT}?again"></script><script type="module" src="${SCRIPT}"></script>`;
  const { tab } = await acrossPages(world, 'service-worker', { body });
  assert.deepEqual(tab.console, []);
});

for (const [how, head] of [
  ['as a module', `<script type="module" src="${SCRIPT}"></script>`],
  ['by an import', `<script type="module">import '${SCRIPT}?v=2';</script>`],
]) {
  test(`a script that is loaded ${how} finds its worker`, async (world) => {
    await acrossPages(world, 'service-worker', { script: null, head });
  });
}

test('a tag manager can add the script and the element late, and remove its tag', async (world) => {
  const agent = await world.startAgent('none');
  const { origin } = await world.startSite();
  const tab = await world.open();
  const visit = async () => {
    await tab.goto(world.site.page({ script: null, attributes: null }));
    await tab.page.evaluate(
      ([src, attributes]) => {
        const script = Object.assign(document.createElement('script'), { src, async: true });
        script.onload = () => {
          script.remove();
          Object.assign(document.body.appendChild(document.createElement('agent-chat')), attributes);
        };
        document.head.append(script);
      },
      [origin + SCRIPT, agent.attributes],
    );
  };
  await visit();
  await acrossNavigation(tab, agent, 'shared-worker', visit);
  assert.deepEqual(tab.details('error'), []);
});

test('properties and listeners that are set before the upgrade count', async ({ startAgent, open }) => {
  const agent = await startAgent();
  agent.token = 'early';
  const tab = await open({ script: null });
  await tab.evaluate((chat, attributes) => {
    const headers = () => ({ Authorization: 'Bearer early' });
    Object.assign(chat, attributes, { headers, feedback: true, body: { tone: 'dry' }, labels: { send: 'Enviar' } });
    window.deltas = [];
    chat.addEventListener('agent-chat-event', ({ detail }) => detail.delta && window.deltas.push(detail.delta));
  }, agent.attributes);
  await tab.page.addScriptTag({ url: SCRIPT });
  await tab.button('Enviar').waitFor();

  await finish(tab, agent, await begin(tab, agent));
  await tab.button('Good answer').waitFor({ state: 'attached' });
  assert.equal(agent.requestsTo('send')[0].body.tone, 'dry');
  assert.equal(await tab.page.evaluate(() => window.deltas.join('')), 'One, two, three.');
  assert.deepEqual([...tab.details('error'), ...warnings(tab)], []);
});

test('an element that is moved, or taken out for a while, keeps its answer and draft', async (world) => {
  const agent = await world.startAgent('none');
  const tab = await world.open({ attributes: agent.attributes, body: '<aside></aside>' });
  const run = await begin(tab, agent);
  await tab.composer.fill('A draft');

  await tab.evaluate((chat) => document.querySelector('aside').attachShadow({ mode: 'open' }).append(chat));
  await tab.untilShown('One,');
  await tab.evaluate((chat) => (window.taken = chat).remove());
  await tab.page.evaluate(() => document.body.append(window.taken));

  await finish(tab, agent, run);
  assert.equal(await tab.composer.inputValue(), 'A draft');
  assert.deepEqual(tab.finishedAnswers(), ['One, two, three.']);
});

test('two chats with different endpoints keep apart across a navigation', async ({ site, startAgent, open }) => {
  const [sales, support] = [await startAgent('none'), await startAgent('replay')];
  const page = () => site.page({ attributes: sales.attributes, body: chatHtml(support.attributes) });
  const first = await open(page());
  const second = first.element(1);
  const run = await begin(first, sales);
  await second.send('Help');
  const other = (await support.run()).say('At ');
  await second.untilAnswer('At ', 'streaming');
  await first.goto(page());

  other.finish('once.');
  await finish(first, sales, run);
  await second.untilTranscript(turn('Help', 'At once.'));
  await first.evaluate((chat) => chat.clear());
  await first.reload();
  await second.untilTranscript(turn('Help', 'At once.'));
  assert.deepEqual(await first.transcript(), []);
});

const HOSTILE_CSS = `
  html { font-size: 10px }
  * {
    color: lime !important; font: italic small-caps 900 40px/3 fantasy !important; letter-spacing: 5px !important;
    word-spacing: 20px !important; text-transform: uppercase !important; text-align: right !important;
    text-indent: 30px !important; text-shadow: 2px 2px red !important; white-space: nowrap !important;
    word-break: break-all !important; list-style: georgian inside !important; cursor: wait !important;
  }
  div, p, span, button, textarea, svg, ul, li { display: none !important }`;

test('aggressive host styles change nothing in the chat, and the chat adds none to the page', async (world) => {
  const agent = await world.startAgent();
  agent.onRun = (run) => run.finish('A **list** of things:\n\n- one\n- `two`');
  const style = 'position: fixed; inset: 0; width: 420px; height: 480px';
  const tab = await world.open({ attributes: { ...agent.attributes, style } });
  await tab.send('Question');
  await tab.untilAnswer('A **list** of things:\n\n- one\n- `two`', 'done');
  await tab.reload();
  await tab.untilShown('two');
  assert.equal(await tab.page.evaluate(() => document.styleSheets.length + document.adoptedStyleSheets.length), 0);

  // In one task, so that nothing but the host's styles can differ.
  const [plain, styled] = await tab.evaluate((chat, css) => {
    const appearance = () =>
      [...chat.shadowRoot.querySelectorAll('*')].map((element) => {
        const computed = getComputedStyle(element);
        const styles = [...computed].map((name) => `${name}: ${computed.getPropertyValue(name)}`);
        return [element.localName, JSON.stringify(element.getBoundingClientRect()), ...styles].join('\n');
      });
    const before = appearance();
    document.head.appendChild(document.createElement('style')).textContent = css;
    return [before, appearance()];
  }, HOSTILE_CSS);
  assert.ok(plain.length > 20);
  assert.equal(await tab.evaluate((chat) => getComputedStyle(chat).fontSize), '40px');
  for (const [index, element] of styled.entries()) assert.equal(element, plain[index]);
});

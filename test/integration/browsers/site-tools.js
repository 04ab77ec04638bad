// The cases of engines.e2e.js in which the agent operates the site.
import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { call, click, fill, readPage, startSiteAgent } from '../../support/site-agent.js';
import { until } from '../../support/until.js';

const PAGES = {
  '/': `<form action="/found" toolname="find_order" tooldescription="Finds an order" toolautosubmit>
    <label>Product <input name="product"></label><button>Find</button></form>`,
  '/found': '<table><tr><th>Order<th>Product<tr><td><a href="/returns">A-17</a><td>Lamp</table>',
  '/returns': `<form method="post" action="/send">
    <input type="hidden" name="token" value="hidden-51">
    <p><label>Password <input type="password" name="password" value="secret-52"></label>
    <p><label>Day <input type="date" name="day" required></label>
    <p><label>Reason <select name="reason"><option value="s">Too small<option value="b">Broken</select></label>
    <p><label><input type="checkbox" name="collect"> Collect it</label>
    <p><label>Note <textarea name="note"></textarea></label>
    <p><button>Send return</button></form>`,
  '/thanks': '<p>Your return is R-204.</p>',
};

const SCRIPT = [
  () => readPage(),
  () => call('find_order', { product: 'lamp' }),
  (page) => click(page.ref('link', 'A-17')),
  (page) =>
    fill(
      [page.ref('textbox', 'Day'), '2030-05-06'],
      [page.ref('combobox', 'Reason'), 'Broken'],
      [page.ref('checkbox', 'Collect it'), true],
      [page.ref('textbox', 'Note'), 'Ring twice'],
    ),
  (page) => click(page.ref('button', 'Send return')),
  (page) => /Your return is .*/.exec(page.text)?.[0] ?? page.text,
];

async function approve(tab, words) {
  const isAsked = (chat, words) => chat.status === 'waiting' && chat.shadowRoot.textContent.includes(words);
  await until(() => tab.evaluate(isAsked, words), `a card with "${words}"`);
  await tab.screenshot('site-tools');
  await tab.click('Approve');
}

export function siteTools(test) {
  test('the agent searches, follows a link and sends a form, across three page loads', async (world) => {
    const agent = await startSiteAgent(world, SCRIPT);
    const attributes = { ...agent.attributes, launcher: true, open: true };
    const [home] = Object.entries(PAGES).map(([path, body]) => world.site.page({ path, body, attributes }));
    const posts = [];
    world.site.mount('/send', async (request, response) => {
      posts.push(await text(request));
      response.writeHead(303, { location: '/thanks' }).end();
    });
    const tab = await world.open(home);
    await tab.send('Return my lamp');
    await approve(tab, 'Product: lamp');
    await approve(tab, 'Note: Ring twice');
    await until(() => agent.results.length === SCRIPT.length - 1, 'the last reading');
    await tab.untilAnswer('Your return is R-204.', 'done');
    assert.deepEqual(posts, ['token=hidden-51&password=secret-52&day=2030-05-06&reason=b&collect=on&note=Ring+twice']);
    assert.equal(agent.results[1].url, `${home}found?product=lamp`);
    assert.doesNotMatch(JSON.stringify(agent.bodies), /hidden-51|secret-52/);
  });
}

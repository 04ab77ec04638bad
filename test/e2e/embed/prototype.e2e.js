// Pages with Prototype, which replaces built-in methods. It comes from Debian's package libjs-prototype.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { test, untilEqual } from '../../support/e2e.js';
import { mountPlayers, openRun } from '../ui/support.js';

const FILE = '/usr/share/javascript/prototype/prototype.js';
const skip = !existsSync(FILE) && !process.env.CI && 'It needs the Debian package libjs-prototype';

/** Debian has 1.7.3. This adds what 1.7.0, which older shops have, does besides. */
function asFirstRelease() {
  const { Enumerable } = window;
  Array.prototype.entries = Enumerable.entries;
  for (const name of ['map', 'filter', 'some', 'every', 'find']) {
    Array.prototype[name] = function (callback = (item) => item, context) {
      return Enumerable[name].call(this, (item, index) => callback.call(context, item, index));
    };
  }
  for (const name of ['startsWith', 'endsWith']) {
    const method = String.prototype[name];
    String.prototype[name] = function (part) {
      return method.call(this, part);
    };
  }
}

function headWith(site, release) {
  const source = readFileSync(FILE, 'utf8') + (release === '1.7.0' ? `;(${asFirstRelease})()` : '');
  return `<script src="${site.file('/prototype.js', source)}"></script>`;
}

const ANSWER = String.raw`Some **bold** words, [a link](/cart) and &hearts;.

| Size | Price |
|---|--:|
| S<br>M | 5 |

So $f(x) = [a, b] \cup \{ \langle c \rangle \}$.

${'```js\nconst tea = 1;\n```'}`;

for (const release of ['1.7.0', '1.7.3']) {
  test(`an answer streams, and is copied, beside Prototype ${release}`, { skip }, async (world) => {
    const { tab, run } = await openRun(world, {}, { head: headWith(world.site, release) });
    run.say(ANSWER.slice(0, 10));
    await tab.chat.locator('strong').waitFor();
    run.finish(ANSWER.slice(10));
    await tab.chat.locator('.md-kwd').waitFor();
    await tab.untilShown('Some bold words, a link and ♥.');
    assert.equal(await tab.chat.locator('td br').count(), 1);
    assert.equal((await tab.chat.locator('math').textContent()).replace(/[\s\u2061]/g, ''), 'f(x)=[a,b]∪{⟨c⟩}');
    await tab.chat.locator('.md-math').click();
    await tab.page.keyboard.press('ControlOrMeta+C');
    assert.deepEqual(tab.details('error'), []);
  });
}

test('the engine in the page edits a message and switches back beside Prototype', { skip }, async (world) => {
  const { agent, tab, run } = await openRun(world, { worker: 'off' }, { head: headWith(world.site, '1.7.0') });
  run.finish('First.');
  await tab.untilAnswer('First.', 'done');
  await tab.evaluate((chat) => chat.edit(chat.messages[0].id, 'Another'));
  (await agent.run(1)).finish('Second.');
  await tab.untilAnswer('Second.', 'done');
  await tab.click('Previous version');
  await tab.untilAnswer('First.', 'done');
  await tab.reload();
  await tab.untilShown('First.');
});

test('every protocol gives the same answer in the page with and without Prototype', { skip }, async (world) => {
  const tab = await world.open();
  const head = headWith(world.site, '1.7.0');
  async function play({ attributes, prompt }, page) {
    await tab.goto(world.site.page({ attributes: { ...attributes, worker: 'off', user: page.user }, ...page }));
    await tab.send(prompt);
    const hasEnded = (chat) => /done|waiting/.test(chat.messages[1]?.status);
    await untilEqual(() => tab.evaluate(hasEnded), true, attributes.protocol);
    return tab.evaluate((chat) => chat.messages[1].parts.map(({ type, text, rows }) => ({ type, text, rows })));
  }
  // AgentFlow's answer goes on beside its question, so it has no end to compare.
  for (const player of mountPlayers(world.site).filter(({ attributes }) => attributes.protocol !== 'agentflow')) {
    assert.deepEqual(await play(player, { head, user: 'with' }), await play(player, { user: 'without' }));
  }
  assert.deepEqual(tab.details('error'), []);
});

// The example surfaces of `@a2ui/web_core`. `SCREENSHOTS=folder` also saves a picture of each, in both themes.
import assert from 'node:assert/strict';
import { EXAMPLES } from '../../support/a2ui-examples.js';
import { a2ui } from '../../support/a2ui.js';
import { test, untilEqual } from '../../support/e2e.js';
import { assertAccessible, openRun } from './support.js';

const POLICY =
  "default-src 'self'; img-src data:; require-trusted-types-for 'script'; trusted-types agent-chat lit-html";
const ON_A_PHONE = {
  context: { viewport: { width: 360, height: 740 } },
  site: { headers: { 'content-security-policy': POLICY } },
  timeout: 300_000,
};

/** For each surface: whether it has something to see, its notes, and whatever sticks out of it. */
function inspect(chat) {
  return [...chat.shadowRoot.querySelectorAll('.a2')].map((surface) => {
    const { right } = surface.getBoundingClientRect();
    const inside = [...surface.querySelectorAll('*')];
    return {
      hasWords: !!surface.innerText.trim(),
      notes: surface.querySelectorAll('.a2-note').length,
      overflowing: inside
        .filter((node) => node.getBoundingClientRect().right > right + 1)
        .map(({ className }) => className),
    };
  });
}

async function savePictures(tab, folder) {
  await tab.page.setViewportSize({ width: 360, height: 1500 });
  await tab.evaluate((chat) => (chat.style.height = '1450px'));
  for (const colorScheme of ['light', 'dark']) {
    await tab.page.emulateMedia({ colorScheme });
    for (const [index, { name }] of EXAMPLES.entries()) {
      await tab.chat
        .locator('.a2')
        .nth(index)
        .screenshot({ path: `${folder}/${colorScheme}-${name}.png` });
    }
  }
}

test(
  'every example is drawn on a phone, under a strict policy, and passes axe in both themes',
  ON_A_PHONE,
  async (world) => {
    const { tab, run } = await openRun(world);
    const elsewhere = [];
    tab.page.on('request', (request) => request.url().startsWith(world.site.origin) || elsewhere.push(request.url()));
    run.emit(...EXAMPLES.map(({ name, messages }) => a2ui(messages, name))).finish('That is all.');
    await tab.untilAnswer('That is all.', 'done');
    await tab.chat.locator('.a2').first().waitFor();
    if (process.env.SCREENSHOTS) await savePictures(tab, process.env.SCREENSHOTS);

    // One example has components of its own app, each of which leaves a note.
    const isCustom = ({ component }) => component.startsWith('Custom');
    const expected = EXAMPLES.map(({ name, messages }) => {
      const notes = messages
        .flatMap(({ updateComponents }) => updateComponents?.components ?? [])
        .filter(isCustom).length;
      return { name, hasWords: true, notes, overflowing: [] };
    });
    const seen = async () => (await tab.evaluate(inspect)).map((facts, at) => ({ name: EXAMPLES[at].name, ...facts }));
    await untilEqual(seen, expected, 'the examples');
    const causes = tab.details('error').map(({ message }) => /"(\w+)" is no component/.exec(message)?.[1] ?? message);
    assert.deepEqual(causes.sort(), ['CustomGrid', 'CustomSlider']);
    assert.deepEqual([elsewhere, tab.console.filter(({ text }) => !text.includes('is no component'))], [[], []]);
    await assertAccessible(tab, 'the examples');
  },
);

// What Markdown needs of the built package: its chunks, a strict policy, the clipboard and the recipe in the docs.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { chunkPath, fetchedFiles, warnings } from '../embed/support.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { assertAccessible, openRun } from './support.js';

const read = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8');
const hasFetched = (site, chunk) => fetchedFiles(site).some((file) => file.startsWith(`agent-chat-${chunk}-`));

test('the rarer syntax and the typesetter each load on first use', async (world) => {
  const { tab, run } = await openRun(world);
  run.say('It costs $5 or $10, says [a shop](https://www.shop.test).\n\n| a |\n|---|\n| b |\n\n1. One\n2. Two\n\n');
  await tab.untilShown('Two');
  assert.equal(hasFetched(world.site, 'syntax'), false);
  run.say('Water is H<sub>2</sub>O, in $HOME.\n\n');
  await tab.chat.locator('sub').waitFor();
  assert.equal(hasFetched(world.site, 'maths'), false);
  run.finish('So $x^2$.');
  await tab.chat.locator('math msup').waitFor();
  assert.equal(hasFetched(world.site, 'maths'), true);
});

for (const chunk of ['syntax', 'maths']) {
  test(`a formula shows as it was written when the ${chunk} chunk is missing`, async (world) => {
    world.site.missing.add(chunkPath(chunk));
    const { tab, run } = await openRun(world);
    const formula = String.raw`So \(a_1 * b_1 * \{c\}\) holds.`;
    run.finish(formula);
    await until(() => hasFetched(world.site, chunk));
    await tab.untilShown(formula);
  });
}

test('code takes the highlighter and its grammar, and neither waits for the other', async (world) => {
  const { tab, run } = await openRun(world);
  run.say('Run this:\n\n');
  await tab.untilShown('Run this:');
  await tab.page.waitForLoadState('networkidle');
  const before = fetchedFiles(world.site);
  const paths = ['highlighter', 'python'].map(chunkPath);
  const held = [];
  for (const path of paths) await world.context.route(`**${path}`, (route) => held.push(route));
  run.say('```python\ndef total(prices):\n    return sum(prices)\n```');
  await until(() => held.length === paths.length, 'both requests');
  await tab.untilShown('return sum(prices)');
  for (const route of held) await route.continue();
  await tab.chat.locator('.md-kwd', { hasText: 'return' }).waitFor();
  const added = fetchedFiles(world.site).filter((file) => !before.includes(file));
  assert.deepEqual(added.map((file) => `/agent-chat/${file}`).sort(), paths);
});

test('code is plain while its grammar is missing, and is coloured once that is back', async (world) => {
  world.site.missing.add(chunkPath('python'));
  const { tab, run } = await openRun(world);
  run.finish('```python\nimport tea\n```');
  await tab.untilShown('import tea');
  const tries = () => world.site.requests.filter(({ path }) => path === chunkPath('python')).length;
  await until(() => tries() > 1, 'a second try');
  world.site.missing.clear();
  await tab.page.evaluate(() => dispatchEvent(new Event('online')));
  await tab.chat.locator('.md-kwd', { hasText: 'import' }).waitFor();
  assert.equal(warnings(tab).filter((text) => text.includes('agent-chat-python')).length, 1);
});

test('formulas and code break no strict policy, and ask for no font', async (world) => {
  const { site, context } = world;
  const types = "require-trusted-types-for 'script'; trusted-types agent-chat lit-html";
  site.headers = { 'content-security-policy': `default-src 'self'; ${types}` };
  await context.addInitScript(() => {
    window.violations = [];
    addEventListener('securitypolicyviolation', (event) => window.violations.push(event.violatedDirective));
  });
  const { tab, run } = await openRun(world, {}, { icon: false });
  const formulas = String.raw`\boxed{\mathbb{R}}; f'; \mathscr{L}; \cancelto{0}{x}; \color{red}{x}; \colorbox{red}{a};
    \begin{array}{c|c} a & b \\ \hline c & d \end{array}; x \tag{1}; \overrightarrow{AB}; \ce{H2O}`.split(';');
  run.say('```jsx\nconst tea = <b>Green</b>;\n```\n\n');
  run.finish(formulas.map((formula) => `$$${formula.trim()}$$`).join('\n\n'));
  await tab.chat.locator('.md-kwd', { hasText: 'const' }).waitFor();
  await untilEqual(() => tab.chat.locator('math').count(), formulas.length);
  await tab.page.waitForLoadState('networkidle');
  assert.deepEqual(await tab.page.evaluate(() => window.violations), []);
  assert.deepEqual(
    site.requests.filter(({ path }) => path.includes('.woff')),
    [],
  );
});

test('copying gives the source of a formula', async (world) => {
  await world.context.grantPermissions(['clipboard-read', 'clipboard-write']);
  const { tab, run } = await openRun(world);
  const clipboard = () => tab.page.evaluate(async () => (await navigator.clipboard.readText()).trim());
  const sentence = String.raw`Let $\frac{a}{b}$ be \(x\), then.`;
  const answer = `${sentence}\n\n$$a^2$$`;
  run.finish(answer);
  await untilEqual(() => tab.chat.locator('math').count(), 3);
  await tab.untilStatus('idle');

  const { x, y, width, height } = await tab.chat.locator('.answer .md p').boundingBox();
  await tab.page.mouse.move(x + 1, y + height / 2);
  await tab.page.mouse.down();
  await tab.page.mouse.move(x + width - 1, y + height / 2, { steps: 5 });
  await tab.page.mouse.up();
  await tab.page.keyboard.press('ControlOrMeta+C');
  await untilEqual(clipboard, sentence);
  await tab.chat.locator('math').first().waitFor();

  await tab.chat.locator('.md-display').click();
  await tab.page.keyboard.press('ControlOrMeta+C');
  await untilEqual(clipboard, '$$a^2$$');

  await tab.button('Copy').last().click();
  await untilEqual(clipboard, answer);
});

test('the rarer syntax is accessible', async (world) => {
  const { tab, run } = await openRun(world);
  const alerts = ['NOTE', 'TIP', 'IMPORTANT', 'WARNING', 'CAUTION'].map((kind) => `> [!${kind}]\n> Words`);
  const answers = ['en-prices', 'en-shell', 'en-calculus'].map((name) =>
    read(`test/browser/markdown/answers/${name}.txt`),
  );
  run.finish([...alerts, ...answers, `$$\\frac{${'a+'.repeat(90)}b}{2}$$`].join('\n\n'));
  await tab.chat.locator('math').last().waitFor();
  await tab.untilStatus('idle');
  await assertAccessible(tab, 'rarer syntax');
});

test('the recipe in the docs draws a diagram, and leaves the source of a wrong one', async (world) => {
  const [, recipe] = /```html\n([^]*?)```/.exec(read('docs/markdown.md'));
  world.site.file('/mermaid.tiny.js', read('node_modules/@mermaid-js/tiny/dist/mermaid.tiny.js'));
  const { tab, run } = await openRun(world, {}, { body: recipe });
  run.say('```mermaid\nflowchart LR\n  A[Cart<br>page] --> B{Paid?}\n');
  await tab.chat.locator('.md-code', { hasText: 'Paid?' }).waitFor();
  run.finish('```\n\n```mermaid\nno diagram\n```');
  const image = tab.chat.locator('.md-drawn img');
  await until(() => image.evaluate(({ naturalWidth }) => naturalWidth > 0));
  assert.ok((await image.boundingBox()).width < 400, 'A small diagram is not stretched');
  assert.match(decodeURIComponent(await image.getAttribute('src')), /<svg[^]*Paid\?/);
  await until(() => tab.console.some(({ text }) => text.includes('no diagram')));
  await tab.chat.locator('.md-drawn', { hasText: 'no diagram' }).waitFor();
  assert.equal(await tab.page.locator('body > div').count(), 0);
});

test('code renderers apply to what is shown already, and the host hears of one that throws', async (world) => {
  const { tab, run } = await openRun(world);
  run.finish('```loud\nhello\n```\n\n```broken\nkept\n```');
  await tab.untilShown('kept');
  await tab.evaluate((chat) => {
    chat.codeRenderers = { loud: (source) => source.toUpperCase(), broken: () => JSON.parse('{') };
  });
  await tab.chat.locator('.md-drawn', { hasText: /HELLO/ }).waitFor();
  assert.equal((await tab.untilError()).code, 'renderer');
  assert.equal(await tab.chat.locator('.md-code pre').textContent(), 'kept');
});

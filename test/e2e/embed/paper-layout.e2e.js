// How the chat fits on paper, among the rest of a page.
import assert from 'node:assert/strict';
import { chatHtml, test } from '../../support/e2e.js';
import { frames, openRun, paragraphs } from '../ui/support.js';

const PAPER_WIDTH = 720;
const AS_WIDE_AS_PAPER = { context: { viewport: { width: PAPER_WIDTH, height: 1000 } } };

async function showAsPrinted(tab) {
  await tab.page.emulateMedia({ media: 'print' });
  await frames(tab);
}

function inlineStyles() {
  const declarations = ({ style }) => [...style].map((name) => name + style[name] + style.getPropertyPriority(name));
  return [...document.querySelectorAll('[style]')].map((box) => declarations(box).sort());
}

const BOXES = {
  'a fixed height': '<div style="height: 400px">CHAT</div>',
  'a limit and a scroll bar': '<div style="max-height: 400px; overflow: auto"><div>CHAT</div></div>',
  'a fixed row of a grid': '<div style="display: grid; grid-template-rows: 400px"><div>CHAT</div></div>',
  'a fixed share of a column':
    '<div style="display: flex; flex-direction: column"><div style="flex: 0 0 400px; min-height: 0">CHAT</div></div>',
  'a layer that fills it':
    '<div style="position: relative; height: 400px"><div style="position: absolute; inset: 0">CHAT</div></div>',
};

test('the page goes on below a chat that is in a box, and is as before once it has printed', async (world) => {
  const { agent, tab, run } = await openRun(world);
  run.finish(paragraphs(40));
  await tab.untilStatus('idle');
  for (const [name, box] of Object.entries(BOXES)) {
    const body = `<main>${box.replace('CHAT', chatHtml(agent.attributes))}</main><footer>Our shop</footer>`;
    await tab.goto(world.site.page({ attributes: null, head: '<style>agent-chat { height: 100% }</style>', body }));
    await tab.untilShown('Paragraph 39');
    const styles = () => tab.page.evaluate(inlineStyles);
    const before = await styles();
    await showAsPrinted(tab);
    const answer = await tab.chat.locator('.answer').boundingBox();
    const footer = await tab.page.locator('footer').boundingBox();
    assert.ok(footer.y >= answer.y + answer.height, name);
    await tab.page.emulateMedia({ media: null });
    await frames(tab);
    assert.deepEqual(await styles(), before, name);
    await tab.page.pdf();
    assert.deepEqual(await styles(), before, name);
  }
});

test('a box keeps its height on paper if the chat in it is not printed', async (world) => {
  const { agent, tab, run } = await openRun(world);
  run.finish('Hello.');
  await tab.untilStatus('idle');
  for (const [height, attributes, style] of [
    [400, { launcher: true }, ''],
    [400, {}, '@media print { agent-chat { display: none } }'],
    [0, {}, 'main { overflow: hidden }'],
  ]) {
    const body = `<main style="height: ${height}px">${chatHtml({ ...agent.attributes, ...attributes })}</main>`;
    await tab.page.emulateMedia({ media: null });
    await tab.goto(world.site.page({ attributes: null, head: `<style>${style}</style>`, body }));
    await tab.runsIn();
    await showAsPrinted(tab);
    assert.equal(await tab.page.locator('main').evaluate((main) => main.offsetHeight), height);
  }
});

const row = (cells) => `| ${cells.join(' | ')} |\n`;
const markdownTable = (heads, cells) => row(heads) + row(heads.map(() => '---')) + row(cells);
const names = (count, word) => Array.from({ length: count }, (_, index) => `${word}${index}`);

/** For each cell of the last row: where it ends, and how many lines it has. */
function measureCells(table) {
  return [...table.querySelector('tbody tr:last-child').cells].map((cell) => {
    const range = new Range();
    range.selectNodeContents(cell);
    const lines = new Set([...range.getClientRects()].map(({ top }) => Math.round(top))).size;
    return { right: Math.max(cell.getBoundingClientRect().right, range.getBoundingClientRect().right), lines };
  });
}

test('paper has every column of a wide table, and whole figures', AS_WIDE_AS_PAPER, async (world) => {
  const { tab, run } = await openRun(world);
  const months = names(11, 'Month ');
  const tables = [
    markdownTable(names(6, 'Key '), names(6, 'customer_subscription_renewal_identifier_')),
    markdownTable(months, Array(11).fill('1,234,567.89')),
    markdownTable(names(9, 'Sum '), [...Array(8).fill('**-1 234 567,89 €**'), 'Many words. '.repeat(20)]),
    markdownTable(names(8, '列'), Array(8).fill('适合在家庭和办公室里长时间使用的产品')),
  ];
  run.say(tables.join('\n'));
  run.emit({ type: 'data-sales', data: [Object.fromEntries(months.map((month) => [month, '1,234,567.89']))] }).finish();
  await tab.untilStatus('idle');
  await tab.chat.locator('table').nth(4).waitFor();
  await showAsPrinted(tab);
  const measured = await Promise.all(
    (await tab.chat.locator('table').all()).map((table) => table.evaluate(measureCells)),
  );
  for (const { right } of measured.flat()) assert.ok(right <= PAPER_WIDTH, `A cell ends at ${right}`);
  const figures = [...measured[1], ...measured[2].slice(0, 8), ...measured[4]];
  assert.deepEqual(
    figures.map(({ lines }) => lines),
    Array(30).fill(1),
  );
});

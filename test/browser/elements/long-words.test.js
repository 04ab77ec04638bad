// Text that has no spaces, on a phone's screen.
import { expect } from 'chai';
import { a2ui, button, field, surface, text } from '../../support/a2ui.js';
import { mountChat, mountRun, untilEql } from './support.js';

const PHONE = { style: 'width: 360px' };

function linesOf(element) {
  const range = new Range();
  range.selectNodeContents(element);
  return new Set([...range.getClientRects()].map(({ top }) => Math.round(top))).size;
}

/** A browser takes quadratic time over a run of shaped letters that offers no place for a break. */
function longestRun(element) {
  const walker = document.createTreeWalker(element);
  let longest = 0;
  let run = 0;
  while (walker.nextNode()) {
    const { nodeName, length } = walker.currentNode;
    if (nodeName === 'WBR') run = 0;
    if (nodeName === '#text') longest = Math.max(longest, (run += length));
  }
  return longest;
}

describe('a table of six Chinese columns', () => {
  const heads = ['产品名称', '适用场景', '主要优点', '主要缺点', '价格范围', '售后服务'];
  const sentence = '适合在家庭和办公室里长时间使用的产品';
  const row = (cells) => `| ${cells.join(' | ')} |\n`;
  const ways = {
    Markdown: (run) => run.finish(row(heads) + row(heads.map(() => '---')) + row(heads.map(() => sentence))),
    data: (run) => {
      run.emit({ type: 'data-goods', data: [Object.fromEntries(heads.map((head) => [head, sentence]))] }).finish();
    },
  };

  for (const [name, answer] of Object.entries(ways)) {
    it(`scrolls, with lines that can be read, from ${name}`, async () => {
      const { view, run } = await mountRun(PHONE);
      answer(run);
      await untilEql(() => view.all('td').map((cell) => cell.textContent), Array(6).fill(sentence));
      for (const head of view.all('th')) expect(linesOf(head)).to.equal(1);
      for (const cell of view.all('td')) expect(linesOf(cell)).to.be.within(2, 3);
      const [box] = view.all('.md-table');
      expect(box.scrollWidth).to.be.above(box.clientWidth);
    });
  }
});

it('a suggestion with one long word wraps', async () => {
  const view = mountChat({
    ...PHONE,
    suggestions: ['Kraftfahrzeughaftpflichtversicherungsbedingungenänderung erklären'],
  });
  const button = await view.find('.suggestions button');
  const { left, right } = button.getBoundingClientRect();
  const log = view.all('.log')[0].getBoundingClientRect();
  expect(left).to.be.at.least(log.left);
  expect(right).to.be.at.most(log.right);
  expect(button.scrollWidth).to.be.at.most(button.clientWidth);
});

describe('100,000 letters with no space are laid out in short runs', () => {
  const ARABIC = 'مَرحبا'.repeat(17_000);

  async function expectShortRuns(view, selector, text) {
    await untilEql(() => view.all(selector)[0]?.textContent === text, true, 'the whole text');
    const [element] = view.all(selector);
    expect(longestRun(element)).to.be.below(1100);
    for (const place of element.querySelectorAll('wbr')) {
      const after = new Range();
      after.setStartAfter(place);
      after.setEnd(element, element.childNodes.length);
      expect(String(after).slice(0, 1)).not.to.match(/\p{M}/u);
    }
  }

  for (const [name, text] of Object.entries({ Arabic: ARABIC, Thai: 'สวัสดี'.repeat(17_000) })) {
    it(`in an answer in ${name}`, async () => {
      const { view, run } = await mountRun(PHONE);
      run.finish(text);
      await expectShortRuns(view, '.answer p', text);
    });
  }

  it("in a visitor's message", async () => {
    const view = mountChat(PHONE);
    await view.element.send(ARABIC);
    await expectShortRuns(view, '.bubble', ARABIC);
  });

  it('and so are as many with spaces, of which no word is cut', async () => {
    const text = 'สวัสดี '.repeat(15_000).trim();
    const view = mountChat(PHONE);
    await view.element.send(text);
    await expectShortRuns(view, '.bubble', text);
    const pieces = [...view.all('.bubble')[0].childNodes].filter((node) => node instanceof Text && node.data);
    expect(pieces.filter(({ data }) => !data.startsWith('สวัสดี'))).to.eql([]);
  });

  it('in a suggested reply', async () => {
    const { view, run } = await mountRun(PHONE);
    run.emit({ type: 'data-suggestions', data: [ARABIC] }).finish();
    await expectShortRuns(view, '.replies button', ARABIC);
  });

  it('in all the words of a surface', async () => {
    const long = ARABIC.slice(0, 3000);
    const checks = [{ condition: false, message: long }];
    const { view, run } = await mountRun(PHONE);
    const messages = surface([
      [button('Go', {}, { checks })[0], text('Go-words', long)],
      field('field', { label: long, checks, accessibility: { description: long } }),
      { id: 'box', component: 'CheckBox', label: long },
      { id: 'choice', component: 'ChoicePicker', label: long, options: [{ label: long, value: 'a' }] },
      [{ id: 'tabs', component: 'Tabs', tabs: [{ title: long, child: 'tab' }] }, text('tab', 'One')],
      { id: 'picture', component: 'Image', url: '/picture.png', description: long },
      { id: 'film', component: 'Video', description: long },
      { id: 'sound', component: 'AudioPlayer', url: '/sound.ogg', description: long },
    ]);
    run.emit(a2ui(messages)).finish();
    (await view.find('.a2-button button')).click();
    view.all('.a2-absent').at(-1).click();
    await view.find('.a2 audio');
    const holders = view.all('.a2 :is(span, p, legend, [role=tab])').filter((node) => node.textContent.includes(long));
    expect(holders.map((holder) => longestRun(holder) < 1100)).to.eql(Array(12).fill(true));
  });

  it('in a table of data', async () => {
    const { view, run } = await mountRun(PHONE);
    run.emit({ type: 'data-names', data: [{ name: ARABIC }] }).finish();
    await expectShortRuns(view, 'td', ARABIC);
  });
});

// What shows while a chunk is on its way. `support.js` would load the chunks, so this file does without it.
import { expect } from 'chai';
import { MarkdownView } from '../../../src/markdown/index.js';
import { until } from '../../support/until.js';

const labels = { copy: 'Copy', code: 'Code', table: 'Table' };

function show(text, done = true) {
  const container = document.createElement('div');
  const view = new MarkdownView(container, { allowsImage: () => false, labels, maxDepth: 64 });
  view.update(text, done);
  return { container, view };
}

// All of these are drawn in one task, so no chunk can have arrived.
const cell = show('| Size |\n|---|\n| S<br>M<br/>L |').container;
const cellAtFirst = cell.querySelector('td').innerHTML;
const cases = [
  ['H<sub>2</sub>O', 'sub'],
  ['Press <kbd>Esc</kbd>', 'kbd'],
  ['<details><summary>More</summary>Words</details>', 'summary'],
  ['> [!NOTE]\n> Words', '.md-alert'],
  ['Words[^1]\n\n[^1]: A note', '.md-footnote'],
  ['| a |\n|---|\n| 2*3*4 |', 'table'],
  ['**&hearts;**', 'strong'],
].map(([source, selector]) => {
  const { container } = show(`Before\n\n${source}\n\nAfter`);
  return { source, selector, container, atFirst: container.textContent };
});
const chinese = show('你好，世界。').container.textContent;

const growing = show('Water is H', false);
growing.view.update('Water is H<sub>2</sub>O and', false);
const grownAtFirst = growing.container.textContent;

const replaced = show('The old answer');
replaced.view.update('H<sub>2</sub>O', true);
const replacedAtFirst = replaced.container.textContent;

describe('before the rarer syntax has loaded', () => {
  it('a line break in a cell is drawn', () => expect(cellAtFirst).to.equal('S<br>M<br>L'));

  for (const { source, selector, container, atFirst } of cases) {
    it(`the source of ${JSON.stringify(source)} does not show`, async () => {
      expect(atFirst).to.equal('Before');
      await until(() => container.querySelector(selector) && container.textContent.endsWith('After'));
    });
  }

  it('text that reads well without it does not wait', () => expect(chinese).to.equal('你好，世界。'));

  it('the words that a growing paragraph had stay', async () => {
    expect(grownAtFirst).to.equal('Water is H');
    await until(() => growing.container.textContent === 'Water is H2O and');
  });

  it('a text that was replaced goes', () => expect(replacedAtFirst).to.equal(''));
});

import 'axe-core/axe.min.js';
import { expect } from 'chai';
import { mount, until } from './support.js';

const ANSWER = `# Tea

Use **fresh** water, \`95 °C\` and [a pot](/pot). ![A pot](/pot.png)

> Patience helps.

- [x] Boil
- [ ] Pour

| | ${'Temperature | '.repeat(8)}
|-|${'-|'.repeat(8)}
| Green | 80 |

שלום עולם

\`\`\`js
class Pot { steep(minutes = 3) { return "ready"; } } // ${'long '.repeat(30)}
\`\`\`
`;

describe('the look of Markdown', () => {
  async function show(scheme) {
    const made = mount();
    Object.assign(made.host.style, { colorScheme: scheme, width: '320px' });
    made.view.update(ANSWER, true);
    await until(() => made.root.querySelector('.md-kwd'));
    return made;
  }

  for (const scheme of ['light', 'dark']) {
    it(`passes axe in ${scheme}`, async () => {
      const { violations } = await window.axe.run((await show(scheme)).host);
      expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).to.eql([]);
    });
  }

  it('scrolls wide tables and code inside the message', async () => {
    const { container } = await show('light');
    expect(container.scrollWidth).to.equal(320);
    const scrollers = [...container.querySelectorAll('[tabindex="0"]')];
    expect(scrollers.filter((box) => box.scrollWidth > 320).map((box) => box.ariaLabel)).to.eql(['Table', 'Code']);
  });

  it('gives each block its own direction, and code always left to right', async () => {
    const { host, root } = await show('light');
    host.dir = 'rtl';
    const blocks = [root.querySelector('ul'), root.querySelector('.md-table + p'), root.querySelector('pre')];
    expect(blocks.map((block) => getComputedStyle(block).direction)).to.eql(['ltr', 'rtl', 'ltr']);
  });
});

import { expect } from 'chai';
import { eachPrefix, mount, render, until } from './support.js';

const tex = String.raw;

/** The source of each typeset formula, with `block:` before a displayed one. */
const formulasOf = (container) =>
  [...container.querySelectorAll('math')].map(
    (math) => (math.getAttribute('display') === 'block' ? 'block:' : '') + math.previousSibling.textContent,
  );

describe('a formula', () => {
  const FORMULAS = [
    ['Let $x$ be', ['$x$']],
    [tex`So \(a_1 * b_1 * c\), then`, [tex`\(a_1 * b_1 * c\)`]],
    ['$$\na\n=\nb\n$$', ['block:$$\na\n=\nb\n$$']],
    ['Thus\n\\[\na\n- b\n\\]\nends', ['block:\\[\na\n- b\n\\]']],
    ['Thus $$E = mc^2$$ holds', ['block:$$E = mc^2$$']],
    ['```math\n\\frac{a}{b}\n```', [tex`block:\frac{a}{b}`]],
    [tex`\begin{align} a &= b \\ c &= d \end{align}`, [tex`block:\begin{align} a &= b \\ c &= d \end{align}`]],
    ['1. First:\n   $$\n   a\n   + b\n   $$\n2. Next', ['block:$$\na\n+ b\n$$']],
    ['> $$\n> a = b\n> $$', ['block:$$\na = b\n$$']],
    ['$$\na = b\n\n+ c\n$$', ['block:$$\na = b\n\n+ c\n$$']],
    ['**Bold $a^*$ and $b^*$**', ['$a^*$', '$b^*$']],
    ['It costs $5, and $2x + 1$ is odd', ['$2x + 1$']],
    ['the $n$th of $ x^2 $ and $3$', ['$n$', '$ x^2 $', '$3$']],
    ['其中$a$是系数', ['$a$']],
    ["$f'(x)$, $(a, b)$, $|x|$, $-1$ and $O(n \\log n)$", ["$f'(x)$", '$(a, b)$', '$|x|$', '$-1$', '$O(n \\log n)$']],
    [tex`$\boxed{\mathbb{R}}$ $\text{a \$5 fee}$`, [tex`$\boxed{\mathbb{R}}$`, tex`$\text{a \$5 fee}$`]],
  ];
  for (const [source, expected] of FORMULAS) {
    it(`is MathML in ${JSON.stringify(source)}`, () => {
      for (const container of [render(source), eachPrefix(source, () => {})]) {
        expect(formulasOf(container)).to.eql(expected);
        expect(container.querySelector('h1, h2, em, ul')?.outerHTML).to.equal(undefined);
      }
    });
  }

  const TEXTS = [
    '$5 and $10',
    'From $5-$10, or $5/$10, or 5$ and 10$',
    'Between 5 $ and 10 $ a month',
    'US$5 or A$7; R$ 10 e R$ 20',
    'Set $HOME/$USER and $PATH, ${a}${b}',
    'Rated $$ or $$$, not $$$$',
    '价格是$5，折扣后$4',
    'It is $20 (was $25).',
  ];
  for (const text of TEXTS) {
    it(`is not seen in ${text}`, () => {
      const container = eachPrefix(text, (shown) =>
        expect(shown.querySelector('.md-math')?.outerHTML).to.equal(undefined),
      );
      expect(container.textContent).to.equal(text);
    });
  }

  it('is not seen in code, or in escaped dollars and brackets', () => {
    const container = render('`$x$` \\$y\\$ \\[1\\]\n\n```\n$$z$$\n```');
    expect(container.querySelector('.md-math')?.outerHTML).to.equal(undefined);
    expect(container.querySelector('p').textContent).to.equal('$x$ $y$ [1]');
  });

  const SOURCES = {
    unfinished: '$$\n\\frac{a_1}{b_1} \\\\ \\{',
    'unfinished in a line': tex`\(a \, b_1 * c_1 * \{`,
    wrong: tex`$\frac{a}{\nosuch \{}$`,
    'too long': `$$${'a+'.repeat(3000)}b$$`,
    'a macro that grows': tex`$\def\a#1{#1#1}\a{\a{\a{x}}}$`,
    'a link': tex`$\href{https://a.test}{x}$`,
    'a reference': tex`$\ref{top}$`,
    'a picture': tex`$\includegraphics{/a.png}$`,
    'a style': tex`$\style{position:fixed}{x}$`,
  };
  for (const [name, source] of Object.entries(SOURCES)) {
    it(`shows as its source when it is ${name}`, () => {
      const container = render(source);
      expect(container.querySelector('math')?.outerHTML).to.equal(undefined);
      expect(container.textContent).to.equal(source);
    });
  }

  it('keeps its node while the text goes on', () => {
    const { root, view } = mount();
    view.update('Let $x^2$ be', false);
    const math = root.querySelector('math');
    view.update(`Let $x^2$ be **big**.\n\n${'More.\n\n'.repeat(200)}`, true);
    expect(math.isConnected).to.equal(true);
  });

  it('is spoken as MathML, and not as its source too', () => {
    expect(render('$x$').querySelector('.md-tex').ariaHidden).to.equal('true');
  });

  it('stays inside the message when it is wide', async () => {
    const { host, root, container, view } = mount();
    host.style.width = '320px';
    const wide = tex`\frac{${'a+'.repeat(80)}b}{2}`;
    view.update(`$$${wide}$$\n\nAnd $${wide}$ too, and $${'a+'.repeat(80)}b$.`, true);
    await until(() => getComputedStyle(root.querySelector('math')).userSelect === 'none');
    expect(container.scrollWidth).to.equal(320);
    // Each either wraps or scrolls, so that nothing is out of reach.
    for (const box of root.querySelectorAll('.md-math')) {
      const isReachable = box.scrollWidth <= 320 || getComputedStyle(box).overflowX === 'auto';
      expect(isReachable, box.dataset.tex).to.equal(true);
    }
  });
});

import { expect } from 'chai';
import { Lexer } from 'marked';
import { detached, eachPrefix, lines, markup, render } from './support.js';

/** Calls `note` before each call of a method, for as long as `run` takes. */
function watch(prototype, method, note, run) {
  const original = prototype[method];
  prototype[method] = function (...parameters) {
    note(this, ...parameters);
    return original.apply(this, parameters);
  };
  try {
    run();
  } finally {
    prototype[method] = original;
  }
}

function charactersLexed(run) {
  let count = 0;
  watch(Lexer.prototype, 'blockTokens', (_, source) => (count += source.length), run);
  return count;
}

const stream = (text, step) => eachPrefix(text, () => {}, detached(), step);

describe('the cost of Markdown', () => {
  for (const marker of ['> ', '>', '>\t', '+ ', '1. ', '> - ']) {
    it(`is that of plain text for a long line of ${JSON.stringify(marker)}`, () => {
      const text = `${marker.repeat(40_000 / marker.length)}end`;
      const plain = 'a'.repeat(text.length);
      for (const show of [render, (source) => stream(source, 1000)]) {
        expect(charactersLexed(() => show(text))).to.be.below(3 * charactersLexed(() => show(plain)));
      }
    });
  }

  it('is cut without harm to the text, the blocks around it or the report', () => {
    let reports = 0;
    const text = `# Before\n\n${'> '.repeat(2000)}deep\n\n# After`;
    const whole = render(text, true, { onTooDeep: () => reports++ });
    expect(markup(whole)).to.equal(
      `<h1>Before</h1><blockquote><p class="md-raw">${'&gt; '.repeat(1999)}deep</p></blockquote><h1>After</h1>`,
    );
    expect(reports).to.equal(1);
    expect(stream(text, 37).innerHTML).to.equal(whole.innerHTML);
  });

  it('is a few whole renders for a burst of deeply nested lines', () => {
    const text = lines(150, () => `${'> - '.repeat(25)}a`);
    expect(charactersLexed(() => stream(text, 100))).to.be.below(10 * charactersLexed(() => render(text)));
  });

  for (const line of ['- ', '1. 2', '> - ', '`']) {
    it(`includes few searches for a direction in many lines of "${line}"`, () => {
      let searches = 0;
      let container;
      const note = (parent) => (searches += parent.closest('[dir=auto]') ? 1 : 0);
      const text = lines(2000, () => line);
      watch(Node.prototype, 'appendChild', note, () => (container = render(text)));
      expect(searches).to.be.below(200);
      expect(container.querySelector(':scope > * > :not([dir=auto])')).to.equal(null);
    });
  }

  it('is cut without harm to the direction of a long list', () => {
    const container = render(lines(200, () => '- שלום'));
    expect(container.querySelector('ul').matches(':dir(rtl)')).to.equal(true);
  });
});

it('leaves the direction of a growing list or table alone, since a change would restyle every row', () => {
  for (const [start, row] of [
    ['', '- An item\n'],
    ['| Name |\n|---|\n', '| A cell |\n'],
  ]) {
    const { container, view } = detached();
    view.update(start + row.repeat(2), false);
    const observer = new MutationObserver(() => {});
    observer.observe(container, { subtree: true, attributeFilter: ['dir'] });
    view.update(start + row.repeat(40), false);
    expect(observer.takeRecords().length).to.equal(0);
  }
});

describe('the cost of the extended syntax', () => {
  const UNITS = {
    formulas: 'Let $x_1$ and \\(y\\) be. ',
    'displayed formulas': '$$\na = b\n$$\n',
    'open formulas': '\\[\na + b\n\n',
    dollars: '$a $1 $$ ',
    'open environments': '\\begin{align} \\( ',
    footnotes: 'a[^1]\n[^1]: b\n',
    alerts: '> [!NOTE]\n> a\n\n',
    'open tags': '<sub><kbd>a',
    details: '<details><summary>a</summary>b</details>\n',
    'open details': '<details>\n',
    'shallow lists': '1. a\n  - b\n',
    'rows with pipes': '| `a|b` | c |\n|---|---|\n',
    'CJK emphasis': '**注意：**这*「',
    'right-to-left text': 'React هي مكتبة\n',
    'bare links': 'https://a.test/(a[',
    'products and paths': '2*3 C:\\a\\.b ',
  };

  /** What streaming a text takes, counted in ways that a busy machine does not change. */
  function workOf(text) {
    const work = { searches: 0, blockCharacters: 0, inlineCharacters: 0, elements: 0 };
    const counters = [
      [RegExp.prototype, 'exec', () => work.searches++],
      [Lexer.prototype, 'blockTokens', (_, source) => (work.blockCharacters += source.length)],
      [Lexer.prototype, 'inlineTokens', (_, source) => (work.inlineCharacters += source.length)],
      [Document.prototype, 'createElement', () => work.elements++],
    ];
    const watched = counters.reduce(
      (run, counter) => () => watch(...counter, run),
      () => stream(text, 500),
    );
    watched();
    return work;
  }

  for (const [name, unit] of Object.entries(UNITS)) {
    it(`grows linearly with ${name}`, () => {
      const text = unit.repeat(8000 / unit.length);
      const short = workOf(text);
      const long = workOf(text.repeat(8));
      expect(short.blockCharacters).to.be.at.least(text.length);
      // Eight times the text would take 64 times the work at a quadratic cost.
      for (const kind of Object.keys(short)) expect(long[kind], kind).to.be.at.most(24 * short[kind]);
    });
  }
});

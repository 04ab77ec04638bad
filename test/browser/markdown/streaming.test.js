import { expect } from 'chai';
import fc from 'fast-check';
import { assertProperty } from '../../support/property.js';
import { detached, eachPrefix, lines, markup, mount, render, until } from './support.js';

const FRAGMENTS = [
  ...[
    '\n',
    '\n',
    '\n\n',
    '\r\n',
    ' ',
    '  ',
    '    ',
    '\t',
    'tea',
    'two words. ',
    '🍵',
    'שלום',
    '\\',
    '!',
    '&amp;',
    '&#65;',
  ],
  ...[
    '*',
    '**',
    '_',
    '~~',
    '`',
    '```',
    '\n```\n',
    '\n~~~x\n',
    '# ',
    '> ',
    '- ',
    '\n- ',
    '\n1. ',
    '- [x] ',
    '---',
    '===',
  ],
  ...[
    '|',
    '\n| a | b |\n|---|--:|\n',
    '[',
    ']',
    '(',
    ')',
    '[k]',
    '\n\n[k]: /one\n',
    '[k]: /two',
    '[a](/b)',
    '![a](/c)',
  ],
  ...['<', '>', '<b>', '<div>', '<!--', '<a href=x>', 'https://a.test/b', 'www.a.test', '[a](javascript:b)'],
  ...[
    '$',
    '$$',
    '\n$$\n',
    '$x_1$',
    '$5',
    '\\(',
    '\\)',
    '\n\\[\n',
    '\\]',
    '\\frac{a}{b}',
    '\n```math\n',
    '\n```chart\n',
  ],
  ...['[^1]', '[^n]', '\n[^1]: ', '\n[^n]: ', '> [!NOTE]', '\n  - ', '\n3. ', '`a|b`', '~', '2*3', 'C:\\a'],
  ...['<br>', '<sub>', '</sub>', '<kbd>', '\n<details>', '<summary>', '</summary>', '</details>', '注意', '：', '。'],
];
const soup = (maxLength) =>
  fc.array(fc.constantFrom(...FRAGMENTS), { maxLength, size: 'max' }).map((parts) => parts.join(''));
/** Repeats make blocks that are large enough to be cut. */
const longSoup = fc.array(fc.tuple(soup(8), fc.constantFrom(1, 1, 5, 300)), { maxLength: 8 }).map((runs) =>
  runs
    .map(([text, times]) => text.repeat(times))
    .join('')
    .slice(0, 12_000),
);

const codeRenderers = { chart: (source) => source };

const HUGE = {
  paragraph: [lines(1500, (n) => `Word ${n} is **very bold** here.`).replaceAll('\n', ' '), 'strong'],
  list: [lines(1500, (n) => `${n + 1}. item **${n}**\n      - inner`), 'ol > li'],
  table: ['| a | b |\n|---|---|\n' + lines(1500, (n) => `| row ${n} | **b** |`), 'tbody > tr'],
  quote: [lines(1500, (n) => `> Line ${n} of a long quotation is **bold**.\n>`), 'blockquote strong'],
  'list with shallow indents': [lines(1500, (n) => `${n + 1}. item\n  - inner`), 'ol > li > ul'],
  'table of formulas': ['| a | b |\n|---|---|\n' + lines(1500, () => '| $x$ | b<br>c |'), 'td math'],
  derivation: [lines(1500, (n) => `$$\na_{${n}}\n=\nb\n$$\n`), 'math'],
  answer: [lines(1500, (n) => `## Part ${n}\n\nSome text.\n`), 'h2'],
};

describe('streamed Markdown', () => {
  for (const [name, texts, numRuns] of [
    ['short', soup(120), 300],
    ['long', longSoup, 60],
  ]) {
    it(`ends as a one-shot render does, for any ${name} text and any chunking`, () => {
      const stops = fc.array(fc.tuple(fc.nat(1000), fc.boolean()), { maxLength: 25, size: 'max' });
      const property = fc.property(texts, stops, fc.constantFrom({}, { codeRenderers }), (text, steps, options) => {
        const { container, view } = detached(options);
        for (const [share, done] of steps.sort(([a], [b]) => a - b))
          view.update(text.slice(0, (text.length * share) / 1000), done);
        view.update(text, true);
        expect(container.innerHTML).to.equal(render(text, true, options).innerHTML);
      });
      assertProperty(property, { numRuns });
    });
  }

  it('shows a text that replaces another as if it came first', () => {
    const property = fc.property(longSoup, longSoup, (first, second) => {
      const { container, view } = detached();
      view.update(first, false);
      view.update(second, true);
      expect(container.innerHTML).to.equal(render(second).innerHTML);
    });
    assertProperty(property, { numRuns: 40 });
  });

  it('loads the extended syntax for every text that it would read in another way', () => {
    const property = fc.property(soup(12), (text) => {
      // A first paragraph with a tag makes the piece load it.
      const extended = render(`a<kbd>b</kbd>\n\n***\n\n${text}`).innerHTML.replace('a<kbd>b</kbd>', 'a');
      expect(render(`a\n\n***\n\n${text}`).innerHTML).to.equal(extended);
    });
    assertProperty(property, { numRuns: 3000 });
  });

  it('invents no character, element or link at any prefix', () => {
    const labels = { copy: '', loadImage: '' };
    const property = fc.property(soup(40), (source) => {
      const text = source.replaceAll('&#65;', '');
      const check = (container, prefix) => {
        const shown = container.cloneNode(true);
        for (const drawn of shown.querySelectorAll('button, math, .md-title')) drawn.remove();
        let from = 0;
        for (const character of shown.textContent.replace(/\s/g, '')) {
          from = prefix.indexOf(character, from) + 1;
          if (!from) expect.fail(`${character} is not in ${JSON.stringify(prefix)}`);
        }
        expect(shown.querySelector('b, img, [href="x"], [href^="javascript"]')?.outerHTML).to.equal(undefined);
      };
      eachPrefix(text, check, detached({ labels }));
    });
    assertProperty(property, { numRuns: 200 });
  });

  it('never shows a marker or takes text back in a well-formed answer', () => {
    const text =
      '# Tea\n\nUse **fresh *cold* water**, `one cup` and ~~no~~ [a pot](https://a.test/p_(1) "Pot") &amp; ***wait***\n\n' +
      '- [x] boil\n- [ ] pour\n  1. slowly\n\n> quoted __words__\n\n---\n\n| Kind | Time |\n|:--|--:|\n| **green** | two |\n| black | four |\n\n' +
      '```\nsteep\n```\n\nDone\n\n[k]: https://a.test/k\n';
    let before = '';
    eachPrefix(text, (container, prefix) => {
      const shown = container.textContent.replace(/\s/g, '');
      expect(shown, prefix).not.to.match(/[-*_`~#|[\]()>:;\d]/);
      expect(shown.slice(0, before.length), prefix).to.equal(before);
      before = shown;
    });
  });

  it('styles a span before it is closed', () => {
    expect(markup(render('a **b `c', false))).to.equal('<p>a <strong>b <code>c</code></strong></p>');
    expect(markup(render('2*3 and a[0', false))).to.equal('<p>2*3 and a[0</p>');
  });

  it('applies a definition that comes long after its use', () => {
    const text = `[early][k]\n\n${lines(200, (n) => `Filler ${n}.\n`)}\n[k]: /late`;
    expect(eachPrefix(text, () => {}, detached(), 50).querySelector('a').pathname).to.equal('/late');
  });

  it('lets no definition in the open piece outlast an update', () => {
    const { container, view } = detached();
    view.update('[k]\n\n[k]: /1\n', false);
    view.update('[k]\n\n[k]: /1\n"title"\n', false);
    expect(container.querySelector('a').title).to.equal('title');
  });

  it('leaves finished blocks untouched', () => {
    const made = detached({ codeRenderers });
    const observer = new MutationObserver(() => {});
    observer.observe(made.container, { subtree: true, childList: true, characterData: true, attributes: true });
    let finished = [];
    const check = (container, prefix) => {
      for (const { target, removedNodes } of observer.takeRecords()) {
        expect(
          finished.some((block) => block.contains(target) || !container.contains(block)),
          prefix,
        ).to.equal(false);
        expect(
          [...removedNodes].some((node) => finished.includes(node)),
          prefix,
        ).to.equal(false);
      }
      finished = [...container.querySelectorAll(':scope > * > *')].slice(0, -1);
    };
    const part = (n) =>
      `## Part ${n}\n\nSome **bold** text.\n\n- a\n- b\n\n\`\`\`\ncode\n\`\`\`\n\n| a |\n|---|\n| b |\n` +
      '\nLet $x$ be[^1]\n\n$$\na\n=\nb\n$$\n\n> [!TIP]\n> **注意：**这\n\n1. a\n  - b\n\n```chart\nc\n```\n\n' +
      '<details>\n<summary>d</summary>\n\ne\n\n</details>\n\nReact هي مكتبة\n';
    eachPrefix(lines(70, part), check, made, 5);
    expect(finished.length).to.equal(839);
  });

  for (const [name, [text, selector]] of Object.entries(HUGE)) {
    it(`keeps every part of a huge ${name}`, async () => {
      const streamed = eachPrefix(text, () => {}, detached(), 333);
      const atOnce = render(text);
      for (const container of [streamed, atOnce])
        await until(() => container.querySelectorAll(selector).length === 1500);
      await until(() => streamed.innerHTML === atOnce.innerHTML);
      expect(streamed.textContent).not.to.match(/[*|#>]/);
      expect(streamed.querySelectorAll('ol, table').length).to.be.at.most(1);
    });
  }

  it('keeps a huge code block in one card, to the character', async () => {
    const code = lines(3000, (n) => (n % 7 ? `  line ${n}` : n % 2 ? '' : '\n# - x'));
    for (const text of [`~~~\n${code}\n~~~`, `a\n\n${code.trim().replace(/^/gm, '    ')}`]) {
      const container = eachPrefix(text, () => {}, detached(), 333);
      expect(container.querySelectorAll('pre')).to.have.length(1);
      expect(container.querySelector('pre').textContent).to.equal(text[0] === '~' ? code : code.trim());
    }
  });

  it('keeps a long list with empty items in one element', () => {
    const container = eachPrefix('1. two words\n\n1. \n'.repeat(300) + '1. end', () => {}, detached(), 100);
    expect([...container.querySelectorAll('ol')].map((list) => list.children.length)).to.eql([601]);
  });

  it('catches up when a huge open block stalls', async () => {
    const { container, view } = detached();
    for (const count of [1000, 2000, 2001])
      view.update(
        lines(count, (n) => `- item number ${n}`),
        false,
      );
    await until(() => container.querySelectorAll('li').length === 2001);
  });
});

describe('a selection', () => {
  async function select(root, words) {
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    while (walker.nextNode() && !walker.currentNode.data.includes(words));
    const node = walker.currentNode;
    const start = node.data.indexOf(words);
    getSelection().setBaseAndExtent(node, start + words.length, node, start);
    await new Promise((resolve) => document.addEventListener('selectionchange', resolve, { once: true }));
  }

  const CASES = {
    'a finished paragraph': ['pick these words\n\nNext', ' one.\n\n' + 'More text.\n\n'.repeat(80)],
    'the growing paragraph': ['Now **pick these', '** words. ' + 'It goes on. '.repeat(500)],
    'a paragraph that becomes a heading': ['pick these\n', '===\n'],
    'a list that becomes loose': ['- pick these\n- b', '\n\n- c'],
    'an open code block': ['```\npick these', ' words\n' + 'line\n'.repeat(900) + '```\n\nEnd'],
  };
  for (const [name, [start, rest]] of Object.entries(CASES)) {
    it(`survives in ${name}`, async () => {
      const { root, view } = mount();
      view.update(start, false);
      await select(root, 'pick these');
      for (let end = 0; end < rest.length; end += 7) view.update(start + rest.slice(0, end), false);
      view.update(start + rest, true);
      expect(getSelection().toString()).to.equal('pick these');
    });
  }

  it('survives highlighting, with its direction', async () => {
    const { root, view } = mount();
    // Selecting takes a task, so the grammar is asked for only afterwards.
    view.update('```xx\nfunction main() { return', false);
    await select(root, 'main() { ret');
    view.update('```js\nfunction main() { return 1 }\n```', true);
    await until(() => root.querySelector('.md-kwd'));
    expect(getSelection().toString()).to.equal('main() { ret');
    expect(getSelection().direction).to.equal('backward');
  });
});

// Markdown as models write it. No character may be lost or change its meaning.
import { expect } from 'chai';
import { eachPrefix, lines, markup, mount, render } from './support.js';

/** The markup without the paragraphs of items, and with each formula as `«source»`. */
function outline(container) {
  const copy = container.cloneNode(true);
  for (const formula of copy.querySelectorAll('.md-math')) formula.replaceWith(`«${formula.firstChild.textContent}»`);
  for (const paragraph of copy.querySelectorAll('li > p')) paragraph.replaceWith(...paragraph.childNodes);
  return markup(copy);
}

/** A test for each case, which holds at once and streamed. `read` gives what is compared. */
function cases(table, read = outline) {
  for (const [source, expected] of table) {
    it(JSON.stringify(source), () => {
      expect(read(render(source))).to.eql(expected);
      expect(read(eachPrefix(source, () => {}))).to.eql(expected);
    });
  }
}

const textsOf = (selector) => (container) => [...container.querySelectorAll(selector)].map((node) => node.textContent);

describe('tildes', () => {
  cases([
    ['5~10 or 20~30', '<p>5~10 or 20~30</p>'],
    ['~5 min, ~/a and ~/b~', '<p>~5 min, ~/a and ~/b~</p>'],
    ['~~5~10~~ 3~4日', '<p><del>5~10</del> 3~4日</p>'],
  ]);
});

describe('products and paths', () => {
  const TEXTS = [
    '2*3*4 and width*height*depth',
    '__init__.py and a.__len__()',
    'x**2 + y**2, (a+b)*(c+d)*(e)',
    String.raw`C:\Users\me\.config\_old and D:\#1`,
    String.raw`\\server\share\_old and .\.venv\Scripts`,
  ];
  cases(TEXTS.map((text) => [text, `<p>${text}</p>`]));
  cases([
    ['*Take 2*3 cups*', '<p><em>Take 2*3 cups</em></p>'],
    ['**H**ello, *a*b and **Total**5', '<p><strong>H</strong>ello, <em>a</em>b and <strong>Total</strong>5</p>'],
    [String.raw`1\. **C:\\Users\\me**`, String.raw`<p>1. <strong>C:\Users\me</strong></p>`],
  ]);
});

describe('line breaks', () => {
  cases([
    ['Acme Ltd\n1 High Street', '<p>Acme Ltd<br>1 High Street</p>'],
    ['- **Acme**\n  Leeds', '<ul><li><strong>Acme</strong><br>Leeds</li></ul>'],
    ['a<br>\nb', '<p>a<br>b</p>'],
  ]);

  it('all show in a paragraph that is long enough to be cut', () => {
    const { root, view } = mount();
    const text = lines(700, (n) => `Verse ${n}. Sing`);
    view.update(text, true);
    expect(root.querySelector('.md').innerText.split(/\n+/)).to.eql(text.split('\n'));
  });
});

describe('numbered lists', () => {
  const long = 'word '.repeat(60).trim();
  cases([
    ['1. One\n  - child', '<ol><li>One<ul><li>child</li></ul></li></ol>'],
    ['1. a\n  - b\n    - c\n1. d', '<ol><li>a<ul><li>b<ul><li>c</li></ul></li></ul></li><li>d</li></ol>'],
    ['1. a\n\n  - b\n\n1. c', '<ol><li>a<ul><li>b</li></ul></li><li>c</li></ol>'],
    ['10. a\n   - b', '<ol start="10"><li value="10">a<ul><li>b</li></ul></li></ol>'],
    ['1. a\n  1. b', '<ol><li>a<ol><li>b</li></ol></li></ol>'],
    ['> 1. a\n>   - b', '<blockquote><ol><li>a<ul><li>b</li></ul></li></ol></blockquote>'],
    [`1. ${long}\n  - b`, `<ol><li>${long}<ul><li>b</li></ul></li></ol>`],
    ['1. a\n- b', '<ol><li>a</li></ol><ul><li>b</li></ul>'],
    ['3. c\n2. b\n1. a', '<ol start="3"><li value="3">c</li><li value="2">b</li><li value="1">a</li></ol>'],
  ]);
  cases([['1. Run\n  ```\n  a\n    b\n  ```\n2. Wait', ['a\n  b']]], textsOf('li pre'));
});

describe('the cells of a table', () => {
  const cells = (container) =>
    [...container.querySelectorAll('th, td')].map((cell) => cell.firstChild?.dataset?.tex ?? cell.textContent);
  const HEAD = '| a | b |\n|---|---|\n';
  cases(
    [
      [`${HEAD}| \`x | y\` | last |`, ['a', 'b', 'x | y', 'last']],
      [`${HEAD}| \`x || y\` | \`z \\| w\` |`, ['a', 'b', 'x || y', 'z | w']],
      [`${HEAD}| $|x|$ | last |`, ['a', 'b', '$|x|$', 'last']],
      [`${HEAD}| $\\|x\\|$ | last |`, ['a', 'b', '$\\|x\\|$', 'last']],
      [`${HEAD}| $5 | $10 |`, ['a', 'b', '$5', '$10']],
      [`${HEAD}| one | two | three |`, ['a', 'b', 'one', 'two | three']],
      [`${HEAD}one | two | three | four`, ['a', 'b', 'one', 'two | three | four']],
      [`${HEAD}| \` | \` |`, ['a', 'b', '`', '`']],
      ['| `a|b` | c |\n|---|---|\n| d | e |', ['a|b', 'c', 'd', 'e']],
    ],
    cells,
  );
});

describe('footnotes', () => {
  const read = (container) => [
    textsOf('.md-mark')(container),
    textsOf('.md-footnote')(container),
    textsOf('a')(container),
  ];
  cases(
    [
      ['One[^1]\n\n[^1]: Wikipedia', [['1'], ['1Wikipedia'], []]],
      [
        'One[^a] two[^2]\n[^a]: First\n[^2]: See https://a.test',
        [['a', '2'], ['aFirst', '2See https://a.test'], ['https://a.test']],
      ],
      ['One[^1]\n\n[^1]: First\n\n    Second\n\nAfter', [['1'], ['1FirstSecond'], []]],
    ],
    read,
  );
  cases([
    ['Match [^a-z] or [^0]', '<p>Match [^a-z] or [^0]</p>'],
    ['One[1]\n\n[1]: Wikipedia', '<p>One[1]</p><p>[1]: Wikipedia</p>'],
  ]);

  it('take the focus from their mark, however far it is, and leave the address alone', () => {
    const { root, view } = mount();
    const { href } = location;
    view.update(`One[^far]\n\n${lines(200, (n) => `Filler ${n}.\n`)}\n[^far]: Wikipedia`, true);
    root.querySelector('.md-mark button').click();
    expect(root.activeElement.textContent).to.equal('farWikipedia');
    expect(location.href).to.equal(href);
  });
});

describe('emphasis beside Chinese, Japanese and Korean punctuation', () => {
  cases([
    ['**注意：**这是', '<p><strong>注意：</strong>这是</p>'],
    ['**注意：**这是**重点。**好', '<p><strong>注意：</strong>这是<strong>重点。</strong>好</p>'],
    ['これは**「大事」**です', '<p>これは<strong>「大事」</strong>です</p>'],
    ['**API(응용)**를 쓴다', '<p><strong>API(응용)</strong>를 쓴다</p>'],
    ['**50%**입니다', '<p><strong>50%</strong>입니다</p>'],
    ['用**`npm`**安装', '<p>用<strong><code>npm</code></strong>安装</p>'],
    ['**价格:**100元', '<p><strong>价格:</strong>100元</p>'],
    ['**版本：**React', '<p><strong>版本：</strong>React</p>'],
    ['是*“对”*的~~（错）~~了', '<p>是<em>“对”</em>的<del>（错）</del>了</p>'],
  ]);
});

describe('a bare link', () => {
  const read = (container) => [container.querySelector('a').getAttribute('href'), container.textContent];
  const ends = (before, url, after) => [before + url + after, [url, before + url + after]];
  cases(
    [
      ends('', 'https://example.com/a', '。然后'),
      ends('（', 'https://example.com/a', '）です'),
      ends('', 'https://example.com/a', '을 보세요'),
      ends('', 'https://example.com/a', 'นะคะ'),
      ends('«', 'https://example.com/a', '», puis'),
      ends('', 'https://example.com/a', '، ثم'),
      ends('', 'https://example.com/a', '—then'),
      ends('(see ', 'https://example.com/a', ')and'),
      ends('[', 'https://example.com/a', '] and'),
      ends('"', 'https://example.com/a', '"; and'),
      ends('', 'https://example.com/Tea_(drink)', '.'),
      ends('', 'https://example.com/?a[0]=1&b=2#c', ', and'),
      ends('', 'https://example.com/wiki/東京', '。'),
      ends('', 'https://example.com/café', ' is'),
    ],
    read,
  );
});

describe('tags', () => {
  cases([
    ['H<sub>2</sub>O, m<sup>*2*</sup>', '<p>H<sub>2</sub>O, m<sup><em>2</em></sup></p>'],
    ['<kbd>Ctrl</kbd>+<KBD>C</KBD>', '<p><kbd>Ctrl</kbd>+<kbd>C</kbd></p>'],
    [
      '<details>\n<summary>More</summary>\n\n- a\n\n</details>\n\nb',
      '<details><summary>More</summary><ul><li>a</li></ul></details><p>b</p>',
    ],
    [
      '<details><summary>**A**</summary>b</details>',
      '<details><summary><strong>A</strong></summary><p>b</p></details>',
    ],
    [
      '<details>\n<summary><b>A</b></summary>\nb\n</details>',
      '<details><summary>&lt;b&gt;A&lt;/b&gt;</summary><p>b</p></details>',
    ],
    ['a <sub class="x">b</sub>', '<p>a &lt;sub class="x"&gt;b&lt;/sub&gt;</p>'],
    ['a <br onload=x> <sup>open', '<p>a &lt;br onload=x&gt; &lt;sup&gt;open</p>'],
    ['`<br>` and List<String>', '<p><code>&lt;br&gt;</code> and List&lt;String&gt;</p>'],
    ['<details ontoggle=x>', '<p class="md-raw">&lt;details ontoggle=x&gt;</p>'],
  ]);
  cases(
    [['| a |\n|---|\n| b<br>c<br/>d<br />e |', 'b<br>c<br>d<br>e']],
    (container) => container.querySelector('td').innerHTML,
  );

  it('keep details open while they grow', () => {
    const { root, view } = mount();
    const text = `<details>\n<summary>More</summary>\n\n${lines(400, (n) => `Line ${n}.\n`)}\n</details>\n\nEnd`;
    view.update(text.slice(0, 50), false);
    const details = root.querySelector('details');
    details.open = true;
    eachPrefix(text.slice(50), (_, prefix) => view.update(text.slice(0, 50) + prefix, false), undefined, 97);
    expect(details.isConnected).to.equal(true);
    expect(details.querySelectorAll('p').length).to.equal(400);
  });
});

describe('alerts', () => {
  cases(
    [
      ['> [!WARNING]\n> Hot **tea**', ['Warning', 'Hot tea']],
      ['> [!tip] Pour slowly', ['Tip', 'Pour slowly']],
      ['> [!NOTE]\n>\n> - a', ['Note', 'a']],
      ['> [!OTHER]\n> a', ['[!OTHER]a']],
    ],
    textsOf('blockquote > *'),
  );

  it('take their titles from the labels', () => {
    expect(render('> [!CAUTION]', true, { labels: { alertCaution: 'Vorsicht' } }).textContent).to.equal('Vorsicht');
  });
});

describe('the direction of a block', () => {
  const directions = (container) =>
    [...container.querySelectorAll('h2, p, td')].map((block) => (block.matches(':dir(rtl)') ? 'rtl' : 'ltr'));
  cases(
    [
      ['React هي مكتبة لبناء واجهات', ['rtl']],
      ['## Docker זה כלי נוח', ['rtl']],
      ['שלום means peace in Hebrew', ['ltr']],
      ['`npm install the whole thing` سپس اجرا', ['rtl']],
      ['- React هي مكتبة لبناء واجهات\n- Only English here', ['rtl', 'ltr']],
      ['English first.\n\nVue إطار عمل', ['ltr', 'rtl']],
    ],
    directions,
  );
});

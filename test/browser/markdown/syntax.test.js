import { expect } from 'chai';
import { eachPrefix, markup, render, until } from './support.js';

const CASES = {
  'soft and hard breaks': ['a\nb  \nc\\\nd', '<p>a<br>b<br>c<br>d</p>'],
  'Windows line ends': ['a\r\n\r\nb\r\n', '<p>a</p><p>b</p>'],
  headings: ['## Tea ##\nMilk\n===\nSugar\n---', '<h2>Tea</h2><h1>Milk</h1><h2>Sugar</h2>'],
  'a rule': ['a\n\n* * *\nb', '<p>a</p><hr><p>b</p>'],
  emphasis: [
    '*a* __b__ ***c*** ~~d~~',
    '<p><em>a</em> <strong>b</strong> <em><strong>c</strong></em> <del>d</del></p>',
  ],
  'markers that mean nothing': ['snake_case_name, 2 * 3, **open [x', '<p>snake_case_name, 2 * 3, **open [x</p>'],
  escapes: ['\\*a\\* \\&amp; \\q', '<p>*a* &amp;amp; \\q</p>'],
  'code spans': ['`` a`b `` `*c* &lt;`', '<p><code>a`b</code> <code>*c* &amp;lt;</code></p>'],
  'entities that would spell another': ['&#38;lt; &l&#116;; &&#35;65;', '<p>&amp;lt; &amp;lt; &amp;#65;</p>'],
  entities: ['&lt;&#65;&#x1F375;&copy; &amp;lt; AT&T', '<p>&lt;A🍵© &amp;lt; AT&amp;T</p>'],
  'numbers that are no character': ['&#0;&#xD800;&#9999999;', '<p>���</p>'],
  'a link': ['[*a*](/b?c&amp;d "e &quot;")', '<p><a href="/b?c&amp;d" title="e &quot;"><em>a</em></a></p>'],
  'reference links': ['[a][K] [k]\n\n[k]: /1\n[k]: /2', '<p><a href="/1">a</a> <a href="/1">k</a></p>'],
  'emphasis around a reference link that holds a marker': [
    '*a [b*][k] c*\n\n[k]: /1',
    '<p><em>a <a href="/1">b*</a> c</em></p>',
  ],
  'labels that every object has': ['[constructor] [a][__proto__]', '<p>[constructor] [a][<strong>proto</strong>]</p>'],
  autolinks: [
    '<tel:12> www.a.test. b@c.test',
    '<p><a href="tel:12">tel:12</a> <a href="http://www.a.test">www.a.test</a>. <a href="mailto:b@c.test">b@c.test</a></p>',
  ],
  'nested quotes with a lazy line': [
    '> a\n> > b\nc',
    '<blockquote><p>a</p><blockquote><p>b<br>c</p></blockquote></blockquote>',
  ],
  'nested lists': [
    '3. a\n   - b\n4. c',
    '<ol start="3"><li value="3"><p>a</p><ul><li><p>b</p></li></ul></li><li value="4"><p>c</p></li></ol>',
  ],
  'a list from zero': ['0) a', '<ol start="0"><li><p>a</p></li></ol>'],
  'a table': [
    'a | b\n--|--:\n`c\\|d` |',
    '<div class="md-table" aria-label="Table"><table><thead><tr><th>a</th><th class="md-right">b</th></tr></thead>' +
      '<tbody><tr><td><code>c|d</code></td><td class="md-right"></td></tr></tbody></table></div>',
  ],
  'raw HTML': [
    '<div>\n*a*\n</div>\n\nb <i>c</i>',
    '<p class="md-raw">&lt;div&gt;\n*a*\n&lt;/div&gt;</p><p>b &lt;i&gt;c&lt;/i&gt;</p>',
  ],
};

describe('Markdown syntax', () => {
  for (const [name, [source, expected]] of Object.entries(CASES)) {
    it(`renders ${name}, at once and streamed`, () => {
      expect(markup(render(source))).to.equal(expected);
      expect(markup(eachPrefix(source, () => {}))).to.equal(expected);
    });
  }

  it('renders task lists, tight and loose', () => {
    for (const gap of ['\n', '\n\n']) {
      const items = [...render(`- [x] wash${gap}- [ ] dry`).querySelectorAll('li')];
      const seen = items.map((item) => [item.textContent, item.firstChild.checked, item.firstChild.ariaLabel]);
      expect(seen).to.eql([
        ['wash', true, 'Done'],
        ['dry', false, 'To do'],
      ]);
    }
  });

  it('keeps the text of fenced and indented code', () => {
    const container = render('````text extra\n```\n\n\t&amp;\n````\n\n    a\n      b');
    expect([...container.querySelectorAll('pre')].map((pre) => pre.textContent)).to.eql(['```\n\n\t&amp;', 'a\n  b']);
    expect(container.querySelector('.md-code span').textContent).to.equal('text');
  });

  it('keeps a blank last line of code, also while its fence closes', () => {
    for (const fence of ['`', '``', '```', '```\n']) {
      expect(render(`\`\`\`\na\n\n${fence}`, false).querySelector('pre').textContent, fence).to.equal('a\n');
    }
  });

  it('ends indented code without its last line break', () => {
    expect(render('    a\n').querySelector('pre').textContent).to.equal('a');
  });

  it('loads the full entity table on first need', async () => {
    const container = render('&hearts; &nosuchname;');
    await until(() => container.textContent === '♥ &nosuchname;');
  });
});

import { expect } from 'chai';
import { isInlineImage, safeLink } from '../../../src/markdown/index.js';
import { detached, eachPrefix, lines, mount, render, until } from './support.js';

const DOT = 'data:image/svg+xml,%3Csvg%20xmlns=%22http://www.w3.org/2000/svg%22/%3E';
const requests = (name) => performance.getEntriesByType('resource').filter((entry) => entry.name.includes(name));

describe('links', () => {
  it('are live only for the allowed schemes', () => {
    for (const url of [
      'https://a.test',
      'HTTP://a.test',
      'mailto:a@b.test',
      'tel:1',
      '/a',
      'a/b:c',
      '#a',
      '//a.test',
    ]) {
      expect(safeLink(url)).to.equal(url);
    }
    for (const url of [
      'javascript:a',
      ' JavaScript:a',
      'java\nscript:a',
      '\x01javascript:a',
      DOT,
      'blob:a',
      'file:///a',
      'http://',
    ]) {
      expect(safeLink(url), url).to.equal(undefined);
    }
  });

  it('and HTML stay inert at every prefix of a hostile answer', () => {
    const text =
      '[a](javascript:b) [a](jav&#x61;script:b) [a](java&#9;script:b) <vbscript:b> [a][k] [a](data:text/html,b)\n\n' +
      '[k]: javascript:b\n\n<script>b</script>\n\nc <img src=x onerror=b> <svg onload=b>\n\n<iframe src=x></iframe>';
    const container = eachPrefix(text, (shown) => expect(shown.querySelector(':not(div, p)')).to.equal(null));
    expect(container.textContent).to.include('<script>b</script>');
  });

  it('are never live with half a URL', () => {
    const url = 'https://a.test/b_(c)/d.html?e=1';
    const forms = [`[a](${url})`, `[a](<${url}> "b")`, `[${url}](${url})`, `<${url}>`, url, `**${url}**`];
    const places = [(link) => `See ${link} now`, (link) => `- # ${link}\n`, (link) => `|a|b|\n|-|-|\n| ${link} | c |`];
    const texts = forms.flatMap((form) => places.map((place) => place(form)));
    for (const text of [...texts, `[a]\n\n[a]: ${url}\n`, `[a]\n\n> [a]:\n> ${url}\n`, `[a\nb]\n\n[a\nb]: ${url}\n`]) {
      const container = eachPrefix(text, (shown, prefix) => {
        for (const link of shown.querySelectorAll('a')) expect(link.href, prefix).to.equal(url);
      });
      expect(container.querySelector('a').href).to.equal(url);
    }
  });

  it('open in a new tab only when they leave the site', () => {
    const links = [...render('[a](//a.test) [b](/b) [c](mailto:c@d.test)').querySelectorAll('a')];
    expect(links.map(({ target, rel }) => `${target} ${rel}`.trim())).to.eql(['_blank noopener noreferrer', '', '']);
  });
});

describe('images', () => {
  it('are requested only after a click, which does not follow a link around them', async () => {
    const url = `${location.origin}/blocked.png`;
    const made = mount();
    const text = `[![chart](${url}?1)](#away) ![b][k] <img src="${url}?3">\n\n[k]: ${url}?2\n`;
    const container = eachPrefix(text, (shown) => expect(shown.querySelector('img')).to.equal(null), made);
    const button = container.querySelector('button');
    expect(button.textContent).to.equal(`Load image (${location.host}): chart`);
    button.click();
    made.view.update(`${text}\nMore`, true);
    await until(() => requests('blocked.png').length);
    expect(requests('blocked.png').map(({ name }) => name)).to.eql([`${url}?1`]);
    expect(made.root.activeElement.alt).to.equal('chart');
    expect(location.hash).to.equal('');
  });

  it('load at once, and only by their whole URL, when allowed or inline', () => {
    const made = detached({ allowsImage: (url) => url.pathname.startsWith('/allowed') });
    const sources = [`${location.origin}/allowed/a.png`, DOT];
    const check = (shown) =>
      expect(sources).to.include.members([...shown.querySelectorAll('img')].map(({ src }) => src));
    const container = eachPrefix(`![a](/allowed/a.png) ![b](${DOT}) ![c](data:text/html,c)`, check, made);
    expect(container.querySelectorAll('img')).to.have.length(2);
    expect(container.textContent.trim()).to.equal('c');
    expect([DOT, 'data:text/html,image/png', '/data:image/png,'].map(isInlineImage)).to.eql([true, false, false]);
  });

  it('may be large inline data', () => {
    const url = `data:image/png;base64,${'Ab+/'.repeat(50_000)}`;
    expect(render(`Look. ![a chart](${url}) End.`).querySelector('img').src).to.equal(url);
  });
});

describe('costly input', () => {
  for (const marker of ['> ', '- ']) {
    it(`nested too deeply with "${marker}" shows as text, and is reported once`, () => {
      let reports = 0;
      const made = detached({ maxDepth: 4, onTooDeep: () => reports++ });
      const container = eachPrefix(`${marker.repeat(9)}deep`, () => {}, made);
      expect(container.textContent).to.equal(`${marker.repeat(4)}deep`);
      expect(reports).to.equal(1);
    });
  }

  const INPUTS = {
    quotes: '>'.repeat(50_000),
    emphasis: '*'.repeat(20_000) + 'a' + '*'.repeat(20_000),
    'open emphasis': '*a _b ~~c '.repeat(3000),
    brackets: '['.repeat(50_000),
    'open links': '[a]('.repeat(10_000),
    'backticks in a label': '[' + '`a` ``b`` '.repeat(200),
    'lazy lines in nested quotes': lines(50, (n) => `${'>'.repeat(50 - n)} a\nb`),
    'quotes that close one by one': lines(50, (n) => `${'> '.repeat(50 - n)}a`),
    'bullets on one line before a lazy line': `${'- '.repeat(16_000)}a\nb`,
    'lines in one item': '- a\n' + '  b\n'.repeat(20_000),
    spaces: `a${' '.repeat(100_000)}b`,
  };
  for (const [name, text] of Object.entries(INPUTS)) {
    it(`made of ${name} is shown to its end`, async () => {
      for (const done of [false, true]) {
        const container = render(`${text} z\n\nThe end`, done);
        await until(() => container.textContent.endsWith('The end'));
      }
    });
  }
});

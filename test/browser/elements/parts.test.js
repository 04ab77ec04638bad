import { expect } from 'chai';
import { formatUsage, humanize } from '../../../src/elements/cards/format.js';
import { labels } from '../../../src/elements/cards/labels.js';
import { toDelimited } from '../../../src/elements/cards/table.js';
import { inTreeOrder } from '../../../src/elements/cards/tree.js';
import { toText } from '../../../src/elements/cards/value.js';
import { bytesOf } from '../../../src/elements/common/files.js';
import { fill } from '../../../src/elements/common/labels.js';
import { languageOf, localeOf } from '../../../src/elements/common/language.js';
import { originsOf, toList } from '../../../src/elements/common/ui.js';

describe('the call tree', () => {
  const call = (id, parent) => ({ id, parent, type: 'tool' });
  const outline = (parts) => inTreeOrder(parts).map(([{ id }, depth]) => `${id}${depth}`);

  it('puts each call under its parent, whenever it arrived', () => {
    expect(outline([call('c', 'b'), call('a'), call('d'), call('b', 'a')])).to.eql(['a0', 'b1', 'c2', 'd0']);
  });

  it('shows calls whose parent is missing, themselves or in a cycle, once each', () => {
    const parts = [call('a', 'gone'), call('b', 'b'), call('c', 'd'), call('d', 'c')];
    expect(outline(parts)).to.eql(['a0', 'b0', 'c0', 'd1']);
  });

  it('keeps what needs the person at the top', () => {
    expect(outline([call('a'), { id: 'b', parent: 'a', type: 'approval' }])).to.eql(['a0', 'b0']);
  });

  it('takes a chain of any depth', () => {
    const parts = Array.from({ length: 50_000 }, (_, at) => call(`c${at}`, `c${at - 1}`));
    expect(inTreeOrder(parts).at(-1)[1]).to.equal(49_999);
  });
});

describe('CSV', () => {
  const cell = (text) => toDelimited({ headers: [], rows: [[text]] }, ',');

  it('keeps whatever starts like a formula as text, in headers too', () => {
    for (const text of ['=A1', '+1', '-1+1', '@x', ' =A1', '＝A1']) expect(cell(text)).to.equal(`'${text}`);
    expect(cell('\tx')).to.equal(`"'\tx"`);
    expect(toDelimited({ headers: ['=h'], rows: [['-1.5']] }, ',')).to.equal("'=h\r\n-1.5");
  });

  it('quotes every separator that a spreadsheet might split on', () => {
    for (const text of ['a,b', 'a;=b', 'a\tb', 'a\nb']) expect(cell(text)).to.equal(`"${text}"`);
  });
});

describe('values', () => {
  it('leaves out JSON past the depth limit, however deep', () => {
    let deep = 1;
    for (let level = 0; level < 100_000; level++) deep = [deep];
    expect(JSON.parse(toText(deep, 2))).to.eql([['…']]);
  });

  it('reads data: URLs in base64 and with escapes', () => {
    expect([...bytesOf('data:a/b;base64,AP8%3D')]).to.eql([0, 255]);
    expect([...bytesOf('data:,%FF,é%')]).to.eql([255, 44, 195, 169, 37]);
  });

  it('formats usage for the language, and survives a currency that is no code', () => {
    const ui = { labels, locale: 'de' };
    expect(formatUsage(ui, { totalTokens: 1200, cost: 0.5, currency: 'EUR' })).to.equal('1.200 tokens · 0,50\u00a0€');
    expect(formatUsage(ui, { cost: 0.0002, currency: 'credits' })).to.equal('0,0002');
  });

  it('makes names readable', () => {
    expect(['get_order', 'getOrder', 'Read PDF'].map(humanize)).to.eql(['Get order', 'Get order', 'Read PDF']);
  });

  it('fills labels with values as they are', () => {
    expect(fill('{name} {constructor}', { name: '$& {name}' })).to.equal('$& {name} {constructor}');
  });
});

describe('settings', () => {
  it('takes a list as an array, as JSON or as text', () => {
    for (const value of [['a', 'b'], '["a","b"]', ' a  b']) expect(toList(value, /\s/)).to.eql(['a', 'b']);
    expect(toList(null, /\s/)).to.eql([]);
  });

  it("never reads a bare host name as the page's own origin", () => {
    const origins = originsOf(['cdn.test', 'http://a.test:81/path', '/', 'http://']);
    expect(origins).to.eql(['https://cdn.test', 'http://a.test:81', location.origin]);
  });

  it('ignores a language that Intl would refuse', () => {
    const inLanguage = (lang) => localeOf(languageOf(Object.assign(document.createElement('p'), { lang })));
    expect(['de-ch', 'en_US', ''].map(inLanguage)).to.eql(['de-CH', undefined, undefined]);
  });
});

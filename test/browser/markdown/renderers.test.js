import { expect } from 'chai';
import { detached, eachPrefix, lines, render, until } from './support.js';

const figure = (source) => Object.assign(document.createElement('figure'), { textContent: source });

describe('a code renderer', () => {
  it('is called once, when its fence has closed, and its node stays', () => {
    const calls = [];
    const codeRenderers = { chart: (source) => (calls.push(source), figure(source)) };
    const fence = 'Before\n\n```chart\na\n\nb\n```';
    const nodes = new Set();
    const check = (container, prefix) => {
      expect(calls, prefix).to.eql(prefix.length < fence.length ? [] : ['a\n\nb']);
      if (calls.length) nodes.add(container.querySelector('figure'));
    };
    const container = eachPrefix(
      `${fence}\n\n${lines(100, (n) => `After ${n}.\n`)}`,
      check,
      detached({ codeRenderers }),
    );
    expect([...nodes].map((node) => container.contains(node))).to.eql([true]);
    expect(container.querySelector('pre')?.outerHTML).to.equal(undefined);
  });

  it('gets the whole of a long fence', () => {
    const source = lines(1000, (n) => `a${n} --> b`);
    const made = detached({ codeRenderers: { chart: figure } });
    expect(eachPrefix(`~~~chart\n${source}\n~~~`, () => {}, made, 211).textContent).to.equal(source);
  });

  it('draws a fence in a list, in any case of letters, and the same fence twice', () => {
    const text = '- a\n  ```Chart title\n  b\n  ```\n\n```chart\nb\n```';
    expect(render(text, true, { codeRenderers: { chart: figure } }).querySelectorAll('figure').length).to.equal(2);
  });

  it('gives a string as text', () => {
    const container = render('```chart\n<b>a</b>\n```', true, { codeRenderers: { chart: (source) => source } });
    expect(container.textContent).to.equal('<b>a</b>');
  });

  it('leaves the code block for undefined, another language and a fence that never closes', () => {
    const codeRenderers = { chart: figure, maybe: () => undefined };
    for (const text of ['```maybe\na\n```', '```constructor\na\n```', '```chart\na']) {
      expect(render(text, true, { codeRenderers }).querySelector('pre').textContent, text).to.equal('a');
    }
  });

  it('comes before the maths of a fence', () => {
    expect(render('```math\nx\n```', true, { codeRenderers: { math: figure } }).textContent).to.equal('x');
  });

  const FAULTS = { throws: () => JSON.parse('{'), 'gives a promise': async () => 'late' };
  for (const [name, chart] of Object.entries(FAULTS)) {
    it(`leaves the code block and is reported once when it ${name}`, async () => {
      const problems = [];
      const made = detached({ codeRenderers: { chart }, onRendererError: (problem) => problems.push(problem) });
      const container = eachPrefix('```chart\na\n```\n\nAfter', () => {}, made);
      await until(() => problems.length);
      expect(problems.map(({ code }) => code)).to.eql(['renderer']);
      expect(problems[0].message).to.contain('"chart"');
      expect(container.querySelector('pre').textContent).to.equal('a');
    });
  }
});

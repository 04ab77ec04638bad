import { expect } from 'chai';
import { detached, eachPrefix, lines, mount, render, until } from './support.js';

const fence = (language, code) => `\`\`\`${language}\n${code}\n\`\`\``;
const colours = (root) =>
  [...root.querySelectorAll('pre [class]')].map((span) => `${span.className} ${span.textContent}`);

async function highlighted(language, code) {
  const container = render(fence(language, code));
  await until(() => colours(container).length);
  return container;
}

describe('code blocks', () => {
  const SAMPLES = {
    'js jsx cjs cjsx mjs mjsx javascript': ['const a = 1;', 'md-kwd const'],
    'ts tsx cts ctsx mts mtsx typescript': ['let a: number;', 'md-class number'],
    'py Python python3': ['def a(): pass', 'md-func a'],
    'json jsonc json5 jsonl': ['{"a": 1}', 'md-num 1'],
    'bash sh shell zsh console': ['echo "$a"', 'md-var $a'],
    'c h cpp c++ cc hpp objc objective-c objectivec': ['return 0;', 'md-kwd return'],
    'rs rust': ['fn a() {}', 'md-kwd fn'],
    'yaml yml': ['a: 1', 'md-var a:'],
    'css scss less': ['a { color: red }', 'md-var color'],
    'html xml svg vue svelte': ['<a b="c"/>', 'md-str "c"'],
    'sql mysql postgresql postgres sqlite plsql tsql': ['SELECT 1', 'md-kwd SELECT'],
    'asm assembly nasm': ['mov eax, 1', 'md-kwd mov'],
    'diff patch': ['+ a', 'md-insert + a'],
    'docker dockerfile': ['RUN echo "a"', 'md-str "a"'],
    'go golang': ['func a() {}', 'md-kwd func'],
    'ini toml': ['[a]\nb = 1', 'md-section [a]'],
    'properties env dotenv': ['A=b', 'md-var A'],
    'java groovy gradle': ['class A {}', 'md-kwd class'],
    php: ['<?php echo $a; ?>', 'md-var $a'],
    'ruby rb': ['def a; end', 'md-kwd def'],
    swift: ['guard let a else { return }', 'md-kwd guard'],
    'powershell ps1 pwsh': ['Get-Item $a', 'md-var $a'],
    r: ['a <- function(b) NULL', 'md-bool NULL'],
    'kotlin kt kts': ['fun a() {}', 'md-kwd fun'],
    'cs csharp c#': ['using A;', 'md-kwd using'],
    dart: ['final a = 1;', 'md-kwd final'],
    scala: ['val a = 1', 'md-kwd val'],
    lua: ['local a = 1', 'md-kwd local'],
    'pl perl': ['my $a = 1;', 'md-kwd my'],
    'haskell hs': ['module A where', 'md-kwd where'],
    'elixir ex exs': ['defmodule A do', 'md-kwd defmodule'],
    'julia jl': ['function a() end', 'md-kwd function'],
    'matlab octave': ['if a, end', 'md-kwd end'],
    'graphql gql': ['query { a }', 'md-kwd query'],
    'terraform hcl tf': ['resource "a" "b" {}', 'md-kwd resource'],
    'vb vba vbnet': ['Dim a As String', 'md-type String'],
    'make makefile': ['# a', 'md-cmnt # a'],
    'latex tex': ['\\section{a}', 'md-kwd \\section'],
  };
  for (const [names, [code, colour]] of Object.entries(SAMPLES)) {
    it(`highlight ${names} without changing the text`, async () => {
      for (const language of names.split(' ')) {
        const container = await highlighted(language, code);
        expect(colours(container), language).to.include(colour);
        expect(container.querySelector('pre').textContent).to.equal(code);
      }
    });
  }

  it('colour the tags of JSX, and an expression in a string as code', async () => {
    const container = await highlighted('jsx', 'f(<b id="c" />, `d${e + 1}`)');
    expect(colours(container)).to.include.members(['md-kwd b', 'md-var id', 'md-str `d', 'md-num 1']);
    expect(colours(container).join()).not.to.include('e +');
  });

  it('look the same whichever other languages have loaded', async () => {
    await highlighted('css', 'a { color: red }');
    const container = await highlighted('js', 'const a = css`b { color: red }`');
    expect(colours(container)).not.to.include('md-var color');
  });

  it('stay plain in an unknown language', async () => {
    await highlighted('js', 'const a = 1;');
    for (const language of ['', 'text', 'constructor']) expect(colours(render(fence(language, 'const a')))).to.eql([]);
  });

  it('copy their current text, keep focus, and say so only if it worked', async () => {
    const copied = [];
    const { root, view } = mount({ copy: async (text) => copied.push(text) > 1 });
    view.update('```\na', false);
    const button = root.querySelector('button');
    button.focus();
    await button.onclick();
    expect(button.textContent).to.equal('Copy');
    view.update('```\na\n  b\n```', true);
    await button.onclick();
    expect(button.textContent).to.equal('Copied');
    expect(copied).to.eql(['a', 'a\n  b']);
    expect(root.activeElement).to.equal(button);
  });
});

describe('the cost of highlighting', () => {
  /** The lengths of the texts in which a grammar searches, once for each search. */
  function searchesOf(run) {
    const { exec } = RegExp.prototype;
    const lengths = [];
    RegExp.prototype.exec = function (text) {
      // highlight.js joins the rules of a grammar into one expression.
      if (this.multiline && this.global && this.source.includes(')|(')) lengths.push(text.length);
      return exec.call(this, text);
    };
    try {
      run();
    } finally {
      RegExp.prototype.exec = exec;
    }
    return lengths;
  }

  const PLACES = {
    'at the margin': (block) => block,
    'in a list': (block) => `- Run this:\n${block.replace(/^/gm, '  ')}`,
  };
  for (const [place, put] of Object.entries(PLACES)) {
    it(`grows linearly with a block that streams ${place}`, async () => {
      await highlighted('python', 'pass');
      const searches = (count) => {
        const text = put(
          fence(
            'python',
            lines(count, (n) => `total_${count} = add(${n}, "${place}")`),
          ),
        );
        let container;
        const lengths = searchesOf(() => (container = eachPrefix(text, () => {}, detached(), 100)));
        expect(container.querySelectorAll('.md-str')).to.have.length(count);
        expect(container.innerHTML).to.equal(render(text).innerHTML);
        expect(lengths.filter((length) => length > 2048)).to.eql([]);
        return lengths.length;
      };
      // Four times the code would take 16 times the searches at a quadratic cost.
      expect(searches(360)).to.be.within(360, 6 * searches(90));
    });
  }

  const SLOW = {
    'a long line': ['js', 'let a;'.repeat(200)],
    'a long run of spaces': ['js', `let${' '.repeat(100)}a`],
    'a row of generic types': ['cs', lines(2, () => 'int a<b> '.repeat(100))],
  };
  for (const [name, [language, code]] of Object.entries(SLOW)) {
    it(`is nothing for ${name}`, async () => {
      await highlighted(language, 'return 1;');
      expect(searchesOf(() => render(fence(language, code)))).to.eql([]);
      expect(render(fence(language, code)).querySelector('pre').textContent).to.equal(code);
    });
  }

  it('is no more than a search for each character of scripts within scripts', async () => {
    await highlighted('jsx', '(<a />)');
    const code = '(<script a>'.repeat(12) + '/>'.repeat(12);
    expect(searchesOf(() => render(fence('jsx', code))).length).to.be.within(1, code.length);
  });

  it('includes no deep elements for deeply nested code', async () => {
    const container = await highlighted(
      'js',
      lines(400, () => '`${'),
    );
    expect(container.querySelector('pre [class] *')).to.equal(null);
  });
});

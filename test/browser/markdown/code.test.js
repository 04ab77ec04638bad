import { expect } from 'chai';
import { lazy } from '../../../src/markdown/lazy.js';
import { mount, render, until } from './support.js';

describe('code blocks', () => {
  const SAMPLES = {
    js: 'const a = `b${1}`; // c',
    Python: 'def a(): pass',
    json: '{"a": 1}',
    sh: 'echo "$a"',
    'c++': 'return 0;',
    rust: 'fn a() {}',
    yml: 'a: 1',
    css: 'a { b: 1px }',
    html: '<input' + '  a'.repeat(60),
    sql: 'SELECT 1',
    asm: 'mov eax, 1',
    diff: '+ a',
    dockerfile: 'FROM a',
    go: 'func a() {}',
    ini: '; a',
    java: 'class A {}',
    toml: 'a = 1',
    typescript: 'let a: number;',
    xml: '<a b="c"/>',
    php: '<?php echo $a; ?>',
    ruby: 'def a; end',
    swift: 'guard let a else { return }',
    powershell: 'Get-Item $a',
    r: 'a <- function(b) NULL',
    kotlin: 'fun a() {}',
    csharp: 'using A;',
    dart: 'final a = 1;',
    scala: 'val a = 1',
    lua: 'local a = 1',
    perl: 'my $a = 1;',
    haskell: 'module A where',
    elixir: 'defmodule A do',
    julia: 'function a() end',
    matlab: 'if a, end',
    graphql: 'query { a }',
    terraform: 'resource "a" "b" {}',
    vba: 'Dim a As String',
    makefile: '# a',
    latex: '\\section{a}',
  };
  for (const [language, code] of Object.entries(SAMPLES)) {
    it(`highlight ${language} without changing the text`, async () => {
      const pre = render(`\`\`\`${language}\n${code}\n\`\`\``).querySelector('pre');
      await until(() => pre.querySelector('[class]'));
      expect(pre.textContent).to.equal(code);
    });
  }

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

describe('a lazy module', () => {
  it('is tried again after a failure, but not on every frame', async () => {
    const { now } = performance;
    let time = 0;
    let tries = 0;
    const get = lazy(async () => (++tries > 1 ? 'module' : Promise.reject(new Error('offline'))));
    performance.now = () => time;
    try {
      get(() => {});
      await new Promise((resolve) => setTimeout(resolve));
      get(() => {});
      expect(tries).to.equal(1);
      time = 60_000;
      await new Promise(get);
      expect(get(() => {})).to.equal('module');
    } finally {
      performance.now = now;
    }
  });
});

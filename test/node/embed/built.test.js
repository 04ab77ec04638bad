// The built package, as Node and the command line see it.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
const read = (...parts) => readFileSync(path.join(...parts), 'utf8');
const node = (cwd, ...words) => spawnSync(process.execPath, words, { cwd, encoding: 'utf8' });
const cli = (cwd, ...words) => node(cwd, path.join(ROOT, 'scripts/package/cli.js'), ...words);

function emptyFolder(t) {
  const folder = mkdtempSync(path.join(os.tmpdir(), 'agent-chat-init-'));
  t.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

for (const entry of ['agent-chat', 'agent-chat/client', 'agent-chat/react', 'agent-chat/vue', './dist/agent-chat.js']) {
  test(`${entry} imports in plain Node, silently, and lets it exit`, () => {
    const { status, stdout, stderr } = node(ROOT, '--input-type=module', '-e', `import '${entry}'`);
    assert.deepEqual({ status, stdout, stderr }, { status: 0, stdout: '', stderr: '' });
  });
}

test('every script has a source map that holds its sources', () => {
  const scripts = readdirSync(path.join(ROOT, 'dist'), { recursive: true }).filter((file) => file.endsWith('.js'));
  assert.ok(scripts.length > 2);
  for (const script of scripts) {
    assert.ok(read(ROOT, 'dist', script).includes(`sourceMappingURL=${path.basename(script)}.map`), script);
    const { sources, sourcesContent } = JSON.parse(read(ROOT, 'dist', `${script}.map`));
    assert.equal(sourcesContent.filter(Boolean).length, sources.length, script);
  }
});

test('the notices carry the licence of each bundled library', () => {
  const notices = read(ROOT, 'dist/THIRD-PARTY-NOTICES.txt');
  for (const library of [
    'lit-html',
    'marked',
    'idb-keyval',
    'eventsource-parser',
    'fast-json-patch',
    'workbox-window',
    'entities',
    'temml',
  ]) {
    assert.match(notices, new RegExp(`^${library} \\d.+\n\n[^]{0,400}?Copyright`, 'm'));
  }
});

test('init makes the folder, and copies the scripts and the notices alone', (t) => {
  const folder = emptyFolder(t);
  assert.equal(cli(folder, 'init', 'my site/public').status, 0);
  const built = readdirSync(path.join(ROOT, 'dist'));
  assert.deepEqual(
    readdirSync(path.join(folder, 'my site/public/agent-chat')),
    built.filter((name) => !['esm', 'types', 'custom-elements.json'].includes(name) && !name.endsWith('.map')),
  );
});

test('init leaves no script that points to a missing source map', (t) => {
  const folder = emptyFolder(t);
  cli(folder, 'init', '.');
  for (const name of readdirSync(path.join(folder, 'agent-chat'))) {
    assert.ok(!read(folder, 'agent-chat', name).includes('sourceMappingURL'), name);
  }
});

for (const words of [
  ['init', '.', '--source-maps'],
  ['init', '--source-maps', '.'],
]) {
  test(`"agent-chat ${words.join(' ')}" copies each script as it is, with its map`, (t) => {
    const folder = emptyFolder(t);
    assert.equal(cli(folder, ...words).status, 0);
    for (const name of readdirSync(path.join(ROOT, 'dist')).filter((file) => /\.js(\.map)?$/.test(file))) {
      assert.ok(read(folder, 'agent-chat', name) === read(ROOT, 'dist', name), name);
    }
  });
}

test("init again replaces the scripts, and keeps old chunks and the site's own files", (t) => {
  const folder = emptyFolder(t);
  const target = path.join(folder, 'agent-chat');
  cli(folder, 'init', '.');
  const kept = ['agent-chat-cards-00000000.js', 'mine.js'];
  for (const name of ['agent-chat.js', ...kept]) writeFileSync(path.join(target, name), 'old');

  assert.equal(cli(folder, 'init', '.').status, 0);
  const mapLine = '//# sourceMappingURL=agent-chat.js.map\n';
  assert.equal(read(target, 'agent-chat.js') + mapLine, read(ROOT, 'dist/agent-chat.js'));
  for (const name of kept) assert.equal(read(target, name), 'old');
});

for (const [words, complaint] of [
  [[], /Give a command.*Usage/s],
  [['innit', 'public'], /no command "innit".*Usage/s],
  [['init'], /Give one folder.*Usage/s],
  [['init', 'my', 'site'], /in quotes/],
  [['init', '--force', 'public'], /no option "--force"/],
  [['init', 'index.html'], /Cannot write to index.html.+Give a folder/],
]) {
  test(`"${['agent-chat', ...words].join(' ')}" says what is wrong and writes nothing`, (t) => {
    const folder = emptyFolder(t);
    writeFileSync(path.join(folder, 'index.html'), '');
    const { status, stderr } = cli(folder, ...words);
    assert.equal(status, 1);
    assert.match(stderr, complaint);
    assert.deepEqual(readdirSync(folder), ['index.html']);
  });
}

test('asking for help does not run the command', (t) => {
  const folder = emptyFolder(t);
  assert.match(cli(folder, 'init', 'public', '--help').stdout, /^Usage: agent-chat init <public folder>/);
  assert.ok(!existsSync(path.join(folder, 'public')));
});

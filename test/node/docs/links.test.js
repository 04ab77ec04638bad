// Every relative link and picture of the manual leads to a file, and every anchor to a heading of that file.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { marked } from 'marked';
import { PAGES, ROOT } from '../../support/snippets.js';

const INDEX = 'docs/README.md';
const read = (page) => readFileSync(path.join(ROOT, page), 'utf8');

function tokensIn(markdown, ...types) {
  const tokens = [];
  marked.walkTokens(marked.lexer(markdown), (token) => {
    if (types.includes(token.type)) tokens.push(token);
  });
  return tokens;
}

/** The anchors that GitHub gives a page's headings. It numbers those that repeat. */
function anchorsOf(page) {
  const counts = new Map();
  return tokensIn(read(page), 'heading').map(({ text }) => {
    const slug = text
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-');
    const earlier = counts.get(slug) ?? 0;
    counts.set(slug, earlier + 1);
    return earlier ? `${slug}-${earlier}` : slug;
  });
}

function linksOn(page, markdown = read(page)) {
  const relative = tokensIn(markdown, 'link', 'image').filter(({ href }) => !URL.canParse(href));
  return relative.map(({ href }) => {
    const [file, anchor] = href.split('#');
    return { href, anchor, target: file ? path.posix.join(path.posix.dirname(page), file) : page };
  });
}

function resolves({ target, anchor }) {
  if (!existsSync(path.join(ROOT, target))) return false;
  return !anchor || anchorsOf(target).includes(anchor);
}

const brokenAmong = (links) => links.filter((link) => !resolves(link)).map(({ href }) => href);

function unlinkedFrom(page, pages) {
  const targets = linksOn(page).map(({ target }) => target);
  return pages.filter((other) => other !== page && !targets.includes(other));
}

for (const page of [...PAGES, 'CONTRIBUTING.md']) {
  test(`the links of ${page} resolve`, () => assert.deepEqual(brokenAmong(linksOn(page)), []));
}

test('a missing file, picture or heading is found, also in a table', () => {
  const markdown = '[a](gone.md) ![b](gone.png) [c](#gone) [d](api.md#limits)\n\n| [e](api.md#gone) |\n|---|\n';
  assert.deepEqual(brokenAmong(linksOn(INDEX, markdown)), ['gone.md', 'gone.png', '#gone', 'api.md#gone']);
});

test('the index and the README lead to every page, and Protocols to every back end', () => {
  const inFolder = (folder) => PAGES.filter((page) => path.posix.dirname(page) === folder);
  assert.deepEqual(unlinkedFrom(INDEX, inFolder('docs')), []);
  assert.deepEqual(unlinkedFrom('README.md', inFolder('docs')), []);
  assert.deepEqual(unlinkedFrom('docs/protocols.md', inFolder('docs/back-ends')), []);
});

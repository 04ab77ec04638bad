// Whole answers in sixteen languages. A model wrote them, with the habits that models have.
import { expect } from 'chai';
import { detached, eachPrefix, mount, render } from './support.js';

const NAMES = `ar-react de-letter el-research en-calculus en-prices en-shell en-statistics es-ruby fa-geometry
  fr-chemistry he-docker hi-interest ja-travel ko-api pt-diagram ru-php th-recipe vi-algorithm zh-install zh-physics`;

/** Letters that are syntax: a link's target, an alert's marker, a tag, a task's box and the fence of a formula. */
const SYNTAX = /\]\(.*?\)|\[!\w+\]|<\/?(?:br|su[bp]|kbd|details|summary)>|- \[x\]|```math|^ *\d+[.)] /gm;

const lettersOf = (text) => text.replace(SYNTAX, '').replace(/[^\p{L}\p{N}~$]|~~/gu, '');

function shownText(container) {
  const copy = container.cloneNode(true);
  for (const added of copy.querySelectorAll('math, .md-title, .md-code button')) added.remove();
  return copy.textContent;
}

for (const name of NAMES.split(/\s+/)) {
  const text = await (await fetch(new URL(`answers/${name}.txt`, import.meta.url))).text();

  describe(`the answer ${name}`, () => {
    it('keeps every letter, digit, tilde and dollar', () => {
      // A number in the middle of a paragraph starts no list.
      const written = text.replace('\n31. ', ' 31 ');
      expect(lettersOf(shownText(render(text)).replace(/\n/g, ' '))).to.equal(lettersOf(written));
    });

    it('is the same when it comes a character at a time', () => {
      expect(eachPrefix(text, () => {}, detached()).innerHTML).to.equal(render(text).innerHTML);
    });

    it('has each formula typeset, and fits a phone', async () => {
      const { host, container, view } = mount();
      host.style.width = '320px';
      view.update(text, true);
      await new Promise(requestAnimationFrame);
      expect(container.querySelector('.md-math:not(:has(math))')?.textContent).to.equal(undefined);
      expect(container.scrollWidth).to.equal(320);
    });
  });
}

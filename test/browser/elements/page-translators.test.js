// What browsers' page translators do to text nodes, played on the element. Here, to translate is to write in capitals.
import { expect } from 'chai';
import { mountChat, mountRun, untilEql } from './support.js';

function font(text) {
  const outer = document.createElement('font');
  outer.appendChild(document.createElement('font')).append(text);
  return outer;
}

/** Each takes the text nodes of one element. */
const TRANSLATORS = {
  'replaces each text with elements': (texts) => {
    for (const text of texts) text.replaceWith(font(text.data.toUpperCase()));
  },
  "joins an element's texts in the first one's place": (texts) => {
    texts[0].before(font(texts.map(({ data }) => data.toUpperCase()).join('')));
    for (const text of texts) text.remove();
  },
  'replaces each text with another': (texts) => {
    for (const text of texts) text.replaceWith(text.data.toUpperCase());
  },
  'wraps each text': (texts) => {
    for (const text of texts) {
      const wrapper = document.createElement('font');
      text.replaceWith(wrapper);
      wrapper.append(text);
      text.data = text.data.toUpperCase();
    }
  },
};

const nextTask = () => new Promise((resolve) => setTimeout(resolve));

/** Translates every element that has text left to translate, with the spaces between its texts. */
async function translate(view, translator) {
  for (const element of view.all(':not(textarea, font, [translate=no], [translate=no] *)')) {
    const texts = [...element.childNodes].filter((node) => node instanceof Text && node.data);
    if (texts.some(({ data }) => /[a-z]/.test(data))) translator(texts);
  }
  await nextTask();
}

const textOf = (view, selector) => view.all(selector).map((node) => node.textContent.replace(/\s+/g, ' ').trim());
const delta = (text) => ({ type: 'text-delta', id: 't', delta: text });

for (const [name, translator] of Object.entries(TRANSLATORS)) {
  describe(`under a translator that ${name}`, () => {
    it('the version counter goes on changing, and the rest stays translated', async () => {
      const view = mountChat({ heading: 'Help' });
      const id = await view.element.send('First');
      (await view.request()).run.finish('One');
      await untilEql(() => view.element.status, 'idle');
      await view.element.edit(id, 'Second');
      await view.element.stop();
      await untilEql(() => textOf(view, '.switcher bdi'), ['2 of 2']);

      await translate(view, translator);
      expect(textOf(view, '.switcher bdi, .bubble')).to.eql(['SECOND', '2 OF 2']);
      await view.click('Previous version');
      await untilEql(() => textOf(view, '.switcher bdi, .bubble'), ['First', '1 of 2']);
      await translate(view, translator);
      await view.click('Next version');
      await untilEql(() => textOf(view, '.switcher bdi, .bubble'), ['Second', '2 of 2']);
      expect(textOf(view, 'h2')).to.eql(['HELP']);
    });

    it('every text follows a change of language', async () => {
      const chats = [];
      for (const isTranslated of [false, true]) {
        const { view, run } = await mountRun();
        await view.element.send('Queued behind it');
        await view.button('Withdraw');
        if (isTranslated) await translate(view, translator);
        view.element.locale = 'de';
        await untilEql(() => view.all('.root')[0].lang, 'de');
        await view.element.updateComplete;
        chats.push({ queued: textOf(view, '.queued'), heading: textOf(view, 'h2') });
        // The line that was translated goes, and no part of it stays.
        run.finish('One');
        await untilEql(() => textOf(view, '.queued'), []);
      }
      expect(chats[1]).to.eql(chats[0]);
    });

    it('an answer streams on, and can be translated when it is whole', async () => {
      const { view, run } = await mountRun();
      run.emit({ type: 'text-start', id: 't' }, delta('One **two** three '));
      await untilEql(() => textOf(view, '.md p'), ['One two three']);
      await translate(view, translator);
      expect(textOf(view, '.md p')[0]).to.match(/^ONE.*TWO/);
      run.emit(delta('four.\n\n```\nlet code\n```\n\nFive.'), { type: 'text-end', id: 't' }).finish();
      await untilEql(() => textOf(view, '.md p'), ['One two three four.', 'Five.']);
      await view.button('Regenerate');

      await translate(view, translator);
      view.element.heading = 'Changed';
      await untilEql(() => textOf(view, 'h2'), ['Changed']);
      expect(textOf(view, '.md pre, .md p:last-child')).to.eql(['let code', 'FIVE.']);
    });
  });
}

describe('when the visitor asks a translator for the original', () => {
  for (const [how, originalOf] of [
    ['the node that it took', (text) => text],
    ['a new node', (_, data) => new Text(data)],
  ]) {
    it(`and it brings back ${how}, the text shows once, and goes on changing`, async () => {
      const view = mountChat({ heading: 'Help' });
      const text = [...(await view.find('h2')).childNodes].find((node) => node instanceof Text && node.data === 'Help');
      const standIn = font('HILFE');
      text.replaceWith(standIn);
      await nextTask();
      expect(textOf(view, 'h2')).to.eql(['HILFE']);
      standIn.replaceWith(originalOf(text, 'Help'));
      await nextTask();
      expect(textOf(view, 'h2')).to.eql(['Help']);
      view.element.heading = 'Support';
      await untilEql(() => textOf(view, 'h2'), ['Support']);
    });
  }
});

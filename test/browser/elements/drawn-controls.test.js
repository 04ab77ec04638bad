import { expect } from 'chai';
import { toolCall } from '../../support/tool-call.js';
import { mountRun } from './support.js';

const BOX = [
  'borderTopWidth',
  'borderTopColor',
  'borderRadius',
  'backgroundColor',
  'paddingLeft',
  'minHeight',
  'color',
];

function lookOf(element) {
  const style = getComputedStyle(element);
  return Object.fromEntries(BOX.map((name) => [name, style[name]]));
}

function form(markup) {
  return Object.assign(document.createElement('form'), { innerHTML: markup });
}

const PLACES = {
  'a renderer': async (markup) => {
    const { view, run } = await mountRun({ renderers: { book: () => form(markup) } });
    run.emit(...toolCall('c1', 'book', {}, {})).finish();
    return view;
  },
  'a code renderer': async (markup) => {
    const { view, run } = await mountRun({ codeRenderers: { book: () => form(markup) } });
    run.finish('```book\nnow\n```');
    return view;
  },
};

for (const [place, draw] of Object.entries(PLACES)) {
  describe(`the plain controls of ${place}`, () => {
    it("look like the chat's own buttons", async () => {
      const failed = await mountRun();
      failed.run.emit({ type: 'error', errorText: 'Down' }).close();
      const own = lookOf(await failed.view.button('Retry'));
      const view = await draw('<button>Book</button><input type="submit"><button disabled>Full</button>');
      for (const selector of ['.answer form button', '.answer input']) {
        expect(lookOf(await view.find(selector))).to.eql(own);
      }
      expect(getComputedStyle(await view.find('.answer :disabled')).opacity).to.equal('0.5');
    });

    it("look like the chat's own fields", async () => {
      const view = await draw('<input><input type="email"><select><option>One</select><textarea></textarea>');
      const [own, ...others] = [...(await view.find('.answer form')).children].map(lookOf);
      for (const look of others) expect(look).to.eql(own);
    });

    it("keep the host's own style", async () => {
      const view = await draw('<button style="background: rgb(1, 2, 3)">Book</button>');
      expect(lookOf(await view.find('.answer form button')).backgroundColor).to.equal('rgb(1, 2, 3)');
    });
  });
}

// What the `locale` attribute shows. test/e2e/ui/locales.e2e.js has the cases that count requests or run axe.
import { expect } from 'chai';
import { until } from '../../support/until.js';
import { untilSpeaks } from './speech.js';
import { mountChat, mountRun, View } from './support.js';

describe('the locale', () => {
  const { warn, error } = console;
  afterEach(() => void Object.assign(console, { warn, error }));

  it('Traditional Chinese is not shown in Simplified', async () => {
    const view = mountChat();
    for (const [locale, labels, lang] of [
      ['zh-CN', 'zh', 'zh-CN'],
      ['zh-TW', 'en', 'en-TW'],
      ['zh-HK', 'en', 'en-HK'],
      ['zh-Hant', 'en', 'en-TW'],
      ['zh-Hans-HK', 'zh', 'zh-Hans-HK'],
    ]) {
      view.element.locale = locale;
      await untilSpeaks(view, labels, lang);
    }
  });

  it('an answer that is already shown changes its labels too', async () => {
    const { view, run } = await mountRun();
    run.finish('> [!TIP]\n> Read it.\n\n```\ncode\n```');
    await view.untilShown('Tip');
    await view.button('Regenerate');
    view.element.locale = 'es';
    await view.untilShown('Consejo');
    await view.button('Copiar', '.md-code');
  });

  it("the host's labels override those of the language", async () => {
    const view = mountChat({ locale: 'de' });
    view.element.labels = { send: 'Abschicken', greeting: undefined };
    await view.button('Abschicken');
    await untilSpeaks(view, 'de');
  });

  it('two elements keep their own languages', async () => {
    const first = mountChat({ locale: 'ja' });
    await untilSpeaks(first, 'ja');
    const { endpoint, protocol, worker } = first.element;
    const second = new View(Object.assign(document.createElement('agent-chat'), { endpoint, protocol, worker }));
    first.element.after(second.element);
    await untilSpeaks(second, 'en', null);
    await untilSpeaks(first, 'ja');
  });

  for (const locale of ['de DE', 'German']) {
    it(`the locale "${locale}" gives one error that names the remedy`, async () => {
      const warnings = [];
      console.warn = console.error = (text) => warnings.push(text);
      const view = mountChat({ locale });
      const message = `locale "${locale}" is not a language tag. Give one such as "de", or "auto".`;
      await until(() => view.errors[0]);
      await untilSpeaks(view, 'en', null);
      view.element.heading = 'Drawn again';
      await view.untilShown('Drawn again');
      expect(view.errors).to.eql([{ code: 'config', message }]);
      expect(warnings).to.eql([`agent-chat: ${message}`]);
    });
  }

  it('the browser picks fonts for the language, since Japanese and Chinese share characters', async () => {
    const view = mountChat({ locale: 'ja' });
    await untilSpeaks(view, 'ja');
    for (const part of ['textarea', '.greeting']) {
      expect(getComputedStyle(await view.find(part)).webkitLocale).to.equal('"ja"');
    }
  });
});

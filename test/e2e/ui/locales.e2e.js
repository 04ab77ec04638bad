// The `locale` attribute: what loads, what is shown, and what a screen reader is told.
import assert from 'node:assert/strict';
import { chunkPath, fetchedFiles, footprintOf, NO_FOOTPRINT } from '../embed/support.js';
import { test, untilEqual } from '../../support/e2e.js';
import { labelsOf } from '../../support/labels.js';
import { TAGS } from '../../support/languages.js';
import { askApproval, assertAccessible, openChat, openRun } from './support.js';

const requestsFor = (site, chunk) => site.requests.filter(({ path }) => path === chunkPath(chunk));
/** A tag for each request that the site had for a language. */
const fetchedLanguages = (site) => TAGS.flatMap((tag) => requestsFor(site, tag).map(() => tag));
const setLocale = (tab, locale) => tab.evaluate((chat, locale) => void (chat.locale = locale), locale);
const setPageLanguage = (tab, lang) => tab.page.evaluate((lang) => void (document.documentElement.lang = lang), lang);

/** Waits until the greeting is that of `labels`, and is marked up with `lang` and laid out in `direction`. */
function untilSpeaks(tab, labels, lang = labels, direction = 'ltr') {
  const read = () =>
    tab.chat.locator('.greeting').evaluate((greeting) => ({
      text: greeting.textContent,
      lang: greeting.closest('[lang]')?.lang ?? null,
      direction: getComputedStyle(greeting).direction,
    }));
  return untilEqual(read, { text: labelsOf[labels].greeting, lang, direction }, 'the greeting');
}

test('without a locale no language loads, whatever the page says', async (world) => {
  const { tab } = await openChat(world, { lang: 'de' });
  await untilSpeaks(tab, 'en', null);
  assert.deepEqual(fetchedLanguages(world.site), []);
});

test('a tag may have a region or an underscore, and taking it away brings English back', async (world) => {
  const { tab } = await openChat(world, { locale: 'de-AT' });
  await untilSpeaks(tab, 'de', 'de-AT');
  await setLocale(tab, 'PT_br');
  await untilSpeaks(tab, 'pt', 'pt-BR');
  await setLocale(tab, 'de');
  await untilSpeaks(tab, 'de');
  await setLocale(tab, undefined);
  await untilSpeaks(tab, 'en', null);
  assert.deepEqual(fetchedLanguages(world.site), ['de', 'pt']);
});

test('auto follows the lang of the page as it changes', async (world) => {
  const { tab } = await openChat(world, { locale: 'auto' });
  await untilSpeaks(tab, 'en');
  assert.deepEqual(fetchedLanguages(world.site), []);
  await setPageLanguage(tab, 'fr-CA');
  await untilSpeaks(tab, 'fr', 'fr-CA');
  await setPageLanguage(tab, 'ar');
  await untilSpeaks(tab, 'ar', 'ar', 'rtl');
  await setPageLanguage(tab, 'not a tag');
  await untilSpeaks(tab, 'en', null);
  assert.deepEqual(tab.details('error'), []);
});

test('auto follows the nearest lang, also after a move and inside a shadow root', async (world) => {
  const { tab } = await openChat(world, { locale: 'auto', launcher: true });
  const untilNamed = (tag) => tab.button(labelsOf[tag].open).waitFor();
  await tab.page.waitForLoadState('networkidle');
  await tab.evaluate(() => void (document.body.lang = 'it'));
  await untilNamed('it');
  await tab.evaluate((chat) => {
    const section = Object.assign(document.createElement('section'), { lang: 'nl' });
    document.body.appendChild(document.createElement('div')).attachShadow({ mode: 'open' }).append(section);
    section.append(chat);
  });
  await untilNamed('nl');
  await tab.evaluate((chat) => void (chat.parentElement.lang = 'ko'));
  await untilNamed('ko');
});

test('a closed launcher is named in the language, and does not load the chat', async (world) => {
  const { tab } = await openChat(world, { locale: 'de', launcher: true });
  await tab.button('Chat öffnen').waitFor();
  await tab.page.waitForLoadState('networkidle');
  const chatFiles = fetchedFiles(world.site).filter((file) => /widget|-sw/.test(file));
  assert.deepEqual([chatFiles, await footprintOf(tab)], [[], NO_FOOTPRINT]);
});

test('Arabic puts the launcher and its panel in the left corner', async (world) => {
  const { tab } = await openChat(world, { locale: 'ar', launcher: true });
  const launcher = tab.button(labelsOf.ar.open);
  assert.equal((await launcher.boundingBox()).x, 20);
  await launcher.click();
  await untilSpeaks(tab, 'ar', 'ar', 'rtl');
  await untilEqual(async () => (await tab.chat.getByRole('dialog').boundingBox()).x, 20, 'the edge of the panel');
});

test('a language without labels is marked up as English, until the host gives labels', async (world) => {
  const { tab } = await openChat(world, { locale: 'sv' });
  await untilSpeaks(tab, 'en', 'en-SE');
  await tab.evaluate((chat) => Object.assign(chat, { locale: 'he', labels: { send: undefined } }).updateComplete);
  await untilSpeaks(tab, 'en', 'en-IL', 'rtl');
  await tab.evaluate((chat) => void (chat.labels = { send: 'שליחה' }));
  await untilSpeaks(tab, 'en', 'he', 'rtl');
  assert.deepEqual([fetchedLanguages(world.site), tab.details('error')], [[], []]);
});

test('a language that does not load is reported, and the chat is English until it does', async (world) => {
  world.site.missing.add(chunkPath('de'));
  const { tab } = await openChat(world, { locale: 'de' });
  assert.equal((await tab.untilError()).code, 'http');
  await untilSpeaks(tab, 'en', 'en-DE');
  world.site.missing.clear();
  await tab.page.evaluate(() => dispatchEvent(new Event('online')));
  await untilSpeaks(tab, 'de');
});

test('a listener can answer a bad tag with a good one', async (world) => {
  const { tab } = await openChat(world, { launcher: true, locale: 'de' });
  await tab.button('Chat öffnen').waitFor();
  await tab.page.waitForLoadState('networkidle');
  await tab.evaluate((chat) => {
    chat.addEventListener('agent-chat-error', () => (chat.locale = 'fr'));
    chat.locale = '?';
  });
  await tab.button('Ouvrir le chat').waitFor();
});

for (const locale of ['ar', 'de', 'ja']) {
  const onPhone = { context: { viewport: { width: 320, height: 640 } } };
  test(`axe finds nothing in ${locale}`, onPhone, async (world) => {
    const labels = labelsOf[locale];
    const { tab, run } = await openRun(world, { locale, threads: true, attachments: true });
    askApproval(run);
    await tab.button(labels.approve).waitFor();
    await assertAccessible(tab, 'an approval');
    await tab.click(labels.conversations);
    await tab.click(labels.delete);
    await tab.untilShown(labels.confirmDelete);
    await assertAccessible(tab, 'the list');
  });
}

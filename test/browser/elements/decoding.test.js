// How the composer reads a file's bytes. test/e2e/ui/text-files.e2e.js has how each protocol sends the result.
import { expect } from 'chai';
import { inCodePage } from '../../support/code-pages.js';
import { PIXEL } from '../../support/pixel.js';
import { mountChat } from './support.js';

const EXCEL = 'application/vnd.ms-excel';

const fromLatin1 = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
const fromHex = (text) => Uint8Array.from(text.match(/../g), (pair) => parseInt(pair, 16));
const inUtf16 = (text) => new Uint8Array(Uint16Array.from(text, (character) => character.charCodeAt(0)).buffer);
const file = (name, type, ...content) => new File(content, name, { type });

const RUSSIAN = 'Имя;Город\nИван;Москва\n';
const POLISH = 'Imię;Miasto\nMałgorzata;Łódź\nPaweł;Wrocław\n';
const CZECH = 'Jméno;Město\nJiří;Třebíč\n';
const TURKISH = 'Ad;Şehir\nAyşe Yılmaz;Muğla\nGül;Çorum\n';
const JAPANESE = fromHex('96bc914f2c8fa495690a93fa967b2c938c8b9e0a');

function setLocale(locale) {
  for (const [name, value] of Object.entries({ language: locale, languages: [locale] })) {
    Object.defineProperty(navigator, name, { value, configurable: true });
  }
}

async function pick(view, ...files) {
  const input = await view.find('[type=file]');
  const transfer = new DataTransfer();
  for (const one of files) transfer.items.add(one);
  input.files = transfer.files;
  input.dispatchEvent(new Event('change'));
}

/** The files of the first message, as the server got them. */
async function received(view) {
  const { body } = await view.request();
  const parts = body.messages.at(-1).parts.filter(({ type }) => type === 'file');
  return parts.map(({ filename, mediaType, url }) => ({
    name: filename,
    type: mediaType,
    bytes: fromLatin1(atob(url.split(',')[1])),
  }));
}

/** Inkeep gets every file as a part of its own, with its type and its bytes. */
async function send(...files) {
  const view = mountChat({ protocol: 'inkeep', attachments: true });
  await pick(view, ...files);
  for (const { name } of files) await view.button(`Remove ${name}`);
  await view.click('Send');
  return received(view);
}

async function textsSent(...files) {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  return (await send(...files)).map(({ bytes }) => decoder.decode(bytes));
}

describe('reading a file', () => {
  beforeEach(() => setLocale('en-US'));

  it('other files keep their bytes, and get the type that those or their name show', async () => {
    const sheet = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
    const cases = [
      ['scan', '', '%PDF-1.4\r\n%text only\r\n', 'application/pdf'],
      ['dot.jpg', 'image/jpeg', atob(PIXEL), 'image/png'],
      ['book.xlsx', 'application/octet-stream', 'PK\x03\x04\x14\x00', sheet],
      ['letter.rtf', 'application/msword', "{\\rtf1\r\nCaf\\'e9}", 'application/rtf'],
      ['voice.m4a', 'audio/mp4', '\0\0\0\x18ftypM4A \0\0\0\0', 'audio/mp4'],
      ['unknown', '', '\0\x01\x02\xff', 'application/octet-stream'],
    ];
    const sent = await send(...cases.map(([name, claimed, content]) => file(name, claimed, fromLatin1(content))));
    expect(sent).to.eql(cases.map(([name, , content, type]) => ({ name, type, bytes: fromLatin1(content) })));
  });

  for (const [locale, text, bytes] of [
    ['ru-RU', RUSSIAN, inCodePage(RUSSIAN, 'windows-1251')],
    ['pl-PL', POLISH, inCodePage(POLISH, 'windows-1250')],
    ['cs-CZ', CZECH, inCodePage(CZECH, 'windows-1250')],
    ['tr-TR', TURKISH, inCodePage(TURKISH, 'windows-1254')],
    ['ja-JP', '名前,商品\n日本,東京\n', JAPANESE],
    ['zh-CN', '姓名,城市\n张三,北京\n', fromHex('d0d5c3fb2cb3c7cad00ad5c5c8fd2cb1b1bea90a')],
  ]) {
    it(`a browser in ${locale} reads its own code page, and Unicode`, async () => {
      setLocale(locale);
      const western = 'Café;Müller\n';
      const texts = await textsSent(file('own.csv', EXCEL, bytes), file('west.csv', EXCEL, western));
      expect(texts).to.eql([text, western]);
    });
  }

  it('a file in another code page is not misread in silence: its chip shows what the letters became', async () => {
    const view = mountChat({ attachments: true });
    for (const [misread, sample] of [
      [file('ru.csv', EXCEL, inCodePage(RUSSIAN, 'windows-1251')), 'Èìÿ;Ãîðîä'],
      [file('pl.csv', EXCEL, inCodePage(POLISH, 'windows-1250')), 'Imiê;Miasto'],
      [file('cs.csv', EXCEL, inCodePage(CZECH, 'windows-1250')), 'Jméno;Mìsto'],
      [file('tr.csv', EXCEL, inCodePage(TURKISH, 'windows-1254')), 'Ad;Þehir'],
      [file('mac.csv', EXCEL, inCodePage('Café;Müller\n', 'macintosh')), 'CafŽ;MŸller'],
      [file('dos.csv', EXCEL, fromLatin1('Caf\x82;Gr\x94\xe1e\n')), 'Caf‚;Gr”áe'],
      [file('mixed.txt', '', 'Café\n', fromLatin1('Café\n')), 'CafÃ©'],
      [file('far.csv', EXCEL, fromLatin1(`Id\n${'1;'.repeat(500)}\xc8`)), '…1;1;1;1;1;1;È'],
    ]) {
      await pick(view, misread);
      await view.button(`Remove ${misread.name}`);
      expect(view.all('.chips .reading').map(({ textContent }) => textContent)).to.eql([
        'Read as windows-1252',
        sample,
      ]);
      await view.click(`Remove ${misread.name}`);
    }
  });

  it('bytes that are not valid in the code page are refused', async () => {
    setLocale('ja-JP');
    const view = mountChat({ attachments: true });
    await pick(view, file('west.csv', EXCEL, fromLatin1('Café;Müller\n')));
    await view.untilShown('“west.csv” is in an unknown text encoding');
  });

  it('short texts in Windows-1252 are read, whatever their Western language', async () => {
    const texts = [
      'À l’été, où est née Héloïse ? « Déjà créée », n°5, 1ère sœur…',
      '„Grüße“ aus der HAUPTSTRAßE, 20 °C',
      '¿Qué pasó, señor Muñoz? ¡Nº 3!',
      'Conceição, maçã e informações',
      'Perché è così in città',
      'Tromsø, Århus, Hämeenlinna, päällä',
      'Sales (£m);Cost (€bn);½kg;10µg;1920×1080;±5%;Škoda™',
    ];
    const files = texts.map((text, at) => file(`${at}.txt`, '', inCodePage(text, 'windows-1252')));
    expect(await textsSent(...files)).to.eql(texts);
  });

  it('a short text with a NUL is not taken for UTF-16, and UTF-16 in another script is', async () => {
    const chinese = '姓名,城市\n张三,北京\n';
    const texts = await textsSent(file('a.csv', '', 'name,city\0,age'), file('b.csv', '', inUtf16(chinese)));
    expect(texts).to.eql(['name,city,age', chinese]);
  });

  it('a file that cannot be read as it is named is refused by name, with the cause', async () => {
    const view = mountChat({ attachments: true });
    const unknown = 'is in an unknown text encoding. Save it as UTF-8';
    const misnamed = 'is damaged, or is not the kind of file that its name says';
    for (const [refused, cause] of [
      [file('cut.txt', '', inUtf16('\ufeffCafé').subarray(0, -1)), unknown],
      [file('workbook.csv', 'text/csv', 'PK\x03\x04\x14\x00'), misnamed],
      [file('sign-in.pdf', 'application/pdf', '<html>Sign in</html>'), misnamed],
      [file('none.txt', 'text/plain', ''), 'is empty'],
      [file('blank.txt', 'text/plain', '\ufeff\r\n'), 'is empty'],
    ]) {
      await pick(view, refused);
      await view.untilShown(`“${refused.name}” ${cause}`);
      expect(view.all('.chips bdi')).to.have.length(0);
    }
    const field = await view.find('textarea');
    field.value = 'No files';
    field.dispatchEvent(new Event('input'));
    await view.click('Send');
    expect(await received(view)).to.eql([]);
  });
});

import assert from 'node:assert/strict';
import { test, until } from '../../support/e2e.js';
import { askApproval, downloaded, frames, openRun, PIXEL } from './support.js';

async function startImageHost({ listen }) {
  const paths = [];
  const { origin } = await listen((request, response) => {
    paths.push(request.url);
    response.writeHead(200, { 'content-type': 'image/png' }).end(Buffer.from(PIXEL, 'base64'));
  });
  return { origin, paths };
}

/** Streams text a character at a time, and calls `check` once each prefix is drawn. */
async function eachPrefix(tab, run, text, check) {
  for (const character of text) {
    run.say(character);
    const found = await tab.evaluate(async (chat, said) => {
      while (chat.messages[1]?.parts[0]?.text !== said) await new Promise(requestAnimationFrame);
      await chat.updateComplete;
      const answer = chat.shadowRoot.querySelector('[part=answer]');
      return {
        links: [...answer.querySelectorAll('a[href]')].map((link) => link.getAttribute('href')),
        tags: [...answer.querySelectorAll('*')].map((node) => node.localName),
        text: answer.textContent,
      };
    }, run.text);
    check(found);
  }
}

test('an image from another origin loads only on a click, or if the host allowed the origin', async (world) => {
  const { origin, paths } = await startImageHost(world);
  const { tab, run } = await openRun(world);
  const text = `![a](${origin}/inline) ![b][ref] <img src="${origin}/html">\n\n[ref]: ${origin}/reference\n\nEnd`;
  for (const piece of text.match(/.{1,9}/gs)) await frames(tab, run.say(piece) && 1);
  run.emit({ type: 'file', mediaType: 'image/png', url: `${origin}/file` });
  run.emit({ type: 'source-url', sourceId: 's', url: `${origin}/source` }).finish();
  const buttons = tab.chat.getByRole('button', { name: 'Load image' });
  await buttons.nth(2).waitFor();
  await tab.reload();
  await buttons.nth(2).click();
  await until(() => paths.length, 'the clicked image');
  assert.deepEqual(paths, ['/file']);

  await tab.evaluate((chat, origin) => (chat.imageOrigins = [origin]), origin);
  await until(() => paths.length >= 3, 'the allowed images');
  assert.deepEqual(paths.toSorted(), ['/file', '/inline', '/reference']);
});

test('at every prefix, HTML is text and only whole links of allowed schemes are live', async (world) => {
  const { tab, run } = await openRun(world);
  const text = '<script>a()</script>\n\n<b onclick=a()>x</b> [a](javascript:a()) [b](data:,x) [c](https://a.test/p) .';
  await eachPrefix(tab, run, text, ({ links, tags }) => {
    for (const link of links) assert.equal(link, 'https://a.test/p');
    for (const tag of tags) assert.match(tag, /^(div|p|span|a)$/);
  });
  await tab.untilShown('<script>a()</script>');
  assert.equal(await tab.chat.getByRole('link').count(), 1);
});

test('half-written Markdown shows no invented character, and ends as a restored answer looks', async (world) => {
  const { tab, run } = await openRun(world);
  const text = '# Hi\n\n**Bold** `code`\n\n- one\n- two\n\n|a|b|\n|-|-|\n|1|2|\n\nEnd';
  await eachPrefix(tab, run, text, ({ text: shown }) => {
    for (const character of shown.replace(/\s/g, '')) assert.ok(run.text.includes(character), shown);
  });
  run.finish();
  const markup = async () => {
    await tab.button('Regenerate').waitFor();
    return tab.chat.locator('.md').innerHTML();
  };
  const streamed = await markup();
  await tab.reload();
  assert.equal(await markup(), streamed);
});

test('files and sources link only to allowed schemes, and inline data is saved, never opened', async (world) => {
  const { tab, run } = await openRun(world);
  for (const url of ['javascript:a()', 'blob://store/key', ' JaVa\tScript:a()', 'https://a.test/safe']) {
    run.emit({ type: 'file', mediaType: 'image/png', url }, { type: 'source-url', sourceId: url, url, title: 'Page' });
  }
  run.emit({ type: 'file', mediaType: 'text/html', url: 'data:text/html,<p>caf%C3%A9 ü' }).finish();
  await tab.untilShown('Sources');
  const targets = await tab.chat.locator('[href], [src]').evaluateAll((all) => all.map((one) => one.href ?? one.src));
  assert.deepEqual(targets, ['https://a.test/safe', 'https://a.test/safe']);
  assert.equal(String((await downloaded(tab, tab.button('Download'))).bytes), '<p>café ü');
});

const strict = { headers: { 'content-security-policy': "default-src 'self'; require-trusted-types-for 'script'" } };

test(
  'the views that load on first use work under a strict content security policy',
  { site: strict },
  async (world) => {
    world.site.file(
      '/watch.js',
      'found = []; onsecuritypolicyviolation = (event) => found.push(`${event.violatedDirective} ${event.blockedURI} ${event.sourceFile}:${event.lineNumber}`)',
    );
    const attributes = { launcher: true, open: true, threads: true, attachments: true, operations: true };
    const { tab, run } = await openRun(world, attributes, { head: '<script src="/watch.js"></script>', icon: false });
    askApproval(run.emit({ type: 'data-rows', data: [{ a: 1 }] }));
    await downloaded(tab, tab.button('Download CSV'));
    await tab.chat
      .locator('[type=file]')
      .setInputFiles({ name: 'a.png', mimeType: 'image/png', buffer: Buffer.from(PIXEL, 'base64') });
    await tab.click('Add a reason');
    await tab.click('Conversations');
    await tab.click('Rename');
    assert.equal(await tab.chat.getByRole('dialog').evaluate((panel) => getComputedStyle(panel).position), 'fixed');
    assert.deepEqual(await tab.page.evaluate(() => window.found), []);
  },
);

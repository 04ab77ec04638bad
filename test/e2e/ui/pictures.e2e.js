import assert from 'node:assert/strict';
import { test, untilEqual } from '../../support/e2e.js';
import { attach, file, pick, received, waiting } from './files-support.js';
import { assertAccessible, openChat, openRun, PIXEL } from './support.js';

const LOCATION = 'GPS 52.3731N 4.8922E';

/** A picture whose left half is red. The right half is blue, or else transparent. Grain makes it as large as a photo. */
async function draw(tab, { width, height, type, isOpaque = true, hasGrain = false }) {
  const paint = ({ width, height, type, isOpaque, hasGrain }) => {
    const canvas = Object.assign(document.createElement('canvas'), { width, height });
    const context = canvas.getContext('2d');
    context.fillStyle = 'red';
    context.fillRect(0, 0, width / 2, height);
    context.fillStyle = isOpaque ? 'blue' : 'transparent';
    context.fillRect(width / 2, 0, width / 2, height);
    if (hasGrain) {
      const pixels = context.getImageData(0, 0, width, height);
      for (let at = 1; at < pixels.data.length; at += 4) pixels.data[at] = Math.random() * 60;
      context.putImageData(pixels, 0, 0);
    }
    return canvas.toDataURL(type, 0.98).split(',')[1];
  };
  return Buffer.from(await tab.page.evaluate(paint, { width, height, type, isOpaque, hasGrain }), 'base64');
}

/** A JPEG as a phone saves it when held upright: on its side, with Exif that says so and where it was taken. */
function fromPhone(jpeg) {
  const turnRight = Buffer.from('4d4d002a00000008' + '0001' + '011200030000000100060000' + '00000000', 'hex');
  const exif = Buffer.concat([Buffer.from('Exif\0\0'), turnRight, Buffer.from(LOCATION)]);
  return Buffer.concat([jpeg.subarray(0, 2), Buffer.from([0xff, 0xe1, 0, exif.length + 2]), exif, jpeg.subarray(2)]);
}

/** A picture's size, and the colours of its top right and bottom left corners. */
function look(tab, { buffer }) {
  return tab.page.evaluate(async (base64) => {
    const image = await createImageBitmap(await (await fetch(`data:;base64,${base64}`)).blob());
    const { width, height } = image;
    const context = new OffscreenCanvas(width, height).getContext('2d');
    context.drawImage(image, 0, 0);
    const colourAt = (x, y) => {
      const [red, , blue, alpha] = context.getImageData(x, y, 1, 1).data;
      return alpha ? (red > blue ? 'red' : 'blue') : 'clear';
    };
    return [width, height, colourAt(width - 1, 0), colourAt(0, height - 1)];
  }, buffer.toString('base64'));
}

test('a phone photo is scaled down, upright and without its location', async (world) => {
  const { agent, tab } = await openChat(world, { attachments: true, limits: { attachment: 4_000_000 } });
  const photo = fromPhone(await draw(tab, { width: 4032, height: 3024, type: 'image/jpeg', hasGrain: true }));
  assert.ok(photo.length > 6_000_000, `The photo has only ${photo.length} bytes`);
  await tab.composer.fill('What is this?');
  // Send is pressed while the photo is still being scaled.
  await tab.chat.locator('[type=file]').evaluate((input) => {
    input.addEventListener('change', () => input.getRootNode().querySelector('[aria-label=Send]').click());
  });
  await tab.chat.locator('[type=file]').setInputFiles(file('IMG_0001.JPG', 'image/jpeg', photo));
  const [sent] = await received(agent);
  assert.deepEqual([sent.name, sent.mimeType], ['IMG_0001.JPG', 'image/jpeg']);
  assert.deepEqual(await look(tab, sent), [1536, 2048, 'red', 'blue']);
  assert.ok(sent.buffer.length < 1_500_000, `${sent.buffer.length} bytes were sent`);
  assert.ok(!sent.buffer.includes(LOCATION) && !sent.buffer.includes('Exif'));
});

test('limits.image sets the size, and a picture within it changes only to lose its metadata', async (world) => {
  const { agent, tab } = await openChat(world, { attachments: true, limits: { image: 100 } });
  const plain = file('plain.jpg', 'image/jpeg', await draw(tab, { width: 100, height: 50, type: 'image/jpeg' }));
  await attach(
    tab,
    plain,
    file('small.jpg', 'image/jpeg', fromPhone(plain.buffer)),
    file('logo.png', 'image/png', await draw(tab, { width: 400, height: 200, type: 'image/png', isOpaque: false })),
    file('line.png', 'image/png', await draw(tab, { width: 1000, height: 1, type: 'image/png' })),
  );
  await tab.click('Send');
  const [kept, small, logo, line] = await received(agent);
  assert.deepEqual(kept, plain);
  assert.deepEqual(await look(tab, small), [50, 100, 'red', 'blue']);
  assert.ok(!small.buffer.includes(LOCATION));
  assert.deepEqual([logo.mimeType, await look(tab, logo)], ['image/png', [100, 50, 'clear', 'red']]);
  assert.deepEqual(await look(tab, line), [400, 1, 'blue', 'red']);
});

const HEIC = file('IMG_0002.HEIC', '', '\0\0\0\x18ftypheic\0\0\0\0mif1heic');

test('limits.image of 0 keeps originals, and so does send()', async (world) => {
  const { agent, tab } = await openChat(world, { attachments: true, limits: { image: 0 } });
  agent.onRun = (run) => run.finish('Seen.');
  const photo = file('a.jpg', 'image/jpeg', fromPhone(await draw(tab, { width: 3000, height: 8, type: 'image/jpeg' })));
  await attach(tab, photo, HEIC);
  await tab.click('Send');
  assert.deepEqual(await received(agent), [photo, { ...HEIC, mimeType: 'image/heic' }]);

  await tab.goto(world.site.page({ attributes: agent.attributes }));
  const send = (chat, bytes) => chat.send('', { files: [new File([new Uint8Array(bytes)], 'a.jpg')] });
  await tab.evaluate(send, [...photo.buffer]);
  assert.deepEqual(await received(agent, 1), [photo]);
});

test('a negative limits.image is refused, as is 0 for another limit', async ({ open }) => {
  for (const [name, value] of [
    ['image', -1],
    ['queue', 0],
  ]) {
    const tab = await open({ attributes: { endpoint: '/api/chat', limits: { [name]: value } } });
    assert.match((await tab.untilError()).message, new RegExp(`^limits.${name} is not valid`));
  }
});

test('a picture that models do not read is converted, or refused if the browser cannot open it', async (world) => {
  const { agent, tab } = await openChat(world, { attachments: true });
  const headers = '424d3a0000000000000036000000' + '28000000010000000100000001001800'.padEnd(80, '0');
  const bitmap = file('paint.bmp', 'image/bmp', Buffer.from(`${headers}0000ff00`, 'hex'));
  await pick(tab, bitmap, HEIC, file('cut.png', 'image/png', Buffer.from(PIXEL, 'base64').subarray(0, 20)));
  await tab.untilShown(/“IMG_0002.HEIC” is a picture that this browser cannot open. Save it as JPEG or PNG.*“cut.png”/);
  assert.deepEqual(await waiting(tab), ['paint.png']);
  await tab.click('Send');
  const [sent] = await received(agent);
  assert.deepEqual([sent.mimeType, await look(tab, sent)], ['image/png', [1, 1, 'red', 'red']]);
});

test('a message does not go without a file that is refused after Send was pressed', async (world) => {
  const { agent, tab } = await openChat(world, { attachments: true });
  await tab.composer.fill('See both');
  await tab.chat.locator('[type=file]').evaluate((input) => {
    input.addEventListener('change', () => input.getRootNode().querySelector('[aria-label=Send]').click());
  });
  await pick(tab, HEIC, file('a.txt', 'text/plain', 'Milk'));
  await tab.untilShown('“IMG_0002.HEIC” is a picture');
  await untilEqual(() => tab.composer.inputValue(), 'See both');
  assert.deepEqual(await waiting(tab), ['a.txt']);
  assert.equal(agent.count('send'), 0);
});

const enlarged = (tab, name) => tab.chat.locator('dialog[open]').getByRole('img', { name });

test('a picture in a message opens large, and Escape closes only the picture', async (world) => {
  const { tab } = await openChat(world, { attachments: true, launcher: true, open: true });
  await attach(tab, file('wide.png', 'image/png', await draw(tab, { width: 1600, height: 800, type: 'image/png' })));
  await tab.click('Send');
  await tab.click('Enlarge wide.png');
  const { width } = await enlarged(tab, 'wide.png').boundingBox();
  assert.ok(width > tab.page.viewportSize().width * 0.8, `It is ${width} px wide`);
  const ground = await tab.button('Close picture').evaluate((button) => getComputedStyle(button).backgroundColor);
  assert.notEqual(ground, 'rgba(0, 0, 0, 0)');
  await assertAccessible(tab, 'a large picture');
  await tab.page.keyboard.press('Escape');
  await enlarged(tab, 'wide.png').waitFor({ state: 'detached' });
  assert.equal(await tab.evaluate((chat) => chat.open), true);
  assert.equal(await tab.evaluate((chat) => chat.shadowRoot.activeElement?.alt), 'wide.png');
  await assertAccessible(tab, 'a picture in a message');
});

test('a picture in an answer opens by keyboard, stays open as the answer grows, and goes with clear()', async (world) => {
  const { tab, run } = await openRun(world);
  const url = `data:image/png;base64,${(await draw(tab, { width: 90, height: 60, type: 'image/png' })).toString('base64')}`;
  run.say(`[![Linked](${url})](/elsewhere) ![Chart](${url})\n\n`);
  await tab.button('Enlarge Chart').waitFor();
  await tab.chat.getByRole('link', { name: 'Linked' }).focus();
  await tab.page.keyboard.press('Tab');
  await tab.page.keyboard.press('Enter');
  await enlarged(tab, 'Chart').waitFor();
  await tab.untilAnswer(run.finish('More.').text, 'done');
  await tab.click('Close picture');
  await enlarged(tab, 'Chart').waitFor({ state: 'detached' });
  await tab.page.keyboard.press('Space');
  await enlarged(tab, 'Chart').waitFor();
  await tab.evaluate((chat) => chat.clear());
  await enlarged(tab, 'Chart').waitFor({ state: 'detached' });
  await tab.composer.click();
});

import assert from 'node:assert/strict';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { RunAgentInputSchema } from '@ag-ui/core/schemas';
import { createOpenAICompatible } from '@ai-sdk/openai-compatible';
import { convertToModelMessages, streamText } from 'ai';
import { inCodePage } from '../../support/code-pages.js';
import { test, until } from '../../support/e2e.js';
import { startModel } from '../../support/model-server.js';
import { readBody } from '../../support/server.js';
import { chunkPath, holdBack } from '../embed/support.js';
import { asSent, attach, bytesOfUrl, file, openRecorded, pick, received, waiting } from './files-support.js';
import { openChat, PIXEL } from './support.js';

const EXCEL = 'application/vnd.ms-excel';
const TABLE = 'Name;Price\nCafé “Zoë”;3,50 €\nGröße;12 m²\nSão Paulo – l’été;½\n';
const WINDOWS = TABLE.replaceAll('\n', '\r\n');

const SAVED = [
  file('clean.csv', 'text/csv', TABLE),
  file('utf8-mark.csv', EXCEL, `\ufeff${WINDOWS}`),
  file('ansi.csv', EXCEL, inCodePage(WINDOWS, 'windows-1252')),
  file('utf16le.csv', '', Buffer.from(`\ufeff${WINDOWS}`, 'utf16le')),
  file('utf16be.csv', 'application/octet-stream', Buffer.from(`\ufeff${TABLE}`, 'utf16le').swap16()),
  file('utf16le-bare.csv', 'text/comma-separated-values', Buffer.from(WINDOWS, 'utf16le')),
  file('utf16be-bare.csv', 'application/csv', Buffer.from(TABLE, 'utf16le').swap16()),
  file('MAC.CSV', 'text/plain', TABLE.replaceAll('\n', '\r')),
  file('doubled-return.csv', 'text/csv', TABLE.replaceAll('\n', '\r\r\n')),
  file('padded.csv', 'text/csv', TABLE.replace('Größe', 'Größe\0\0\0')),
  file('dos-ending.csv', 'text/csv', `${WINDOWS}\x1a`),
];

const framed = ({ name }) => `<file name="${name}">\n${TABLE}</file>`;
const textsIn = (content) => content.map(({ text }) => text);
const filePartsIn = ({ messages }) =>
  messages[0].parts.slice(1).map(({ filename, mediaType, url }) => file(filename, mediaType, bytesOfUrl(url)));
const AS_FILES = SAVED.map(({ name }) => file(name, 'text/csv', TABLE));
const AS_TEXTS = ['Sum it', ...SAVED.map(framed)];

const documentsIn = (body) =>
  RunAgentInputSchema.parse(body)
    .messages[0].content.slice(1)
    .map(({ source, metadata }) => file(metadata?.filename, source.mimeType, Buffer.from(source.value, 'base64')));

for (const [protocol, read, expected] of [
  ['ai-sdk', ({ messages }) => textsIn(messages[0].parts), [AS_TEXTS.join('\n\n')]],
  ['inkeep', filePartsIn, AS_FILES],
  ['ag-ui', (body) => RunAgentInputSchema.parse(body).messages[0].content, AS_TEXTS.join('\n\n')],
  ['openai', ({ messages }) => messages[0].content, AS_TEXTS.join('\n\n')],
  ['openai-responses', ({ input }) => input[0].content, AS_TEXTS.join('\n\n')],
  ['langgraph', ({ input }) => input.messages[0].content, AS_TEXTS.join('\n\n')],
  ['zeta-alpha', ({ conversation }) => conversation[0].content, AS_TEXTS.join('\n\n')],
]) {
  test(`${protocol}: a table arrives with its name and the same text, however it was saved`, async (world) => {
    const { tab, sent } = await openRecorded(world, protocol);
    await attach(tab, ...SAVED);
    await tab.send('Sum it');
    assert.deepEqual(read(await sent()), expected);
  });
}

test('ag-ui: a picture and a document go with their names', async (world) => {
  const { tab, sent } = await openRecorded(world, 'ag-ui');
  const files = [
    file('dot.png', 'image/png', Buffer.from(PIXEL, 'base64')),
    file('a.pdf', 'application/pdf', '%PDF-1.7'),
  ];
  await attach(tab, ...files);
  await tab.send('See');
  assert.deepEqual(documentsIn(await sent()), files);
});

test('openai: an earlier text file goes with the next message too', async (world) => {
  const bodies = [];
  world.site.mount('/api/', async (request, response) => {
    bodies.push(await readBody(request));
    const chunk = { choices: [{ index: 0, delta: { content: 'Seen.' }, finish_reason: 'stop' }] };
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.end(`data: ${JSON.stringify(chunk)}\n\ndata: [DONE]\n\n`);
  });
  const tab = await world.open({ attributes: { endpoint: '/api/chat', protocol: 'openai', attachments: true } });
  await attach(tab, SAVED[2]);
  await tab.click('Send');
  await tab.untilAnswer('Seen.', 'done');
  await tab.button('Download').waitFor();
  await tab.send('Again');
  const { messages } = await until(() => bodies[1], 'the second message');
  assert.equal(messages[0].content, framed(SAVED[2]));
});

test('openai: a text file goes beside a picture, and cannot close its own frame by its name', async (world) => {
  const { tab, sent } = await openRecorded(world, 'openai');
  await attach(tab, file('a"b.json', '', '{"a":1}'), file('dot.png', 'image/png', Buffer.from(PIXEL, 'base64')));
  await tab.click('Send');
  assert.deepEqual((await sent()).messages[0].content, [
    { type: 'text', text: '<file name="a\\"b.json">\n{"a":1}\n</file>' },
    { type: 'image_url', image_url: { url: `data:image/png;base64,${PIXEL}` } },
  ]);
});

test('the real AI SDK gives a model the text of files with a missing or wrong type', async (world, t) => {
  const model = await startModel();
  t.after(() => model.close());
  const provider = createOpenAICompatible({ name: 'test', baseURL: model.env.OPENAI_BASE_URL, apiKey: model.key });
  world.site.mount('/api/', async (request, response) => {
    if (request.method !== 'POST') return response.writeHead(204).end();
    const messages = await convertToModelMessages((await readBody(request)).messages);
    streamText({ model: provider('test'), messages, maxRetries: 0 }).pipeUIMessageStreamToResponse(response);
  });
  const tab = await world.open({ attributes: { endpoint: '/api/chat', protocol: 'ai-sdk', attachments: true } });
  const others = [
    file('data.json', 'application/json', TABLE),
    file('README', '', TABLE),
    file('main.ts', 'video/vnd.dlna.mpeg-tts', TABLE),
    file('config.yml', 'application/x-yaml', TABLE),
    file('export.xls', EXCEL, Buffer.from(`\ufeff${WINDOWS}`, 'utf16le')),
    file('logo.svg', 'image/svg+xml', TABLE),
  ];
  await attach(tab, ...SAVED, ...others);
  await tab.send('Sum it');
  const completion = await model.completion();
  assert.equal(completion.dialogue[0][1], [...AS_TEXTS, ...others.map(framed)].join('\n\n'));
  completion.finish('Done.');
  await tab.untilAnswer('Done.', 'done');
});

/** Sends files by script, and gives the error's message if there is one. */
function sendByScript(tab, files) {
  const listed = files.map(({ buffer, ...rest }) => ({ ...rest, bytes: [...buffer] }));
  return tab.evaluate((chat, listed) => {
    const files = listed.map(
      ({ name, mimeType, bytes }) => new File([new Uint8Array(bytes)], name, { type: mimeType }),
    );
    return chat.send('See', { files }).then(
      () => undefined,
      ({ code, message }) => `${code}: ${message}`,
    );
  }, listed);
}

test('send() treats text files as the composer does', async (world) => {
  const { agent, tab } = await openChat(world);
  assert.match(await sendByScript(tab, [file('none.txt', 'text/plain', '')]), /^config: "none.txt" is empty/);
  const cut = file('cut.csv', EXCEL, Buffer.from(`\ufeff${TABLE}`, 'utf16le').subarray(0, -1));
  assert.match(await sendByScript(tab, [cut]), /^config: "cut.csv".*encoding.*UTF-8/);
  assert.equal(await sendByScript(tab, SAVED), undefined);
  assert.deepEqual(await received(agent), asSent(AS_FILES));
});

test('send() says so if the code that reads files does not load, and works once it does', async (world) => {
  const { agent, tab } = await openChat(world);
  await tab.untilShown('How can I help?');
  await tab.page.route('**/agent-chat-*.js', (route) => route.abort());
  assert.match(await sendByScript(tab, [SAVED[0]]), /agent-chat-[\w-]+\.js is missing/);
  await tab.page.unrouteAll();
  assert.equal(await sendByScript(tab, [SAVED[0]]), undefined);
  assert.deepEqual(await received(agent), asSent([AS_FILES[0]]));
});

test('a file that never arrives can be given up, and is refused after limits.stall', async (world) => {
  const { tab } = await openChat(world, { attachments: true, limits: { stall: 3000 } });
  await tab.untilShown('How can I help?');
  await tab.page.evaluate(() => {
    File.prototype.arrayBuffer = function () {
      return this.name.startsWith('cloud') ? new Promise(() => {}) : Blob.prototype.arrayBuffer.call(this);
    };
  });
  await pick(tab, file('cloud-1.txt', '', 'One'), file('cloud-2.txt', '', 'Two'), file('here.txt', '', 'Three'));
  await tab.click('Stop reading cloud-2.txt');
  assert.equal((await tab.untilError()).message, '“cloud-1.txt” could not be read. Attach it again.');
  assert.deepEqual(await waiting(tab), ['here.txt']);
});

test('a dropped folder is refused by name, and the file beside it is taken', async (world, t) => {
  const root = await mkdtemp(path.join(os.tmpdir(), 'agent-chat-drop-'));
  t.after(() => rm(root, { recursive: true }));
  const files = [path.join(root, 'Invoices'), path.join(root, 'note.txt')];
  await mkdir(files[0]);
  await writeFile(files[1], 'Milk');
  const { agent, tab } = await openChat(world, { attachments: true });
  await tab.button('Attach files').waitFor();
  const { x, y } = await tab.composer.boundingBox();
  const session = await world.context.newCDPSession(tab.page);
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', { type, x, y, data: { items: [], files, dragOperationsMask: 1 } });
  }
  await tab.untilShown('“Invoices” is a folder. Attach the files that are in it.');
  await tab.button('Remove note.txt').waitFor();
  // What was attached no longer depends on the disk.
  await rm(files[1]);
  await tab.click('Send');
  assert.deepEqual(await received(agent), asSent([file('note.txt', 'text/plain', 'Milk')]));
});

test('a file that cannot be read is refused by name', async (world, t) => {
  const root = await mkdtemp(path.join(os.tmpdir(), 'agent-chat-gone-'));
  t.after(() => rm(root, { recursive: true }));
  const gone = path.join(root, 'gone.txt');
  await writeFile(gone, 'Milk');
  const { tab } = await openChat(world, { attachments: true }, { body: '<input id="outer" type="file">' });
  await tab.page.setInputFiles('#outer', gone);
  await tab.page.evaluate(() => window.outer.files[0].size);
  await rm(gone);
  await tab.chat.locator('[type=file]').evaluate((input) => {
    input.files = window.outer.files;
    input.dispatchEvent(new Event('change'));
  });
  await tab.untilShown('“gone.txt” could not be read.');
  assert.deepEqual(await waiting(tab), []);
});

test('text that grows past the attachment limit as UTF-8 is refused', async (world) => {
  const { tab } = await openChat(world, { attachments: true, limits: { attachment: 4 } });
  await tab.untilShown('How can I help?');
  await pick(tab, file('a.txt', 'text/plain', Buffer.from('Café', 'latin1')));
  await tab.untilTold('“a.txt” is too large', /"a.txt" is over the attachment limit/);
});

test('a conversation that starts with a file alone is named after it', async (world) => {
  const { agent, tab } = await openChat(world, { attachments: true, threads: true });
  await attach(tab, file('Q3 report.csv', 'text/csv', TABLE));
  await tab.click('Send');
  await agent.request('send');
  await tab.click('Conversations');
  await tab.chat.getByRole('list', { name: 'Conversations' }).getByText('Q3 report.csv').waitFor();
});

test('a file that is refused before the conversation has been read still says why afterwards', async (world) => {
  const release = await holdBack(world, chunkPath('page'));
  const agent = await world.startAgent('replay');
  const tab = await world.open();
  const url = world.site.page({ attributes: { ...agent.attributes, attachments: true, worker: 'off' } });
  await tab.page.goto(url, { waitUntil: 'domcontentloaded' });
  await pick(tab, file('none.txt', 'text/plain', ''));
  await tab.untilShown('“none.txt” is empty');
  release();
  await tab.untilShown('How can I help?');
  await tab.chat.locator('.notice', { hasText: '“none.txt” is empty' }).waitFor();
});

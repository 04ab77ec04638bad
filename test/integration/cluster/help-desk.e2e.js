// Runs the servers, the tag and the nginx directives of docs/help-desk.md as they stand.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { test, until } from '../../support/e2e.js';
import { startModel } from '../../support/model-server.js';
import { startProcess } from '../../support/processes.js';
import { ROOT, saveFiles, snippetsOf } from '../../support/snippets.js';
import { turn } from '../../support/steps.js';
import { startRedis } from './cluster.js';
import { startNginx } from './nginx.js';

const SNIPPETS = snippetsOf('docs/help-desk.md');
const blockThatStarts = (start) => SNIPPETS.find(({ code }) => code.startsWith(start)).code;
const DESK_TOKEN = 'test-token';
const AS_COLLEAGUE = { authorization: `Bearer ${DESK_TOKEN}` };
const ANA = { name: 'Ana' };

const visitor = (text) => ['user', 'done', text];
const said = (text) => ['assistant', 'done', text];
const HANDOFF = said('');

/** Saves the guide's files where their imports resolve. */
async function install(t) {
  mkdirSync(path.join(ROOT, '.cache'), { recursive: true });
  const folder = mkdtempSync(path.join(ROOT, '.cache/help-desk-'));
  saveFiles(SNIPPETS, folder);
  const model = await startModel();
  t.after(() => model.close());
  const shared = { PORT: '0', DESK_TOKEN, MODEL_URL: model.url, MODEL_KEY: model.key, MODEL_NAME: 'test-model' };
  async function start(file, env) {
    const ready = /Process (\d+) listens[^]*port: (\d+)\s/;
    const options = { ready, cwd: folder, env: { ...shared, NO_COLOR: '1', ...env } };
    const [, pid, port] = await startProcess(t, process.execPath, [path.join(folder, file)], options);
    return { port, origin: `http://127.0.0.1:${port}`, kill: () => process.kill(Number(pid), 'SIGKILL') };
  }
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  return { folder, model, start };
}

function ask(url, headers, body) {
  const post = body && { method: 'POST', body: JSON.stringify(body) };
  return fetch(url, { ...post, headers: { 'content-type': 'application/json', ...headers } });
}

/** The colleague's tool, on the only conversation. */
async function colleagueAt(origin) {
  const [key, ...others] = await (await ask(`${origin}/api/desk`, AS_COLLEAGUE)).json();
  assert.deepEqual(others, []);
  const url = `${origin}/api/desk/${key}`;
  const post = async (event) => assert.equal((await ask(url, AS_COLLEAGUE, event)).status, 204);
  return {
    url,
    post,
    say: (text) => post({ type: 'message', id: text, text, author: ANA }),
    read: async () => (await (await ask(url, AS_COLLEAGUE)).json()).flatMap(({ text }) => text ?? []),
  };
}

/** Opens the guide's tag, has the agent answer once, and has Ana take over. */
async function takeOver({ site, open, context }, origin, model) {
  site.page({ path: '/', attributes: null, body: blockThatStarts('<agent-chat') });
  await context.addCookies([{ name: 'session', value: 'owner', url: origin, httpOnly: true }]);
  const tab = await open(origin);
  const sent = context.waitForEvent('request', (request) => request.method() === 'POST');
  await tab.send('Help');
  const submission = (await sent).postDataJSON();
  (await model.completion()).finish('One moment.');
  await tab.untilTranscript(turn('Help', 'One moment.'));
  const colleague = await colleagueAt(origin);
  await colleague.post({ type: 'handoff', to: ANA });
  await colleague.say('One');
  const transcript = [...turn('Help', 'One moment.'), HANDOFF, said('One')];
  await tab.untilTranscript(transcript);
  return { tab, colleague, transcript, submission };
}

/** Goes on from a server's death, during which Ana said 'Two'. */
async function finishAndHandBack({ tab, colleague, transcript }, model) {
  await tab.untilTranscript([...transcript, said('Two')]);
  await tab.send('Order 7');
  await tab.send('It is late');
  transcript.push(said('Two'), visitor('Order 7'), visitor('It is late'));
  await tab.untilTranscript(transcript);
  await colleague.say('Three');
  await colleague.say('Three');
  await colleague.post({ type: 'handoff', to: null });
  transcript.push(said('Three'), HANDOFF);
  await tab.untilTranscript(transcript);

  await tab.send('Thanks');
  const completion = await model.completion(1);
  completion.finish('Gladly.');
  await tab.untilTranscript([...transcript, ...turn('Thanks', 'Gladly.')]);
  assert.equal(model.completions.length, 2);
  assert.match(
    JSON.stringify(completion.dialogue),
    /Help.*Ana: One.*Ana: Two.*Order 7.*It is late.*Ana: Three.*Thanks/,
  );
  const exchange = ['Help', 'One moment.', 'One', 'Two', 'Order 7', 'It is late', 'Three', 'Thanks', 'Gladly.'];
  assert.deepEqual(await colleague.read(), exchange);
}

async function assertGuarded(origin, { colleague, submission }, model) {
  const live = `${origin}/api/chat/${submission.id}/live`;
  const send = `${origin}/api/chat`;
  const [owner, stranger] = [{ cookie: 'session=owner' }, { cookie: 'session=stranger' }];
  const before = await colleague.read();
  for (const [status, ...request] of [
    [401, live, {}],
    [401, send, {}, submission],
    [404, live, stranger],
    [401, colleague.url, owner],
    [401, colleague.url, { authorization: 'Bearer wrong' }, { type: 'handoff', to: ANA }],
    [400, colleague.url, AS_COLLEAGUE, { type: 'message', text: 'No id' }],
    [400, live, { ...owner, 'last-event-id': 'first' }],
    [400, send, owner, { id: submission.id, messages: [] }],
    [413, send, owner, { id: 'x'.repeat(1_000_000) }],
    [415, send, { ...owner, 'content-type': 'text/plain' }, submission],
  ]) {
    assert.equal((await ask(...request)).status, status, JSON.stringify(request).slice(0, 300));
  }

  const messages = [{ id: 'other', role: 'user', parts: [{ type: 'text', text: 'Mine now' }] }];
  const reply = ask(send, stranger, { id: submission.id, messages });
  (await model.completion(2)).finish('Hello, stranger.');
  await (await reply).text();
  assert.deepEqual(await colleague.read(), before);
}

test('a handoff goes on behind nginx when the replica that holds the stream is killed', async (world, t) => {
  const { folder, model, start } = await install(t);
  const env = { REDIS_URL: await startRedis(t, folder) };
  const replicas = await Promise.all([start('streaming.mjs', env), start('streaming.mjs', env)]);
  const origin = await startNginx(
    t,
    `add_header X-Replica $upstream_addr always;
    ${blockThatStarts('location')}
    location / { proxy_pass ${world.site.origin}; }`,
    blockThatStarts('upstream').replace(/:808([01])/g, (_, index) => `:${replicas[index].port}`),
  );
  const streams = [];
  world.context.on('response', (response) => response.url().endsWith('/live') && streams.push(response));
  const holderOf = (stream) => replicas.find(({ port }) => stream.headers()['x-replica'].endsWith(`:${port}`));

  const chat = await takeOver(world, origin, model);
  const holder = holderOf(streams[0]);
  const survivor = replicas.find((replica) => replica !== holder);
  const atSurvivor = await colleagueAt(survivor.origin);
  await atSurvivor.post({ type: 'typing', author: ANA });
  await chat.tab.untilShown('Ana is typing');
  holder.kill();
  await atSurvivor.say('Two');

  await finishAndHandBack(chat, model);
  assert.deepEqual(streams.map(holderOf), [holder, survivor]);
  assert.deepEqual(chat.tab.details('error'), []);
  await assertGuarded(survivor.origin, chat, model);
});

test('a handoff works by polling, and goes on after the server is killed and started again', async (world, t) => {
  const { folder, model, start } = await install(t);
  const env = { DESK_FOLDER: path.join(folder, 'conversations') };
  const server = await start('polling.mjs', env);
  const origin = await startNginx(
    t,
    `location /api/ { proxy_pass ${server.origin}; }
    location / { proxy_pass ${world.site.origin}; }`,
  );
  const polls = [];
  world.context.on('requestfinished', (request) => request.url().endsWith('/live') && polls.push(request));

  const chat = await takeOver(world, origin, model);
  await until(() => polls.length > 1, 'a second poll to end');
  assert.deepEqual(chat.tab.details('error'), []);
  server.kill();
  await start('polling.mjs', { ...env, PORT: server.port });
  await chat.colleague.say('Two');

  await finishAndHandBack(chat, model);
  await assertGuarded(server.origin, chat, model);
});

test("a reader gets to a handoff with the page's own server and commands", async ({ open }, t) => {
  const { folder, model, start } = await install(t);
  cpSync(path.join(ROOT, 'dist'), path.join(folder, 'public/agent-chat'), { recursive: true });
  const script = '<!doctype html><script src="/agent-chat/agent-chat.js"></script>';
  writeFileSync(path.join(folder, 'public/index.html'), script + blockThatStarts('<agent-chat'));
  const { origin, port } = await start('polling.mjs');
  writeFileSync(path.join(folder, '.env'), `PORT=${port}\nDESK_TOKEN=${DESK_TOKEN}\n`);

  const tab = await open(origin);
  await tab.send('Help');
  (await model.completion()).finish('One moment.');
  await tab.untilAnswer('One moment.', 'done');
  execFileSync('sh', ['-c', blockThatStarts('. ./.env')], { cwd: folder });
  await tab.untilTranscript([...turn('Help', 'One moment.'), HANDOFF, said('How can I help?')]);
});

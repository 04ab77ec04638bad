// Every kind of request against every kind of reply. The server gives that reply each time, and it does not deduplicate.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, FakeWorld, page, reply, signInRedirect, sse } from './fakes.js';
import { lostConnection } from './scene.js';

const KINDS = ['send', 'resume', 'history', 'cancel', 'decision', 'artifact'];

const endless = (status, type) => new FakeStream({ status, headers: { 'content-type': type } }).write('{"message":');

/**
 * For each kind: how often it is asked (1, or N for more than once), and then the code of the last error that the host
 * hears, or else `ok`, or what the chat shows for as long as it lasts.
 */
// prettier-ignore
const TABLE = [
  //                                            send             resume           history          cancel           decision         artifact
  ['400',               () => reply(400),       '1 http',        '1 interrupted', '1 http',        '1 http',        '1 http',        '1 failed'],
  ['401',               () => reply(401),       '1 unauthorized', '1 unauthorized', '1 unauthorized', '1 unauthorized', '1 unauthorized', '1 failed'],
  ['403',               () => reply(403),       '1 unauthorized', '1 unauthorized', '1 unauthorized', '1 unauthorized', '1 unauthorized', '1 failed'],
  ['404',               () => reply(404),       '1 http',        '1 interrupted', '1 ok',          '1 ok',          '1 http',        '1 failed'],
  ['405',               () => reply(405),       '1 http',        '1 interrupted', '1 ok',          '1 ok',          '1 http',        '1 failed'],
  ['408',               () => reply(408),       'N http',        'N http',        'N http',        'N http',        'N http',        'N failed'],
  ['409',               () => reply(409),       '1 http',        '1 interrupted', '1 ok',          '1 ok',          '1 http',        '1 failed'],
  ['413',               () => page(413),        '1 http',        '1 interrupted', '1 http',        '1 http',        '1 http',        '1 failed'],
  ['418',               () => reply(418),       '1 http',        '1 interrupted', '1 http',        '1 http',        '1 http',        '1 failed'],
  ['429',               () => reply(429),       'N http',        'N http',        'N http',        'N http',        'N http',        'N failed'],
  ['500',               () => reply(500),       '1 http',        'N http',        'N http',        'N http',        '1 http',        'N failed'],
  ['502',               () => page(502),        '1 interrupted', 'N http',        'N http',        'N http',        '1 http',        'N failed'],
  ['503 as JSON',       () => reply(503),       'N http',        'N http',        'N http',        'N http',        'N http',        'N failed'],
  ['503 as a page',     () => page(503),        '1 interrupted', 'N http',        'N http',        'N http',        '1 http',        'N failed'],
  ['503 with Retry-After', () => page(503, { headers: { 'retry-after': '1' } }),
                                                'N http',        'N http',        'N http',        'N http',        'N http',        'N failed'],
  ['504',               () => page(504),        '1 interrupted', 'N http',        'N http',        'N http',        '1 http',        'N failed'],
  ['524',               () => page(524),        '1 interrupted', 'N http',        'N http',        'N http',        '1 http',        'N failed'],
  ['a page',            () => page(),           '1 not-a-stream', '1 unauthorized', '1 unauthorized', '1 ok',       '1 not-a-stream', '1 failed'],
  ['a redirect to a page', () => page(200, { redirected: true }),
                                                '1 unauthorized', '1 unauthorized', '1 unauthorized', '1 unauthorized', '1 unauthorized', '1 failed'],
  ['a redirect to another origin', signInRedirect,
                                                '1 unauthorized', '1 unauthorized', '1 unauthorized', '1 unauthorized', '1 unauthorized', '1 failed'],
  ['a broken connection', lostConnection,       '1 interrupted', 'N http',        'N http',        'N interrupted', '1 interrupted', 'N failed'],
  ['silence',           () => new Promise(() => {}),
                                                '1 stalled',     'N stalled',     'N http',        'N interrupted', '1 interrupted', 'N failed'],
  ['JSON that never ends', () => endless(200, 'application/json'),
                                                '1 not-a-stream', 'N interrupted', 'N http',       '1 ok',          '1 ok',          'N failed'],
  ['an error that never ends', () => endless(403, 'application/json'),
                                                '1 unauthorized', '1 unauthorized', '1 unauthorized', '1 unauthorized', '1 unauthorized', '1 failed'],
];

const protocol = {
  name: 'plain',
  resumes: 'cursor',
  send: () => ({ url: '/send', body: {} }),
  resume: () => ({ url: '/resume' }),
  cancel: () => ({ url: '/cancel', body: {} }),
  respond: () => ({ url: '/decision', body: {} }),
  history: ({ conversationId }) => (conversationId === 'theirs' ? { url: '/history' } : undefined),
  readHistory: () => ({ turns: [] }),
  lookup: () => ({
    url: '/artifact',
    read() {},
    failed: (error, out) => out.put({ id: 'file', type: 'artifact', status: 'error', error }),
  }),
  decode({ data }, out) {
    if (data.text) out.text(data.text);
    if (data.asks) out.put({ id: 'ask', type: 'approval', name: 'pay', status: 'pending' });
    if (data.artifact) out.lookup('artifact', 'file');
    if (data.ends) out.end();
  },
};

/** What leads to each kind of request: the reply to the message, and what the person does next. */
const OPENINGS = {
  resume: [() => new FakeStream().send({ text: 'One' }, { id: 1 }).drop()],
  cancel: [() => new FakeStream().send({ text: 'One' }), (chat) => chat.stop()],
  decision: [() => new FakeStream().send({ asks: true }), (chat) => chat.approve('ask')],
  artifact: [() => sse([{ artifact: true }, { ends: true }])],
};

async function play(kind, answer) {
  const [opening, act] = OPENINGS[kind] ?? [];
  let asked = 0;
  const world = new FakeWorld((request) => {
    // A sign-in proxy stands before the whole server.
    if (request.method === 'HEAD') return answer === signInRedirect ? answer(request) : reply(405);
    assert.equal(request.cache, 'no-store');
    if (request.path === `/${kind}`) return (asked++, answer(request));
    if (request.path === '/send') return opening();
    // Only the reply under test has an ending, so this stream keeps a waiting run alive.
    return kind === 'decision' ? new FakeStream() : reply(404);
  });
  world.protocols.push(protocol);
  const tab = await world.openPage({ protocol: 'plain', conversationId: kind === 'history' ? 'theirs' : undefined });
  if (kind !== 'history') await tab.send('Question');
  await world.clock.advance(100);
  if (act) await world.during(act(tab.chat));
  await world.settle(900_000);

  const hasFailedArtifact = tab.messages[1]?.parts.some(({ status }) => status === 'error');
  const phase = kind === 'decision' ? undefined : tab.view?.head.phase;
  const ending = hasFailedArtifact ? 'failed' : (tab.problems.at(-1)?.code ?? phase ?? 'ok');
  if (hasFailedArtifact) assert.equal(tab.problems.length, 1, 'The host hears of it');
  return `${asked > 1 ? 'N' : asked} ${ending}`;
}

for (const [name, answer, ...expected] of TABLE) {
  test(`each kind of request that gets ${name}`, async () => {
    const endings = {};
    for (const kind of KINDS) endings[kind] = await play(kind, answer);
    assert.deepEqual(endings, Object.fromEntries(KINDS.map((kind, at) => [kind, expected[at]])));
  });
}

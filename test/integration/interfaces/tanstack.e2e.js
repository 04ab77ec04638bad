// TanStack AI's client, against its own server code in front of a model that the test drives.
import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import {
  chat,
  chatParamsFromRequestBody,
  memoryStream,
  mergeAgentTools,
  resumeServerSentEventsResponse,
  toolDefinition,
  toServerSentEventsResponse,
} from '@tanstack/ai';
import { openaiCompatibleText } from '@tanstack/ai-openai/compatible';
import { test, until, untilEqual } from '../../support/e2e.js';
import { startModel } from '../../support/model-server.js';
import { readBody } from '../../support/server.js';
import { serveApp, serveRoute, warningsOf } from './support.js';

const inputSchema = { type: 'object', properties: {} };

/** With `isResumable`, the server keeps its runs. Each request is noted as `{ method, body, headers, response }`. */
async function start({ site, open }, t, { isResumable = false } = {}) {
  const model = await startModel();
  t.after(() => model.close());
  const adapter = openaiCompatibleText('model', { baseURL: model.url, apiKey: model.key });
  const refund = toolDefinition({ name: 'refund', description: 'Pays back', inputSchema, needsApproval: true });
  const requests = [];

  async function answer(request, body) {
    if (request.method === 'GET') return resumeServerSentEventsResponse({ adapter: memoryStream(request) });
    const { tools, messages, threadId, runId, parentRunId, resume } = await chatParamsFromRequestBody(body);
    const all = mergeAgentTools([refund.server(() => 'paid')], tools);
    const stream = chat({ adapter, tools: all, messages, threadId, runId, parentRunId, resume, debug: false });
    return toServerSentEventsResponse(stream, isResumable ? { durability: { adapter: memoryStream(request) } } : {});
  }

  site.mount('/api/chat', async (request, response) => {
    const { method, headers, url } = request;
    const body = await readBody(request);
    requests.push({ method, body, headers, response });
    const reply = await answer(new Request(site.origin + url, { method, headers }), body);
    response.writeHead(reply.status, Object.fromEntries(reply.headers));
    Readable.fromWeb(reply.body).pipe(response);
  });
  const urlOf = await serveApp(site, 'tanstack.js');
  return { model, requests, another: async (settings) => appIn(await open(urlOf(settings))) };
}

function lineOf({ parts }) {
  return parts.map((part) => (part.type === 'text' ? part.content : `[${part.type} ${part.state}]`)).join('');
}

function appIn(tab) {
  const { page } = tab;
  const lines = async () => (await page.evaluate(() => window.chat.getMessages())).map(lineOf);
  const isLoading = () => page.evaluate(() => window.chat.getIsLoading());
  return {
    tab,
    page,
    lines,
    send: (text) => page.evaluate((text) => void window.chat.sendMessage(text), text),
    diary: async () => (await page.evaluate(() => window.diary())).flat(),
    until: (state, last) =>
      untilEqual(async () => [(await isLoading()) ? 'loading' : 'ready', (await lines()).at(-1)], [state, last]),
    untilAsked: () => until(() => page.evaluate(() => window.chat.getInterrupts().length), 'the approval'),
  };
}

function call({ stream }, name) {
  const calls = [{ index: 0, id: `call-${name}`, type: 'function', function: { name, arguments: '{}' } }];
  stream.send({ data: { choices: [{ index: 0, delta: { tool_calls: calls } }] } });
  stream.send({ data: { choices: [{ index: 0, delta: {}, finish_reason: 'tool_calls' }] } });
  stream.send({ data: '[DONE]' });
  stream.close();
}

/** A tool of the page, and then one that needs approval. `reload` is called at each stage. */
async function converse(app, { model, requests }, reload) {
  const [first, firstRequest] = [model.completions.length, requests.length];
  await app.send('Where am I?');
  const locating = (await model.completion(first)).say('One, ');
  await app.until('loading', 'One, ');
  await reload();
  await app.until('loading', 'One, ');
  call(locating.say('two.'), 'locate');
  const located = (await model.completion(first + 1)).say('In ');
  await app.until('loading', 'In ');
  await reload();
  located.finish('Oslo.');
  await app.until('ready', 'In Oslo.');
  await reload();
  await app.until('ready', 'In Oslo.');

  await app.send('Refund');
  call(await model.completion(first + 2), 'refund');
  await app.untilAsked();
  await reload();
  await app.untilAsked();
  await app.page.evaluate(() => void window.chat.getInterrupts()[0].resolveInterrupt(true));
  const paid = await model.completion(first + 3);
  await reload();
  paid.finish('Paid.');
  await app.until('ready', 'Paid.');
  await reload();
  await app.until('ready', 'Paid.');
  return {
    lines: await app.lines(),
    diary: await app.diary(),
    told: model.completions.slice(first).map(({ body }) => body.messages),
    requests: requests.slice(firstRequest).map(({ method, body, headers }) => {
      return [method, Object.keys(body), body.messages.length, headers['x-run-id'] === body.runId];
    }),
  };
}

test('TanStack AI: reloads change no request, message, tool or callback', async (world, t) => {
  const scene = await start(world, t);
  const expected = await converse(await scene.another({ isDefault: true, id: 'plain' }), scene, () => {});
  const app = await scene.another();
  assert.deepEqual(await converse(app, scene, () => app.tab.reload()), expected);
  assert.equal(expected.diary.filter((name) => name === 'locate').length, 1);
  assert.deepEqual(warningsOf(app.tab), []);
});

test('TanStack AI: an answer outlives an unmount and a cut, shows in a second tab, and Stop stops it', async (world, t) => {
  const { model, requests, another } = await start(world, t, { isResumable: true });
  const app = await another();
  await app.send('Count');
  const counting = (await model.completion(0)).say('One, ');
  await app.until('loading', 'One, ');
  await app.page.evaluate(() => (window.unmount(), window.mount()));
  const second = await another();
  requests[0].response.destroy();
  counting.say('two, ');
  for (const tab of [app, second]) await tab.until('loading', 'One, two, ');
  counting.finish('three.');
  for (const tab of [app, second]) await tab.until('ready', 'One, two, three.');
  assert.deepEqual(await app.diary(), ['onFinish']);

  await app.send('Again');
  (await model.completion(1)).say('Four');
  await app.tab.reload();
  await app.until('loading', 'Four');
  await app.page.evaluate(() => window.chat.stop());
  await until(() => requests[2].response.destroyed, 'the stream to be closed');
  await app.tab.reload();
  await app.until('ready', 'Four');
  assert.deepEqual(await app.lines(), ['Count', 'One, two, three.', 'Again', 'Four']);
  assert.deepEqual(
    requests.map(({ method }) => method),
    ['POST', 'GET', 'POST'],
  );

  await app.page.evaluate(() => window.connection.clear());
  assert.doesNotMatch(JSON.stringify(await app.tab.dumpStorage()), /Count|Four/);
});

test("TanStack AI: a refusal is the client's own error, once", async ({ site, open }) => {
  const route = serveRoute(site);
  const app = appIn(await open((await serveApp(site, 'tanstack.js'))()));
  await app.send('Hello');
  (await route.post()).refuse(429, 'Not now');
  await untilEqual(app.diary, ['onError', 'HTTP error! status: 429 Too Many Requests']);
  await app.tab.reload();
  await app.until('ready', 'Hello');
  assert.deepEqual([(await app.diary()).length, route.posts.length], [2, 1]);
});

test("TanStack AI: a resume gets a fresh token, but not the next user's", async ({ site, open }) => {
  const route = serveRoute(site, { canResume: true });
  const transport = { user: 'ada', headers: { authorization: 'ada-1' } };
  const app = appIn(await open((await serveApp(site, 'tanstack.js'))({ transport })));
  await app.send('Hello');
  let stream = await route.post();
  const resumeAs = async (user, authorization) => {
    const next = route.others.length;
    stream.send({ type: 'RUN_STARTED', threadId: 'support', runId: 'run' });
    await until(async () => JSON.stringify(await app.tab.dumpStorage()).includes('RUN_STARTED'), 'the first event');
    await app.page.evaluate((values) => Object.assign(window.options, values), { user, headers: { authorization } });
    await app.tab.killWorker();
    stream = await route.other(next);
    return stream.headers.authorization;
  };
  assert.deepEqual([await resumeAs('ada', 'ada-2'), await resumeAs('bo', 'bo-1')], ['ada-2', 'ada-1']);
});

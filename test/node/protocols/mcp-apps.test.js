import assert from 'node:assert/strict';
import { test } from 'node:test';
import { RunAgentInputSchema } from '@ag-ui/core/schemas';
import { toAppResource } from '../../../src/client/apps/resource.js';
import { DEFAULT_LIMITS } from '../../../src/model/config.js';
import { callOf, requestOf } from '../../../src/protocols/apps.js';
import { APP_USED } from '../../../src/sandbox/messages.js';
import { policyOf, unusableSources } from '../../../src/sandbox/policy.js';
import { Bridge } from '../../../src/elements/apps/bridge.js';
import { Allowance, toMessage } from '../../../src/elements/apps/limits.js';
import { appCall, URI } from '../../support/apps.js';
import { Decoding, plain, protocolNamed } from '../../support/decode.js';

const started = () => new Decoding('ag-ui').feed({ type: 'RUN_STARTED', threadId: 'c1', runId: 'r1' });
const call = (toolCallId, input) => [
  { type: 'TOOL_CALL_START', toolCallId, toolCallName: 'show' },
  { type: 'TOOL_CALL_ARGS', toolCallId, delta: JSON.stringify(input) },
  { type: 'TOOL_CALL_END', toolCallId },
];
const result = (toolCallId) => ({ type: 'TOOL_CALL_RESULT', messageId: `${toolCallId}-r`, toolCallId, content: 'ok' });
const activity = (messageId, toolInput) => ({
  type: 'ACTIVITY_SNAPSHOT',
  messageId,
  activityType: 'mcp-apps',
  content: { resourceUri: URI, toolInput, result: { content: [] }, serverHash: 'h' },
});

test("an AI SDK call keeps its app's link, which does not go back to the server", () => {
  const turn = new Decoding('ai-sdk').feed({ type: 'start' }, ...appCall());
  assert.deepEqual(turn.part('call-1').app, { kind: 'metadata', uri: URI });
  const { body } = protocolNamed('ai-sdk').send(new Decoding('ai-sdk', { id: 'm2' }).context({ history: [turn] }));
  assert.doesNotMatch(JSON.stringify(body), /"kind"/);
});

test('each activity goes to the call whose result it follows, also where two calls are alike', () => {
  const turn = started().feed(...call('a', {}), ...call('b', {}), ...call('c', { other: 1 }), result('c'));
  turn.feed(result('a'), activity('1', {}), result('b'), activity('2', {}), activity('1', {}));
  assert.deepEqual(
    turn.all('tool').map(({ app }) => app?.partId),
    ['activity:1', 'activity:2', undefined],
  );
  assert.deepEqual(turn.shape, ['tool', 'tool', 'tool']);
});

test('an activity that has no call opens its app itself', () => {
  const turn = started().feed(activity('1', {}));
  assert.deepEqual(turn.pick('activity:1', 'app', 'internal'), [
    { kind: 'activity', uri: URI, partId: 'activity:1' },
    undefined,
  ]);
});

test('only the event ui-resource links a resource to its call', () => {
  const custom = (name, toolCallId) => ({ type: 'CUSTOM', name, value: { toolCallId, resource: { uri: URI } } });
  const turn = started().feed(...call('a', {}), ...call('b', {}));
  turn.feed(custom('ui-resource', 'a'), custom('other', 'b'), custom('ui-resource', 'unknown'));
  assert.deepEqual(
    turn.all('tool').map(({ app }) => app && turn.part(app.partId).name),
    ['ui-resource', undefined],
  );
});

test("a call's state and output become what MCP has", () => {
  const of = (fields) => plain(callOf({ part: { type: 'tool', ...fields }, link: { kind: 'metadata' }, event: {} }));
  const text = (text) => [{ type: 'text', text }];
  assert.deepEqual(of({ status: 'running' }), {});
  assert.deepEqual(of({ status: 'running', input: { a: 1 } }), { input: { a: 1 } });
  assert.deepEqual(of({ status: 'done', output: 'Hi' }).result, { content: text('Hi') });
  assert.deepEqual(of({ status: 'done', output: { a: 1 } }).result, {
    content: text('{"a":1}'),
    structuredContent: { a: 1 },
  });
  assert.deepEqual(of({ status: 'error', error: 'No' }).result, { content: text('No'), isError: true });
});

test("a proxied request is a valid run outside the conversation's thread, with the host's body", () => {
  const opening = { link: { kind: 'activity' }, event: { serverHash: 'h', serverId: 's' } };
  const config = { endpoint: 'https://host.test/run', body: { forwardedProps: { shop: 7 } } };
  const { body, read } = requestOf(opening, { config, conversationId: 'c1' }, 'resources/read', { uri: URI });
  assert.notEqual(RunAgentInputSchema.parse(body).threadId, 'c1');
  assert.deepEqual(body.forwardedProps, {
    shop: 7,
    __proxiedMCPRequest: { serverHash: 'h', serverId: 's', method: 'resources/read', params: { uri: URI } },
  });
  assert.throws(() => read([{ type: 'RUN_FINISHED', result: { error: 'Unknown server' } }]), /Unknown server/);
  assert.throws(() => read([{ type: 'RUN_ERROR', message: 'Down' }]), /Down/);
  assert.throws(() => read([{ type: 'RUN_STARTED' }]), /no result/);
});

test('a resource is read from text or base64, and only if it is the HTML that was asked for', () => {
  const read = (fields) => toAppResource({ contents: [{ uri: URI, mimeType: 'text/html', ...fields }] }, URI).html;
  assert.equal(read({ blob: Buffer.from('<p>Größe').toString('base64') }), '<p>Größe');
  for (const fields of [{}, { blob: '%' }, { text: 'a', uri: 'ui://other' }, { text: 'a', mimeType: 'text/plain' }]) {
    assert.throws(() => read(fields), /gave no HTML/);
  }
});

test('each declared list feeds its own directives, and nothing else is allowed', () => {
  const csp = {
    connectDomains: ['wss://live.test:8443'],
    resourceDomains: ['https://*.cdn.test'],
    frameDomains: ['https://video.test/embed/'],
    baseUriDomains: ['base.test'],
  };
  assert.deepEqual(policyOf(csp).split('; '), [
    "default-src 'none'",
    "script-src 'unsafe-inline' https://*.cdn.test",
    "style-src 'unsafe-inline' https://*.cdn.test",
    'img-src data: https://*.cdn.test',
    'media-src data: https://*.cdn.test',
    'font-src https://*.cdn.test',
    'connect-src wss://live.test:8443',
    'frame-src https://video.test/embed/',
    'base-uri base.test',
    "form-action 'none'",
  ]);
});

test('an entry that is no host widens nothing', () => {
  const entries = [
    '*',
    'https:',
    'https://*',
    '*.test',
    "'unsafe-eval'",
    'a.test *',
    'a.test;img-src *',
    'a.test\n',
    7,
  ];
  assert.equal(policyOf({ resourceDomains: entries }), policyOf(undefined));
  assert.deepEqual(unusableSources({ resourceDomains: entries }), entries);
});

test('a message that is small when posted and vast when written out is refused', () => {
  let doubled = [];
  for (let level = 0; level < 60; level++) doubled = [doubled, doubled];
  assert.throws(() => toMessage(doubled, DEFAULT_LIMITS), /limits\.message/);
  assert.throws(() => toMessage([[[1]]], { ...DEFAULT_LIMITS, depth: 2 }), /limits\.depth/);
});

test('one use of an app allows one message or link', async () => {
  const acts = [];
  let answered;
  const bridge = new Bridge({
    allowance: new Allowance(),
    view: { send: async (text) => acts.push(text) },
    openLink: (url) => acts.push(url),
    post: () => answered(),
    report() {},
  });
  const ask = (method, params) =>
    new Promise((resolve) => ((answered = resolve), bridge.receive({ id: 1, method, params })));
  const say = (text) => ask('ui/message', { content: [{ type: 'text', text }] });
  const open = (url) => ask('ui/open-link', { url });
  bridge.receive({ method: APP_USED });
  await say('First');
  await say('Second');
  await open('https://one.test/');
  bridge.receive({ method: APP_USED });
  await open('https://two.test/');
  await say('Third');
  assert.deepEqual(acts, ['First', 'https://two.test/']);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Decoding, plain, protocolNamed, withFields } from '../../support/decode.js';

const zeta = protocolNamed('zeta-alpha');
const STREAM = 'https://host.test/chat/stream';
const stateless = { endpoint: `${STREAM}?tenant=t`, body: { agent_identifier: 'bot' } };
const stateful = { ...stateless, body: { agent_identifier: 'bot', stateful: true } };

const run = (...frames) => new Decoding('zeta-alpha').feed(...frames);
const message = (content_parts, more, id = 'z1:0') =>
  withFields({ event: 'new_message', id }, { sender: 'bot', content: '', evidences: null, content_parts, ...more });
const text = (text) => ({ type: 'text', text, tool: null });
const tool = (id, status, more) => ({
  type: 'tool',
  tool: { tool_call_id: id, name: 'find', params: null, status, ...more },
});
const status = (reason) => withFields({ event: 'stream_status' }, { reason });

test('each frame replaces the last, and only its growth is written', () => {
  const answer = run(message(null, { content: 'One' }), message([text('One')]));
  answer.changes.length = 0;
  answer.feed(message([text('One two')], { content: 'two' }));
  assert.deepEqual([answer.text, answer.changes.map(({ value }) => value)], ['One two', [' two']]);
});

test('parallel tools keep their places and their display text', () => {
  const done = tool('a', 'completed', { display_text: 'Found 2', response: { n: 2 } });
  const answer = run(message([tool('a', 'running'), tool('b', 'error', { display_text: null }), done]));
  assert.deepEqual(answer.parts, [
    { id: 'a', type: 'tool', name: 'find', label: 'Found 2', status: 'done', output: { n: 2 } },
    { id: 'b', type: 'tool', name: 'find', status: 'error' },
  ]);
});

test('both table formats give the same rows, whatever the headers are called', () => {
  const headers = ['__proto__', 'constructor'];
  const tables = [
    { format: 'row', headers, rows: [{ constructor: 'b', ['__proto__']: 'a' }, { ['__proto__']: 'c' }], columns: null },
    { format: 'columnar', headers: null, rows: null, columns: { ['__proto__']: ['a', 'c'], constructor: ['b'] } },
  ];
  for (const table of tables) {
    const [part] = run(message([{ type: 'table', table }])).parts;
    assert.deepEqual(
      [part.headers, part.rows],
      [
        headers,
        [
          ['a', 'b'],
          ['c', ''],
        ],
      ],
    );
  }
});

test('reasoning, context, images, mid-turn messages and evidences each have a part', () => {
  const items = [
    { type: 'context', context: { tag_context: { tag_ids: ['1'] }, filter_context: null } },
    { type: 'image', image: { image_uri: 'data:image/png;base64,QQ==' } },
    { type: 'user_message', text: 'Also this' },
    text('So [1]'),
  ];
  const evidences = [{ document_hit_url: 'https://docs.test/7', text_extract: 'Because', anchor_text: '[1]' }];
  const answer = run(message(items, { reasoning_summary: 'Hm', evidences }));
  assert.deepEqual(answer.shape, ['reasoning', 'context', 'file', 'note', 'text', 'source']);
  assert.deepEqual(answer.parts[1].data, { tag_context: { tag_ids: ['1'] } });
  assert.deepEqual(answer.pick(answer.parts[5].id, 'url', 'excerpt', 'anchor'), [
    'https://docs.test/7',
    'Because',
    '[1]',
  ]);
});

test('a stateless send has the whole conversation, and a stateful one only the new message', () => {
  const history = [run(message([tool('a', 'running'), text('Hi')]))];
  const data = { document_context: { document_ids: ['d'] } };
  const next = new Decoding('zeta-alpha', { text: 'More', parts: [{ type: 'context', data }] });
  const latest = {
    sender: 'user',
    content: 'More',
    content_parts: [
      { type: 'text', text: 'More' },
      { type: 'context', context: data },
    ],
  };
  const { conversation } = plain(zeta.send(next.context({ ...stateless, history })).body);
  assert.deepEqual(
    conversation.map(({ content }) => content),
    ['Hello', 'Hi', 'More'],
  );
  assert.equal(conversation[1].content_parts[0].tool.status, 'error');
  const request = zeta.send(next.context({ ...stateful, history, endpoint: `${stateful.endpoint}&delta=true` }));
  assert.deepEqual(plain(request), {
    url: stateful.endpoint,
    body: { ...stateful.body, session_id: 'c1', conversation: [latest] },
  });
});

test('a resume asks again for the last index, and a stored replay never shrinks the text', () => {
  const answer = run(message([text('One two')], {}, 'z1:4'));
  assert.equal(zeta.resume(answer.context(stateful)).url, `${STREAM}/z1?tenant=t&start_index=4&session_id=c1`);
  answer.resumed = true;
  assert.equal(answer.feed(message([text('One')], {}, 'z1:4')).text, 'One two');
  assert.equal(answer.feed(message([text('One two three')], {}, 'z1:4'), status('done')).text, 'One two three');
  assert.deepEqual(answer.ending, { status: 'done' });
});

test('a turn of which no frame came is found by its session, unless that is still on the last turn', () => {
  const context = (answer) => answer.context({ ...stateful, history: [run(message([], {}, 'z0:0'))] });
  const [found, lost] = [run(), run()];
  const lookup = zeta.resume(context(found));
  assert.equal(lookup.url, `${STREAM}/status?tenant=t&session_id=c1`);
  assert.match(found.write((out) => lookup.read({ message_id: 'z1' }, out)).url, /stream\/z1\?.*start_index=0/);
  assert.equal(
    lost.write((out) => lookup.read({ message_id: 'z0' }, out)),
    undefined,
  );
  const stop = zeta.cancel(context(lost));
  assert.equal(stop.read({ message_id: 'z0' }), stop);
  assert.deepEqual(stop.read({ message_id: 'z1' }), {
    url: `${STREAM}/z1?tenant=t&session_id=c1`,
    method: 'DELETE',
    repeatable: true,
  });
});

test('a busy session is joined, unless it is busy with the last turn', () => {
  const answer = run();
  const context = answer.context({ ...stateful, history: [run(message([], {}, 'z0:0'))] });
  const choice = (message_id) =>
    answer.write((out) => zeta.conflict({ detail: { session_id: 'c1', message_id } }, out, context));
  assert.deepEqual([choice('z0'), choice(null), choice('z1')], ['wait', 'wait', 'attach']);
  assert.match(zeta.resume(answer.context(stateful)).url, /stream\/z1\?/);
});

test('a decision is followed into the message that it starts', () => {
  const answer = run(
    message([text('May I?'), tool('a', 'completed', { response: { status: 'confirmation_required' } })]),
  );
  const request = zeta.respond(answer.context(stateful), [answer.decide('approval:a', { status: 'denied' })]);
  assert.equal(request.url, `${STREAM}/messages?tenant=t`);
  assert.deepEqual(request.body, {
    session_id: 'c1',
    agent_identifier: 'bot',
    tool_decisions: [{ tool_call_id: 'a', decision: 'deny' }],
  });
  answer.write((out) => request.read({ message_id: 'z2', started: true }, out));
  assert.equal(answer.close().ending, undefined);
  assert.match(zeta.resume(answer.context(stateful)).url, /stream\/z2\?.*start_index=0/);
  answer.feed(message([tool('a', 'completed'), text('Fine.')], {}, 'z2:0')).close();
  assert.deepEqual(
    answer.parts.map(({ text, status }) => text ?? status),
    ['May I?', 'denied', 'denied', 'Fine.'],
  );
  assert.deepEqual(answer.ending, { status: 'done' });
});

test('a dead turn is interrupted and can restart from its checkpoint, and a gone one cannot', () => {
  const dead = run(message([text('A')]), status('dead'));
  assert.equal(dead.ending.status, 'interrupted');
  assert.equal(zeta.resume(dead.context(stateful)).url, `${STREAM}?tenant=t&resume=true&message_id=z1`);
  assert.equal(run(status('gone')).gone, true);
  assert.equal(run(status('errored')).ending.status, 'failed');
});

test('older servers have no resume, and send errors as text', () => {
  const answer = run(message(null, { content: 'A' }, 'message_id'));
  assert.equal(zeta.resume(answer.context(stateless)), undefined);
  assert.ok(zeta.acceptsText('Busy', 'error'));
  for (const data of ['Busy', { code: 'RATE_LIMITED', message: 'Busy' }]) {
    assert.equal(run(withFields({ event: 'error' }, data)).ending.error.message, 'Busy');
  }
});

const requestAfter = (answer, options) =>
  plain(protocolNamed('zeta-alpha').send(new Decoding('zeta-alpha', options).context({ history: [answer] }))).body;

test('an evidence shows no tag and no link into the site, and goes back as it came', () => {
  const evidence = { document_hit_url: '/documents/7', text_extract: 'If <b>a</b> <c', anchor_text: '<sup>1</sup>' };
  const answer = new Decoding('zeta-alpha').feed({ sender: 'bot', content: 'So', evidences: [evidence] });
  const [{ url, excerpt, anchor }] = answer.all('source');
  assert.deepEqual([url, excerpt, anchor], [undefined, 'If a <c', '1']);
  assert.deepEqual(requestAfter(answer).conversation[1].evidences, [evidence]);
});

test("a picture goes as image_uri, and a function's result as an object", () => {
  const answer = new Decoding('zeta-alpha').feed({
    sender: 'bot',
    content: 'So',
    function_call_response: { name: 'sum', result: '3' },
  });
  const url = 'data:image/png;base64,QQ==';
  const [, earlier, latest] = requestAfter(answer, { parts: [{ id: 'f', type: 'file', url }] }).conversation;
  assert.deepEqual(earlier.content_parts[0].tool.response, { result: '3' });
  assert.deepEqual(latest, { sender: 'user', content: 'Hello', image_uri: url });
});

test("a decision carries the agent's settings from body", () => {
  const settings = { bot_params: { depth: 2 }, user_agent_id: 'own', conversation_context: { tag_context: {} } };
  const context = new Decoding('zeta-alpha').context({ body: { ...settings, stateful: true } });
  const { body } = protocolNamed('zeta-alpha').respond(context, [{ id: 'approval:a', status: 'approved' }]);
  assert.deepEqual(plain(body), {
    session_id: 'c1',
    ...settings,
    tool_decisions: [{ tool_call_id: 'a', decision: 'allow_once' }],
  });
});

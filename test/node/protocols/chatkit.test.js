import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { passOnRating } from '../../../src/client/conversations/rating.ts';
import { Decoding } from '../../support/decode.js';
import { FakeStream, ORIGIN, reply, sse } from '../engine/fakes.js';
import { lostConnection, scene, transcript } from '../engine/scene.js';

const CREATED = { type: 'thread.created', thread: { id: 'thr_1' } };
const BEGUN = { type: 'stream_options', stream_options: { allow_cancel: true } };

const item = (id, type, fields) => ({ id, thread_id: 'thr_1', type, ...fields });
const question = (id, text) => item(id, 'user_message', { content: [{ type: 'input_text', text }] });
const message = (id, ...texts) => item(id, 'assistant_message', { content: texts.map((text) => ({ text })) });
const call = (status) => item('c', 'client_tool_call', { call_id: 'call_1', name: 'show', arguments: {}, status });
const added = (item) => ({ type: 'thread.item.added', item });
const done = (item) => ({ type: 'thread.item.done', item });
const updated = (id, update) => ({ type: 'thread.item.updated', item_id: id, update });
const delta = (id, delta) =>
  updated(id, { type: 'assistant_message.content_part.text_delta', content_index: 0, delta });
const decode = (...events) => new Decoding('chatkit').feed(BEGUN, ...events);

describe('events', () => {
  test('a message that is done repeats its deltas, and may correct them', () => {
    const streamed = [added(message('a')), delta('a', 'Hel'), delta('a', 'lo')];
    assert.equal(decode(...streamed, done(message('a', 'Hello.'))).text, 'Hello.');
    assert.equal(decode(...streamed, done(message('a', 'Bye'))).text, 'Bye');
  });

  test('two messages with one id stay two, and a replacement stays one', () => {
    const texts = (...events) => decode(done(message('a', 'One', 'More')), ...events).parts.map(({ text }) => text);
    assert.deepEqual(texts(added(message('a')), delta('a', 'T'), done(message('a', 'Two'))), ['One', 'More', 'Two']);
    assert.deepEqual(texts({ type: 'thread.item.replaced', item: message('a', 'Two') }), ['Two']);
  });

  test('an item that a guardrail removes goes with its sources, and the error is for the visitor', () => {
    const annotations = [{ source: { type: 'file', title: 'Plan', filename: 'plan.pdf' }, index: 6 }];
    const answer = decode(done({ ...message('a'), content: [{ text: 'Secret', annotations }] }));
    assert.deepEqual(answer.shape, ['text', 'source']);
    answer.feed({ type: 'thread.item.removed', item_id: 'a' }, { type: 'error', code: 'custom', message: 'Not here.' });
    assert.deepEqual([answer.shape, answer.ending.error.forVisitor], [[], 'Not here.']);
  });

  test('an error with no words says where to look, and not to the visitor', () => {
    const { error } = decode({ type: 'error', code: 'stream.error', allow_retry: true }).ending;
    assert.match(error.message, /Look in its log/);
    assert.equal(error.forVisitor, undefined);
  });

  test('a close is the ending only after the response began, and between messages', () => {
    assert.equal(new Decoding('chatkit').feed(CREATED).close().ending, undefined);
    assert.equal(decode(added(message('a')), delta('a', 'Hel')).close().ending, undefined);
    assert.equal(decode(done(message('a', 'Hello'))).close().ending.status, 'done');
  });

  test('progress is one line until the next item, while tasks and notices stay', () => {
    const progress = (text) => ({ type: 'progress_update', text });
    const answer = decode(progress('One'), progress('Two'));
    const labels = () => answer.all('note').map(({ label }) => label);
    assert.deepEqual(labels(), ['Two']);
    answer.feed(
      done(item('t', 'task', { task: { type: 'web_search', title: 'Searched', queries: ['tea', 'pots'] } })),
      { type: 'notice', level: 'warning', title: 'Limit', message: 'One message is left.' },
      { type: 'thread.updated', thread: { id: 'thr_1', status: { type: 'closed', reason: 'It is solved.' } } },
    );
    assert.deepEqual(labels(), ['Searched: tea, pots', 'Limit: One message is left.', 'It is solved.']);
  });

  test("a widget's text follows its updates, leaves out controls, and is Markdown only where the widget's is", () => {
    const children = [
      { type: 'Text', id: 'sum', value: '2 * ' },
      { type: 'Transition', children: { type: 'Markdown', id: 'note', value: 'old' } },
      { type: 'Button', label: 'Buy' },
    ];
    const answer = decode(
      added(item('w', 'widget', { widget: { type: 'Card', children } })),
      updated('w', { type: 'widget.streaming_text.value_delta', component_id: 'sum', delta: '3' }),
      updated('w', {
        type: 'widget.component.updated',
        component_id: 'note',
        component: { type: 'Markdown', value: '*new*' },
      }),
    );
    const [{ name, text, data }] = answer.all('data');
    assert.deepEqual([name, text, data.children[0].value], ['widget', '2 \\* 3\n\n*new*', '2 * 3']);
  });

  test('a generated picture is one file, and an effect is for a renderer of its name', () => {
    const image = (data) => ({ id: 'i', url: `data:image/png;base64,${data}` });
    const answer = decode(
      added(item('g', 'generated_image')),
      updated('g', { type: 'generated_image.updated', image: image('AAAA') }),
      done(item('g', 'generated_image', { image: image('BBBB') })),
      { type: 'client_effect', name: 'confetti', data: { count: 3 } },
    );
    assert.deepEqual(
      answer.parts.map(({ url, name, internal }) => url ?? [name, internal]),
      ['data:image/png;base64,BBBB', ['confetti', true]],
    );
  });
});

const CONFIG = { protocol: 'chatkit', endpoint: `${ORIGIN}/chatkit` };
const first = (...events) => sse([CREATED, done(question('u1', 'Hi')), BEGUN, ...events]);
const answered = (id, text) => sse([BEGUN, done(message(id, text))]);
const items = (...data) => reply(200, { data, has_more: false });
const ERROR = { type: 'error', code: 'stream.error', allow_retry: true };

async function chat(replies, options) {
  const { world, page, asked, openPage } = await scene(replies, CONFIG, options);
  const finish = async (work) => {
    const result = await world.during(work);
    await world.clock.advance(5000);
    return result;
  };
  const types = () => asked.map(({ body, method }) => body?.type?.split('.')[1] ?? method);
  return { world, page, asked, openPage, finish, types };
}

describe('requests', () => {
  test("the server's id of the thread outlasts the worker, and body goes where it belongs", async () => {
    const body = { metadata: { shop: 7 }, inference_options: { model: 'small' } };
    const { world, page, asked, finish } = await chat([first(done(message('a', 'Hello'))), answered('b', 'Yes')], {
      body,
    });
    await finish(page.chat.send('Hi'));
    world.kill();
    await finish(page.chat.send('More', { context: { page: '/cart' } }));
    const input = {
      content: [{ type: 'input_text', text: 'More' }],
      attachments: [],
      inference_options: { model: 'small' },
    };
    assert.deepEqual(asked[1].body, {
      type: 'threads.add_user_message',
      params: { thread_id: 'thr_1', input },
      metadata: { shop: 7, page: '/cart' },
    });
  });

  test('Regenerate names the message each time, though the server does not repeat it', async () => {
    const thread = () => items(message('a', 'One'), question('u1', 'Hi'));
    const replies = [first(done(message('a', 'One'))), thread, answered('b', 'Two'), thread, answered('c', 'Three')];
    const { page, asked, finish } = await chat(replies);
    await finish(page.chat.send('Hi'));
    await finish(page.chat.regenerate());
    await finish(page.chat.regenerate());
    assert.deepEqual(transcript(page), ['done: Hi', 'done: Three']);
    const repeat = { type: 'threads.retry_after_item', params: { thread_id: 'thr_1', item_id: 'u1' } };
    assert.deepEqual([asked[2].body, asked[4].body], [repeat, repeat]);
  });

  test('Retry never makes the server delete a later turn', async () => {
    const later = items(message('b', 'Fine'), question('u2', 'Hi'), question('u1', 'Hi'));
    const { page, types, finish } = await chat([first(ERROR), later, answered('c', 'Hello')]);
    await finish(page.chat.send('Hi'));
    await finish(page.chat.retry());
    assert.deepEqual(types(), ['create', 'list', 'add_user_message']);
  });

  for (const [what, latest, expected] of [
    ['arrived is answered again', question('u2', 'Hi'), 'retry_after_item'],
    ['did not arrive is sent, though the one before has its words', question('u1', 'Hi'), 'add_user_message'],
  ]) {
    test(`after a lost reply, a message that ${what}`, async () => {
      const replies = [
        first(done(message('a', 'Hello'))),
        lostConnection,
        items(),
        items(latest),
        answered('b', 'Again'),
      ];
      const { page, types, finish } = await chat(replies);
      await finish(page.chat.send('Hi'));
      await finish(page.chat.send('Hi'));
      await finish(page.chat.retry());
      assert.deepEqual([types().at(-1), transcript(page).at(-1)], [expected, 'done: Again']);
    });
  }

  test('Retry starts a new thread where the server has lost the old one', async () => {
    const anew = sse([{ type: 'thread.created', thread: { id: 'thr_2' } }, BEGUN, done(message('b', 'New'))]);
    const replies = [first(done(message('a', 'Hello'))), sse([]), reply(404), reply(404), anew];
    const { page, types, finish } = await chat(replies);
    await finish(page.chat.send('Hi'));
    await finish(page.chat.send('More'));
    await finish(page.chat.retry());
    assert.deepEqual(
      [types().at(-1), page.view.head.serverId, transcript(page).at(-1)],
      ['create', 'thr_2', 'done: New'],
    );
  });

  test('the half of an answer that the server saved at a cut is not taken for the whole', async () => {
    const cut = first(added(message('a')), delta('a', 'One, '));
    const saved = () => items(question('u1', 'Hi'), message('a', 'One, two'));
    const { page, finish, types } = await chat([cut, saved, saved]);
    await finish(page.chat.send('Hi'));
    await finish(page.ask({ type: 'catch-up' }));
    assert.deepEqual(
      [types(), transcript(page)],
      [
        ['create', 'list', 'list'],
        ['done: Hi', 'interrupted: One, '],
      ],
    );
  });

  test('a result that the server has taken is not sent twice', async () => {
    const tools = { show: { description: 'Shows', execute: () => 'shown' } };
    const taken = items(call('completed'), question('u1', 'Hi'));
    const replies = [first(done(call('pending'))), sse([BEGUN, ERROR]), taken, answered('a', 'There')];
    const { page, asked, types, finish } = await chat(replies, { tools });
    await finish(page.chat.send('Hi'));
    assert.deepEqual(asked[1].body.params, { thread_id: 'thr_1', result: 'shown' });
    await finish(page.chat.retry());
    assert.deepEqual(types(), ['create', 'add_client_tool_output', 'list', 'retry_after_item']);
    assert.equal(page.messages.at(-1).status, 'done');
  });

  test('a client tool that the page lacks gets an error, so the agent can go on', async () => {
    const { page, asked, finish } = await chat([first(done(call('pending'))), answered('a', 'Sorry')]);
    await finish(page.chat.send('Hi'));
    assert.match(asked[1].body.params.result.error, /show/);
    assert.equal(transcript(page).at(-1), 'done: Sorry');
  });

  test('a rating goes again after a failure, and one that is refused is reported', async () => {
    const { page, asked, finish } = await chat([
      first(done(message('a', 'Hello'))),
      reply(503),
      reply(200),
      reply(400),
    ]);
    await finish(page.chat.send('Hi'));
    const rate = (value) => finish(passOnRating(page.chat.core, page.messages[1].id, value));
    await rate('up');
    await rate(null);
    const params = { thread_id: 'thr_1', item_ids: ['a'], kind: 'positive' };
    assert.deepEqual([asked.slice(1).map(({ body }) => body.params), page.problems], [[params, params], []]);
    await rate('down');
    assert.match(page.problems[0].message, /answered 400/);
  });
});

describe('files', () => {
  const url = `data:application/pdf;base64,${btoa('%PDF-1.4')}`;
  const sendWith = (page, ...names) => {
    const files = names.map((name) => ({ id: name, type: 'file', name, mediaType: 'application/pdf', url }));
    return page.ask({ type: 'send', turnId: 'm1', parts: [{ id: 'text', type: 'text', text: 'Hi' }, ...files] });
  };
  const slot = (id, origin = ORIGIN) => {
    const descriptor = { url: `${origin}/files/${id}`, method: 'PUT', headers: { 'x-slot': id } };
    return reply(200, { id, upload_descriptor: descriptor });
  };
  const stored = () => new FakeStream({ status: 204, headers: { 'content-type': '' } }).close();

  test('each is uploaded once, also where the message has to wait', async () => {
    const replies = [
      slot('f1'),
      stored(),
      reply(503),
      slot('f2'),
      stored(),
      reply(503),
      first(done(message('a', 'Read'))),
    ];
    const { page, asked, types, finish } = await chat(replies);
    await finish(sendWith(page, 'a.pdf', 'b.pdf'));
    assert.deepEqual(asked[0].body.params, { name: 'a.pdf', size: 8, mime_type: 'application/pdf' });
    assert.deepEqual(
      [asked[1].method, asked[1].headers['x-slot'], await asked[1].body.text()],
      ['PUT', 'f1', '%PDF-1.4'],
    );
    assert.deepEqual([types().length, asked.at(-1).body.params.input.attachments], [7, ['f1', 'f2']]);
  });

  for (const [what, answer, cause] of [
    ['has no store for them', reply(500), /answered 500/],
    ['names no place for one', reply(200, { id: 'f1' }), /has no upload_descriptor/],
    ['names a place on another origin', slot('f1', 'https://bucket.test'), /bucket\.test was not made/],
  ]) {
    test(`the message fails and is kept, where the server ${what}`, async () => {
      const { page, asked, finish } = await chat([answer]);
      await finish(sendWith(page, 'a.pdf'));
      assert.deepEqual([transcript(page), asked.length], [['failed: Hi'], 1]);
      assert.match(page.problems[0].message, cause);
    });
  }
});

describe('history', () => {
  test('a turn that a page cuts in two is loaded whole', async () => {
    const [u1, a1, u2, a2] = [question('u1', 'Hi'), message('a1', 'One'), question('u2', 'More'), message('a2', 'Two')];
    const replies = [reply(200, { data: [u1, a1, u2], has_more: true, after: 'u2' }), items(u2, a2)];
    const { page, asked, finish } = await chat(replies, { conversationId: 'thr_1' });
    await finish(page.chat.ready());
    assert.equal(asked[1].body.params.after, 'a1');
    assert.deepEqual(transcript(page), ['done: Hi', 'done: One', 'done: More', 'done: Two']);
  });

  test('a message goes to the named thread, though its history could not be loaded', async () => {
    const replies = [reply(400), items(question('u1', 'Hi')), answered('b', 'Yes')];
    const { page, asked, finish } = await chat(replies, { conversationId: 'thr_1' });
    await finish(page.chat.send('More'));
    assert.deepEqual([asked[2].body.type, asked[2].body.params.thread_id], ['threads.add_user_message', 'thr_1']);
  });
});

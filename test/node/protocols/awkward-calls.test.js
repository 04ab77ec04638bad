// Calls with a reused id, an unknown name, a name that the wire refuses, or a number that JSON cannot hold.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ORIGIN, reply } from '../engine/fakes.js';
import { streamOf } from '../engine/scene.js';
import { answerOf, callOf, notingTool, toolScene, WIRES } from '../engine/tool-scene.js';

const BIG = '7300000000000000123';

for (const [protocol, wire] of Object.entries(WIRES)) {
  test(`${protocol}: three rounds that use one id all run`, async () => {
    const scene = toolScene(protocol, callOf('add', '{"n":1}'), callOf('add', '{"n":2}'), callOf('add', '{"n":2}'));
    const add = notingTool();
    const page = await scene.play({ tools: { add } });
    assert.deepEqual(add.inputs, [{ n: 1 }, { n: 2 }, { n: 2 }]);
    assert.deepEqual([scene.results(), answerOf(page).status], [['run 1', 'run 2', 'run 3'], 'done']);
  });

  test(`${protocol}: an approval is not taken for that of a later call with the same id`, async () => {
    const scene = toolScene(protocol, callOf('pay', '{"n":1}'), callOf('pay', '{"n":2}'));
    const pay = notingTool({ needsApproval: true });
    const page = await scene.play({ tools: { pay } });
    const pending = () => answerOf(page).parts.find(({ status }) => status === 'pending');
    await scene.world.during(page.chat.approve(pending().id));
    await scene.world.settle();
    assert.deepEqual([pay.inputs, pending()?.input], [[{ n: 1 }], { n: 2 }]);
  });

  test(`${protocol}: an integer that would lose digits runs nothing, and the agent is told to quote it`, async () => {
    for (const input of [`{"order":${BIG}}`, `{"lines":[{"id":-${BIG}}]}`, '{"id":1234567890123456789012345}']) {
      const scene = toolScene(protocol, callOf('refund', input), callOf('refund', `{"order":"${BIG}"}`, 'again'));
      const refund = notingTool();
      await scene.play({ tools: { refund } });
      assert.deepEqual(refund.inputs, [{ order: BIG }]);
      assert.match(scene.results()[0], /not run.*quotes/);
    }
  });

  test(`${protocol}: numbers that JSON holds well reach the tool`, async () => {
    const input = '{"most":9007199254740991,"moles":6.02e23,"third":0.33333333333333333333}';
    const scene = toolScene(protocol, callOf('add', input));
    const add = notingTool();
    await scene.play({ tools: { add } });
    assert.deepEqual(add.inputs, [JSON.parse(input)]);
  });

  test(`${protocol}: each tool is offered under a name of its own that the wire allows`, async () => {
    const names = [
      'cart.view',
      'cart/view',
      'cart.add',
      'cart_add',
      'カート',
      '注文書',
      'x'.repeat(70),
      'x'.repeat(71),
    ];
    const calls = names.map((_, at) => (body) => callOf(wire.offered(body)[at], '{}', `call_${at}`));
    const scene = toolScene(protocol, ...calls);
    await scene.play({ tools: Object.fromEntries(names.map((name) => [name, { execute: () => name }])) });
    const offered = wire.offered(scene.posts[0]);
    for (const name of offered) assert.match(name, /^[\w-]{1,64}$/);
    assert.deepEqual([offered[0], offered[3], scene.results()], ['cart_view', 'cart_add', names]);
  });
}

for (const protocol of ['ag-ui', 'openai', 'openai-responses']) {
  test(`${protocol}: the agent reads its refused call with the digits that it wrote`, async () => {
    const scene = toolScene(protocol, callOf('refund', `{"order":${BIG}}`));
    await scene.play({ tools: { refund: notingTool() } });
    assert.ok(JSON.stringify(scene.posts[1]).includes(`{\\"order\\":${BIG}}`));
  });
}

for (const protocol of ['openai', 'openai-responses']) {
  test(`${protocol}: a call of a tool that nobody offered gets an error, and the agent goes on`, async () => {
    for (const tools of [{ add: notingTool() }, undefined]) {
      const scene = toolScene(protocol, callOf('teleport'));
      const { status, parts } = answerOf(await scene.play({ tools }));
      assert.deepEqual([status, parts[0].status, parts[1]?.text, scene.posts.length], ['done', 'error', 'Done.', 2]);
      assert.match(scene.results()[0], /no tool named "teleport"/);
    }
  });

  test(`${protocol}: an agent that keeps calling such a tool stops at limits.steps`, async () => {
    const scene = toolScene(protocol, ...Array(9).fill(callOf('teleport')));
    const page = await scene.play({ limits: { steps: 3 } });
    assert.deepEqual([answerOf(page).error?.code, scene.posts.length], ['limit', 4]);
  });

  test(`${protocol}: a call of a tool in body is left to the host`, async () => {
    const scene = toolScene(protocol, callOf('chart'));
    const tool = protocol === 'openai' ? { function: { name: 'chart' } } : { name: 'chart' };
    await scene.play({ body: { tools: [{ type: 'function', ...tool }] } });
    assert.equal(scene.posts.length, 1);
  });
}

test('openai: a server that runs a call itself and goes on is not told of an unknown tool', async () => {
  const [{ choices }] = WIRES.openai.reply(callOf('search'));
  const scene = toolScene('openai', [{ choices: [{ delta: choices[0].delta }] }, ...WIRES.openai.reply()]);
  await scene.play();
  assert.equal(scene.posts.length, 1);
});

test('openai-responses: a reused id goes back as the server wrote it', async () => {
  const scene = toolScene('openai-responses', callOf('add'), callOf('add'));
  await scene.play({ tools: { add: notingTool() } });
  assert.deepEqual(
    scene.posts[2].input.slice(1).map((item) => item.call_id),
    Array(4).fill('call_0'),
  );
});

const agUiRun = (runId, ...events) => [{ type: 'RUN_STARTED', runId }, ...events, { type: 'RUN_FINISHED' }];
const agUiCall = (fields) => ({
  type: 'TOOL_CALL_CHUNK',
  toolCallId: 'c',
  toolCallName: 'add',
  delta: '{}',
  ...fields,
});
const RESUMES = { routes: { resume: `${ORIGIN}/resume` } };

test('ag-ui: a call that is told again in the message that first had it does not run again', async () => {
  const call = agUiCall({ parentMessageId: 'm' });
  const scene = toolScene('ag-ui', agUiRun('1', call), agUiRun('2', call));
  const add = notingTool();
  const page = await scene.play({ tools: { add } });
  assert.deepEqual([add.inputs.length, answerOf(page).parts.length, scene.posts.length], [1, 1, 2]);
});

test('ag-ui: the page can have the id of a call that the server has answered', async () => {
  const answered = [
    agUiCall({ toolCallName: 'search' }),
    { type: 'TOOL_CALL_RESULT', toolCallId: 'c', content: 'Hit' },
  ];
  const scene = toolScene('ag-ui', agUiRun('1', ...answered, agUiCall()));
  await scene.play({ tools: { add: notingTool() } });
  assert.deepEqual(scene.results(), ['Hit', 'run 1']);
});

test('ag-ui: the earlier result in a snapshot does not answer a later call with its id', async () => {
  const asks = (id) => ({
    id,
    role: 'assistant',
    toolCalls: [{ id: 'c', function: { name: 'add', arguments: '{}' } }],
  });
  const messages = [asks('a'), { id: 'r', role: 'tool', toolCallId: 'c', content: 'run 1' }, asks('b')];
  const snapshot = { type: 'MESSAGES_SNAPSHOT', messages };
  for (const events of [[agUiCall(), snapshot], [snapshot]]) {
    const scene = toolScene('ag-ui', agUiRun('1', agUiCall()), agUiRun('2', ...events));
    await scene.play({ tools: { add: notingTool() } });
    assert.deepEqual(scene.results(), ['run 1', 'run 2']);
  }
});

test('ag-ui: a reused id runs after a resume of its own run, and not in a replay of an earlier one', async () => {
  const [started, ...rest] = agUiRun('2', agUiCall());
  const cut = () => {
    const stream = streamOf([started]);
    stream.close();
    return stream;
  };
  for (const [replies, count] of [
    [[cut, rest], 2],
    [[reply(504), agUiRun('1', agUiCall())], 1],
  ]) {
    const scene = toolScene('ag-ui', agUiRun('1', agUiCall()), ...replies);
    const add = notingTool();
    await scene.play({ tools: { add }, ...RESUMES });
    assert.equal(add.inputs.length, count);
  }
});

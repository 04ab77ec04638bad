// What the agent is told when a call is cut short, and what waits for the network.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ORIGIN } from './fakes.js';
import { answerOf, callOf, notingTool, toolScene, WIRES } from './tool-scene.js';

/** Returns the way to tell the page that the browser has begun to leave it. */
function leavingOf({ platform }) {
  let listener;
  platform.page.watchLeaving = (given) => ((listener = given), () => (listener = undefined));
  return () => listener?.();
}

/** A tool whose first run fails when the test says so. */
function breakingTool(fields) {
  const tool = { runs: 0, ...fields };
  tool.execute = () => (++tool.runs > 1 ? 'refunded' : new Promise((_, reject) => (tool.fail = reject)));
  return tool;
}

for (const [when, delay] of Object.entries({ 'just before': 10, 'long before': 5000 })) {
  test(`a request that the browser ends ${when} the page goes is not the call’s failure`, async () => {
    for (const repeatable of [false, true]) {
      const scene = toolScene('ai-sdk', callOf('refund'));
      const refund = breakingTool({ repeatable });
      const page = await scene.open({ tools: { refund } });
      const beginLeaving = leavingOf(page);
      await page.send('Go');
      await scene.world.clock.advance(1000);
      beginLeaving();
      refund.fail(new Error('The refund failed'));
      await scene.world.clock.advance(delay);
      page.platform.fire('pagehide');
      page.platform.destroy();
      await scene.open({ tools: { refund } });
      await scene.world.settle();
      assert.match(scene.results()[0], repeatable ? /^refunded$/ : /outcome is unknown/);
      assert.equal(refund.runs, repeatable ? 2 : 1);
    }
  });
}

test('a request that gets no reply has an unknown outcome, in the words of any browser', async () => {
  for (const message of ['Failed to fetch', 'NetworkError when attempting to fetch resource.', 'Load failed']) {
    const scene = toolScene('ai-sdk', callOf('refund'));
    await scene.play({ tools: { refund: { execute: () => Promise.reject(new TypeError(message)) } } });
    assert.match(scene.results()[0], /outcome is unknown/);
  }
});

test('a repeatable call that loses the network runs again when that is back', async () => {
  const { world, open, results } = toolScene('ai-sdk', callOf('refund'));
  const refund = breakingTool({ repeatable: true });
  await (await open({ tools: { refund } })).send('Go');
  await world.clock.advance(1000);
  world.isOnline = false;
  refund.fail(new TypeError('Failed to fetch'));
  await world.clock.advance(20_000);
  assert.equal(refund.runs, 1);
  world.isOnline = true;
  await world.settle();
  assert.deepEqual(results(), ['refunded']);
});

for (const protocol of Object.keys(WIRES)) {
  test(`${protocol}: after Stop, the agent hears that a call which had begun may have had its effect`, async () => {
    const { world, open, results } = toolScene(protocol, callOf('refund'));
    const page = await open({ tools: { refund: breakingTool() } });
    await page.send('Go');
    await world.clock.advance(1000);
    await world.during(page.chat.stop());
    await page.send('Did it work?');
    await world.settle();
    assert.match(results()[0], /stopped.*outcome is unknown/);
  });
}

test('the calls behind one that was abandoned days ago run only after Retry', async () => {
  const [first, second] = [callOf('refund', '{}', 'a'), callOf('add', '{}', 'b')].map(WIRES['ai-sdk'].reply);
  const { world, open } = toolScene('ai-sdk', [first[0], ...second]);
  const tools = { refund: breakingTool(), add: notingTool() };
  const page = await open({ tools });
  await page.send('Go');
  await world.clock.advance(1000);
  page.platform.fire('pagehide');
  page.platform.destroy();
  await world.clock.advance(2 * 86_400_000);
  const later = await open({ tools });
  await world.settle();
  assert.deepEqual([tools.add.inputs, answerOf(later).status], [[], 'failed']);
  await world.during(later.chat.retry());
  await world.settle();
  assert.deepEqual([tools.add.inputs, answerOf(later).status], [[{}], 'done']);
});

test('a call that is approved offline runs when the network is back', async () => {
  const scene = toolScene('ai-sdk', callOf('pay'));
  const { world } = scene;
  const pay = notingTool({ needsApproval: true });
  const page = await scene.play({ tools: { pay } });
  world.isOnline = false;
  await world.during(page.chat.approve(answerOf(page).parts[1].id));
  await world.clock.advance(60_000);
  assert.deepEqual([pay.inputs, answerOf(page).parts[0].page.isOffline], [[], true]);
  world.isOnline = true;
  await world.settle();
  assert.deepEqual([scene.results(), page.status], [['run 1'], 'idle']);
});

test('call.navigate waits for the network, and Stop ends that wait', async () => {
  for (const stops of [false, true]) {
    const { world, open } = toolScene('ai-sdk', callOf('go'));
    const execute = (_, call) => ((world.isOnline = false), call.navigate('/next'));
    const page = await open({ tools: { go: { execute } } });
    const urls = [];
    page.platform.onNavigate = (url) => urls.push(url);
    await page.send('Go');
    await world.clock.advance(60_000);
    assert.deepEqual([urls, answerOf(page).parts[0].page.isOffline], [[], true]);
    if (stops) await world.during(page.chat.stop());
    world.isOnline = true;
    await world.settle();
    assert.deepEqual(urls, stops ? [] : [`${ORIGIN}/next`]);
  }
});

test('a browser that says it is offline while the agent answers, as on localhost, runs the call', async () => {
  const scene = toolScene('ai-sdk', callOf('add'));
  scene.world.isOnline = false;
  await scene.play({ tools: { add: notingTool() } });
  assert.deepEqual(scene.results(), ['run 1']);
});

test('the context of one message has the limits of the page’s', async () => {
  const { open, posts } = toolScene('ai-sdk');
  const page = await open({ limits: { frame: 1000 } });
  const nested = (levels) => Array.from({ length: levels }).reduce((inner) => [inner], 0);
  for (const [context, code, message] of [
    [{ text: 'x'.repeat(1000) }, 'limit', /limits\.frame/],
    [nested(100), 'limit', /limits\.depth/],
    [{ ids: new Set([1]) }, 'config', /not JSON/],
  ]) {
    await assert.rejects(page.send('Go', { context }), { code, message });
  }
  assert.deepEqual([posts, page.messages], [[], []]);
});

test('a describe of no use is reported once, and the call goes on with its raw input', async () => {
  const mutating = (input) => {
    input.sku = 'other';
    throw new Error('No such product');
  };
  for (const describe of [mutating, async () => 'Linen', () => 'x'.repeat(5000)]) {
    const scene = toolScene('ai-sdk', callOf('add', '{"sku":"linen"}'));
    const add = notingTool({ describe, needsApproval: true });
    const page = await scene.play({ tools: { add } });
    const { id, prompt, input } = answerOf(page).parts[1];
    await scene.world.during(page.chat.approve(id));
    await scene.world.settle();
    assert.deepEqual([prompt, input, add.inputs], [undefined, { sku: 'linen' }, [{ sku: 'linen' }]]);
    assert.deepEqual(
      page.problems.map(({ message }) => /describe function of "add"/.test(message)),
      [true],
    );
  }
});

for (const protocol of Object.keys(WIRES)) {
  test(`${protocol}: a tool’s title and description are stored with its call and its approval`, async () => {
    const scene = toolScene(protocol, callOf('add', '{"sku":"linen"}'));
    const add = notingTool({ title: 'In den Korb', describe: ({ sku }) => `Ein ${sku}`, needsApproval: true });
    (await scene.play({ tools: { add } })).close();
    scene.world.kill();
    const [call, approval] = answerOf(await scene.open({ tab: 'bare' })).parts;
    assert.deepEqual([call.label, approval.prompt], ['In den Korb', 'Ein linen']);
    assert.doesNotMatch(JSON.stringify(scene.posts), /Korb/);
  });
}

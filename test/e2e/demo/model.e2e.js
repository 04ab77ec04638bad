// The demo's two routes in front of a model that the test drives, so every stream here is the real `ai` package's.
import assert from 'node:assert/strict';
import { demoApp } from '../../support/demo.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { startModel } from '../../support/model-server.js';
import { turn } from '../../support/steps.js';

async function openDemo({ listen, open }, t, path, env) {
  const model = await startModel();
  t.after(() => model.close());
  const { origin } = await listen(demoApp({ env: { ...model.env, ...env } }));
  return { model, tab: await open(origin + path) };
}

const outageSwitch = (tab) => tab.page.getByRole('switch', { name: 'Agent unreachable' });

async function setUnreachable(tab, isUnreachable) {
  await outageSwitch(tab).setChecked(isUnreachable);
  await tab.page
    .locator('#note')
    .getByText(isUnreachable ? 'The agent is unreachable.' : 'The agent is back.')
    .waitFor();
}

for (const [route, path] of Object.entries({ AgentFlow: '/overview', 'AI SDK': '/threads' })) {
  test(`a real model's answer survives a drop, a reload and an outage (${route})`, async (world, t) => {
    const { model, tab } = await openDemo(world, t, path);
    await tab.page.getByText('Answers come from test-model.').waitFor();
    await tab.send('Question');
    const completion = (await model.completion()).say('One, ');
    await tab.untilAnswer('One, ', 'streaming');

    await tab.page.getByRole('button', { name: 'Drop the connection' }).click();
    await tab.page.getByText('Dropped 1 connection.').waitFor();
    completion.say('two, ');
    await tab.untilAnswer('One, two, ', 'streaming');
    await tab.reload();

    await setUnreachable(tab, true);
    await tab.untilStatus('offline');
    completion.finish('three.');
    await tab.send('Second');
    await untilEqual(async () => (await tab.transcript()).at(-1), ['user', 'queued', 'Second']);
    await tab.reload();
    assert.ok(await outageSwitch(tab).isChecked());
    await setUnreachable(tab, false);

    const second = await model.completion(1);
    second.finish('Four.');
    await tab.untilTranscript([...turn('Question', 'One, two, three.'), ...turn('Second', 'Four.')]);
    assert.equal(second.body.model, 'test-model');
    assert.deepEqual(second.dialogue, [
      ['user', 'Question'],
      ['assistant', 'One, two, three.'],
      ['user', 'Second'],
    ]);
    assert.equal(model.completions.length, 2);
  });

  test(`Stop ends the call to the model (${route})`, async (world, t) => {
    const { model, tab } = await openDemo(world, t, path);
    await tab.send('Question');
    const completion = (await model.completion()).say('One, ');
    await tab.untilAnswer('One, ', 'streaming');

    await tab.click('Stop');
    await until(() => !completion.stream.isOpen, 'the model call to be aborted');
    await tab.send('Second');
    (await model.completion(1)).finish('Two.');
    await tab.untilTranscript([...turn('Question', 'One, ', 'stopped'), ...turn('Second', 'Two.')]);
  });

  test(`a model that breaks off fails the answer, and the demo goes on (${route})`, async (world, t) => {
    const { model, tab } = await openDemo(world, t, path);
    await tab.send('Question');
    const completion = (await model.completion()).say('One, ');
    await tab.untilAnswer('One, ', 'streaming');

    completion.stream.drop();
    await tab.untilAnswer('One, ', 'failed');
    await tab.send('Second');
    (await model.completion(1)).finish('Two.');
    await tab.untilAnswer('Two.', 'done');
  });

  test(`a wrong key is named to the host, and Retry asks the model again (${route})`, async (world, t) => {
    const { model, tab } = await openDemo(world, t, path, { OPENAI_API_KEY: 'wrong' });
    await tab.send('Question');
    const cause = /The key is wrong.*OPENAI_API_KEY/;
    // Of the two, only an AI SDK error event speaks to the visitor.
    await tab.untilTold(route === 'AI SDK' ? cause : 'That did not work. Try again.', cause);
    await tab.untilAnswer('', 'failed');

    model.key = 'wrong';
    await tab.click('Retry');
    (await model.completion()).finish('Now it works.');
    await tab.untilAnswer('Now it works.', 'done');
  });
}

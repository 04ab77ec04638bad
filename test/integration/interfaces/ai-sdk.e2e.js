// What holds in every framework, with both releases of the AI SDK.
import assert from 'node:assert/strict';
import { test, until } from '../../support/e2e.js';
import { appIn, serveApp, serveRoute, warningsOf } from './support.js';

const APPS = [
  ['AI SDK 6 in React', 'react.jsx', 6],
  ['AI SDK 7 in React', 'react.jsx', 7],
  ['AI SDK 6 in Vue', 'vue.js', 6],
  ["AI SDK 7 with Vue's hook", 'vue.js', 7, { usesHook: true }],
];

const LOCATED = 'One, two, [tool-locate output-available]';

for (const [name, file, release, settings] of APPS) {
  test(`${name}: an answer outlives a reload and an unmount, and Stop stops it`, async ({ site, open }) => {
    const route = serveRoute(site);
    const urlOf = await serveApp(site, file, { release });
    const app = appIn(await open(urlOf({ ...settings, transport: { routes: { cancel: '/api/cancel' } } })));

    await app.send('Where am I?', { body: { model: 'small' } });
    const first = (await route.post(0)).begin(undefined, 'One, ');
    await app.until('streaming', 'Where am I?', 'One, ');
    const ids = async () => (await app.shown()).messages.map(({ id }) => id);
    const idsBefore = await ids();
    await app.tab.reload();
    first.say('two, ').call('locate', 'call-1');
    await app.until('streaming', 'Where am I?', LOCATED);
    await app.tab.reload();
    await app.until('streaming', 'Where am I?', LOCATED);
    assert.deepEqual(await ids(), idsBefore);
    first.finish();

    // The chat sends the tool's result by itself, with the first request's own body.
    const second = (await route.post(1)).begin(undefined, 'In ');
    assert.equal(second.body.model, 'small');
    assert.deepEqual(second.body.messages[1].parts.at(-1).output, { city: 'Oslo' });
    await app.until('streaming', 'Where am I?', `${LOCATED}In `);
    await app.page.evaluate(() => window.unmount());
    second.say('Oslo');
    await app.page.evaluate(() => window.mount());
    await app.until('streaming', 'Where am I?', `${LOCATED}In Oslo`);
    second.finish();
    const earlier = ['Where am I?', `${LOCATED}In Oslo`];
    await app.until('ready', ...earlier);
    assert.deepEqual(route.others, []);

    await app.send('Tell me more');
    const third = (await route.post(2)).begin('answer-2', 'It is ');
    await app.until('streaming', ...earlier, 'Tell me more', 'It is ');
    await app.tab.reload();
    await app.until('streaming', ...earlier, 'Tell me more', 'It is ');
    await app.call('stop');
    await until(() => third.isClosed, 'the stream to be closed');
    assert.equal((await route.other()).url, '/api/cancel');
    await app.until('ready', ...earlier, 'Tell me more', 'It is ');
    await app.tab.reload();
    await app.until('ready', ...earlier, 'Tell me more', 'It is ');

    await app.untilDiary([
      ['onToolCall', 'call-1'],
      ['onFinish', 'done', 'One, two, '],
      ['onFinish', 'aborted', 'One, two, In '],
      ['onFinish', 'done', 'One, two, In Oslo'],
      ['onFinish', 'aborted', 'It is '],
    ]);
    assert.deepEqual([route.posts.length, route.others.length], [3, 1]);
    assert.deepEqual(warningsOf(app.tab), []);
  });
}

// Surfaces through AG-UI's own A2UI middleware, which turns a model's call of its tool into activity events.
import assert from 'node:assert/strict';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { AbstractAgent } from '@ag-ui/client';
import { EventEncoder } from '@ag-ui/encoder';
import { ReplaySubject } from 'rxjs';
import { button, column, create, field, put, setData, text } from '../../support/a2ui.js';
import { test, until } from '../../support/e2e.js';
import { readBody } from '../../support/server.js';
import { saveFiles, snippetsOf } from '../../support/snippets.js';

const RECIPES = path.join(import.meta.dirname, '.cache/a2ui');
saveFiles(snippetsOf('docs/a2ui.md'), RECIPES);
const { a2uiMiddleware } = await import(pathToFileURL(path.join(RECIPES, 'a2ui-middleware.js')));

/** An agent whose runs the test writes, behind the middleware. */
async function openChat({ site, open }) {
  const runs = [];
  class Agent extends AbstractAgent {
    run(input) {
      const events = new ReplaySubject();
      const { threadId, runId } = input;
      const emit = (...some) => some.forEach((event) => events.next(event));
      const finish = () => {
        emit({ type: 'RUN_FINISHED', threadId, runId });
        events.complete();
      };
      emit({ type: 'RUN_STARTED', threadId, runId });
      runs.push({ input, emit, finish });
      return events;
    }
  }
  site.mount('/api/agent', async (request, response) => {
    if (request.method !== 'POST') return response.writeHead(405).end();
    const input = await readBody(request);
    const encoder = new EventEncoder();
    response.writeHead(200, { 'content-type': encoder.getContentType() });
    a2uiMiddleware.run(input, new Agent()).subscribe({
      next: (event) => response.write(encoder.encode(event)),
      error: (error) => response.destroy(error),
      complete: () => response.end(),
    });
  });
  const page = { attributes: { protocol: 'ag-ui', endpoint: '/api/agent' } };
  const tab = await open(site.page(page));
  await tab.send('Book a table');
  return { tab, runs, next: site.page(page), run: (index) => until(() => runs[index], `run ${index}`) };
}

const start = (toolCallId, toolCallName) => ({ type: 'TOOL_CALL_START', toolCallId, toolCallName });
const args = (toolCallId, delta) => ({ type: 'TOOL_CALL_ARGS', toolCallId, delta });
const end = (toolCallId) => ({ type: 'TOOL_CALL_END', toolCallId });

const COMPONENTS = [
  column('root', ['Name', 'places', 'state']),
  field('Name'),
  text('state', { path: '/state' }),
  { id: 'places', component: 'List', children: { componentId: 'place', path: '/places' } },
  { id: 'place', component: 'Row', children: ['title', 'Book'] },
  text('title', { path: 'title' }),
  ...button('Book', { place: { path: 'title' }, name: { path: '/Name' } }),
];

test('a surface streams across a page change, its action reaches the agent, and a tool’s result updates it', async (world) => {
  const { tab, runs, run, next } = await openChat(world);
  const first = await run(0);
  assert.ok(first.input.tools.some(({ name }) => name === 'render_a2ui'));
  const schema = first.input.context.find(({ description }) => description.startsWith('A2UI Component Schema'));
  assert.equal(Object.keys(JSON.parse(schema.value).components).length, 18);
  first.emit(start('ui', 'render_a2ui'), args('ui', `{"surfaceId":"s","components":${JSON.stringify(COMPONENTS)},`));
  first.emit(args('ui', '"data":{"places":[{"title":"Harbour"},'));
  await tab.untilShown('Harbour');
  await tab.chat.getByLabel('Name').fill('Ana');
  await tab.goto(next);
  first.emit(args('ui', '{"title":"Garden"}],"Name":""}}'), end('ui'));
  first.finish();
  await tab.untilShown('Garden');
  assert.equal(await tab.chat.getByLabel('Name').inputValue(), 'Ana');
  assert.doesNotMatch(await tab.chat.locator('.log').innerText(), /a2ui/i);

  await tab.click('Book');
  const second = await run(1);
  const context = '{"place":"Garden","name":"Ana"}';
  const told = `User performed action "book" on surface "s" (component: Book). Context: ${context}`;
  assert.deepEqual(
    second.input.messages.map(({ role }) => role),
    ['user', 'assistant', 'tool', 'user', 'assistant', 'tool'],
  );
  assert.equal(second.input.messages.at(-1).content, told);
  const content = JSON.stringify({
    a2ui_operations: [setData('/state', 'Booked'), create({}, 'map'), put([text('root', 'By the gate')], 'map')],
  });
  second.emit(start('b', 'book'), args('b', '{}'), end('b'), {
    type: 'TOOL_CALL_RESULT',
    messageId: 'r',
    toolCallId: 'b',
    content,
  });
  second.finish();
  await tab.chat.locator('.answer').first().getByText('Booked').waitFor();
  await tab.untilShown('By the gate');

  await tab.send('Thanks');
  const third = await run(2);
  assert.equal(third.input.forwardedProps.a2uiAction, undefined);
  assert.ok(third.input.messages.some(({ content }) => content?.includes(context)));
  assert.deepEqual([runs.length, tab.details('error')], [3, []]);
});

test('a surface that the middleware rejects leaves a note, and its cause is reported', async (world) => {
  const { tab, run } = await openChat(world);
  const first = await run(0);
  const input = JSON.stringify({ surfaceId: 's', components: [column('root', ['nowhere'])] });
  first.emit(start('ui', 'render_a2ui'), args('ui', input), end('ui'));
  first.finish();
  await tab.untilTold('This cannot be shown.', /did not finish it.*nowhere/);
});

// The routes of docs/mcp-apps.md, between the chat and a real MCP server.
import '../frameworks/quiet.js';
import assert from 'node:assert/strict';
import path from 'node:path';
import { after } from 'node:test';
import { pathToFileURL } from 'node:url';
import * as tanstack from '@tanstack/ai';
import { openaiCompatibleText } from '@tanstack/ai-openai/compatible';
import { appIn, sandboxOn, startSandbox, strictPolicy } from '../../support/apps.js';
import { test, until } from '../../support/e2e.js';
import { listen } from '../../support/server.js';
import { saveFiles, snippetsOf } from '../../support/snippets.js';
import { toNodeHandler } from '../frameworks/bridge.js';
import { startStrictModel } from '../frameworks/model.js';
import { shopServer } from './shop-server.js';

const RECIPES = path.join(import.meta.dirname, '.cache/mcp-apps');
saveFiles(snippetsOf('docs/mcp-apps.md'), RECIPES);

/** An AG-UI agent for the middleware to stand in front of. It leaves the calls of the tools that it is offered open. */
async function plainAgent(request) {
  const { messages, threadId, runId, tools } = await tanstack.chatParamsFromRequestBody(await request.json());
  const adapter = openaiCompatibleText('model', { baseURL: model.url, apiKey: 'none' });
  const events = tanstack.chat({ adapter, messages, threadId, runId, tools: tanstack.mergeAgentTools([], tools) });
  // TanStack AI ends such a run as an interrupt, which the middleware would leave alone.
  async function* withoutInterrupts() {
    for await (const event of events) yield event.type === 'RUN_FINISHED' ? { ...event, outcome: undefined } : event;
  }
  return tanstack.toServerSentEventsResponse(withoutInterrupts());
}

const calls = [];
const model = await startStrictModel();
const mcpServer = await listen(toNodeHandler(shopServer(calls)));
const agentServer = await listen(toNodeHandler(plainAgent));
after(() => Promise.all([model, mcpServer, agentServer].map((server) => server.close())));
Object.assign(process.env, {
  MODEL_URL: model.url,
  MODEL_KEY: 'none',
  MCP_URL: mcpServer.origin,
  AGENT_URL: agentServer.origin,
});

async function script({ prompt, last, call, say, hold }) {
  if (prompt === 'Show the lamp') return call('show_product', { name: 'Lamp' });
  if (last.role !== 'tool') return undefined;
  say({ content: 'Here ' });
  await hold();
  say({ content: 'it is.' });
  return 'stop';
}

const routes = { app: '/api/app' };

for (const [name, recipe, own] of [
  ['the AI SDK', 'ai-sdk-routes.js', { protocol: 'ai-sdk', routes }],
  ["AG-UI's middleware", 'ag-ui-route.js', { protocol: 'ag-ui' }],
  ['TanStack AI', 'tanstack-routes.js', { protocol: 'ag-ui', routes }],
]) {
  test(`through ${name}, an app calls its server, keeps its state and answers the agent`, async (world, t) => {
    const { chat, app: appRoute, mcp } = await import(pathToFileURL(path.join(RECIPES, recipe)));
    t.after(() => mcp?.close());
    model.reset({ script });
    calls.length = 0;
    world.site.mount('/api/chat', toNodeHandler(chat));
    if (appRoute) world.site.mount('/api/app', toNodeHandler(appRoute));
    const sandbox = await startSandbox(world);
    const attributes = { endpoint: '/api/chat', 'app-sandbox': sandboxOn(sandbox), ...own };
    const page = { attributes, headers: strictPolicy(sandbox), icon: false };
    const tab = await world.open(page);
    const app = appIn(tab);

    await tab.send('Show the lamp');
    await tab.untilAnswer('Here ', 'streaming');
    for (const text of ['Lamp', 'Costs 40', 'Not in the cart']) await app.getByText(text, { exact: true }).waitFor();
    await app.getByRole('button', { name: 'Add' }).click();
    await app.getByText('In the cart', { exact: true }).waitFor();
    model.release();
    await tab.untilAnswer('Here it is.', 'done');
    assert.equal(sandbox.requests.length, 1, 'The frame has loaded once');
    assert.deepEqual(tab.details('error'), []);

    await tab.goto(world.site.page(page));
    for (const text of ['Costs 40', 'In the cart']) await app.getByText(text, { exact: true }).waitFor();
    await app.getByRole('button', { name: 'Refund' }).click();
    await app.getByText('Refused').waitFor();
    await until(() => tab.details('error').length, 'the report of the refusal');
    await app.getByRole('button', { name: 'Ask' }).click();
    await tab.untilAnswer('You said: Is it in stock?', 'done');

    assert.deepEqual(calls, ['show_product', 'add_to_cart']);
    assert.deepEqual(model.refusals, []);
    assert.doesNotMatch(JSON.stringify(model.requests), /In the cart|doctype/);
  });
}

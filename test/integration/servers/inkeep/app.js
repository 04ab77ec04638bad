// Describes a project to Inkeep's manage API, and then serves its run API. server.js sets the environment.
import { once } from 'node:events';
import http from 'node:http';
import { serve } from '@hono/node-server';
import { contextConfig, createDatabaseClient, headers } from '@inkeep/agents-core';
import manageApi from '@inkeep/agents-manage-api';
import { createExecutionApp } from '@inkeep/agents-run-api';
import { agent, mcpTool, project, subAgent } from '@inkeep/agents-sdk';
import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import { CallToolRequestSchema, ListToolsRequestSchema } from '@modelcontextprotocol/sdk/types.js';
import { migrate } from 'drizzle-orm/node-postgres/migrator';
import { z } from 'zod';

const { PORT, MODEL_URL, REFUND_URL, INKEEP_AGENTS_MANAGE_API_URL: MANAGE_URL } = process.env;
const hostname = '127.0.0.1';

const TOOLS = {
  look_up: () => 'shipped',
  refund: async (input) => (await fetch(REFUND_URL, { method: 'POST', body: JSON.stringify(input) })).text(),
};

/** Only the tools of an MCP server can need approval. */
async function serveTools(request, response) {
  const server = new Server({ name: 'orders', version: '1.0.0' }, { capabilities: { tools: {} } });
  const inputSchema = { type: 'object', properties: { order: { type: 'string' } }, required: ['order'] };
  const tools = Object.keys(TOOLS).map((name) => ({ name, description: name, inputSchema }));
  server.setRequestHandler(ListToolsRequestSchema, () => ({ tools }));
  server.setRequestHandler(CallToolRequestSchema, async ({ params }) => ({
    content: [{ type: 'text', text: await TOOLS[params.name](params.arguments) }],
  }));
  const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: undefined });
  response.on('close', () => server.close());
  await server.connect(transport);
  await transport.handleRequest(request, response);
}

function describeShop(serverUrl) {
  const orders = mcpTool({ id: 'orders', name: 'orders', description: 'Orders', serverUrl });
  const member = (id, more) => subAgent({ id, name: id, description: id, prompt: `You are the ${id}.`, ...more });
  const [billing, ledger] = [member('billing'), member('ledger')];
  const desk = member('desk', {
    prompt: 'You are the desk. The page is {{headers.x-page-context}}',
    canUse: () => [orders.with({ selectedTools: ['look_up', { name: 'refund', needsApproval: true }] })],
    canTransferTo: () => [billing],
    canDelegateTo: () => [ledger],
  });
  const schema = z.object({ 'x-page-context': z.string().optional() });
  const assistant = agent({
    id: 'assistant',
    name: 'Assistant',
    defaultSubAgent: desk,
    subAgents: () => [desk, billing, ledger],
    contextConfig: contextConfig({ id: 'page', headers: headers({ schema }) }),
  });
  const model = { model: 'custom/model', providerOptions: { baseURL: MODEL_URL } };
  const models = { base: model, structuredOutput: model, summarizer: model };
  return project({ id: 'shop', name: 'Shop', description: 'Shop', models, agents: () => [assistant] });
}

async function listening(server) {
  if (!server.listening) await once(server, 'listening');
  return server;
}

async function createKey() {
  const response = await fetch(`${MANAGE_URL}/tenants/default/projects/shop/api-keys`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ agentId: 'assistant', name: 'Tests' }),
  });
  if (!response.ok) throw new Error(`No key was made: ${await response.text()}`);
  return (await response.json()).data.key;
}

const database = createDatabaseClient();
await migrate(database, { migrationsFolder: 'node_modules/@inkeep/agents-core/drizzle' });
await database.execute(
  "insert into organization (id, name, slug, created_at) values ('default', 'default', 'default', now())",
);

const tools = await listening(http.createServer(serveTools).listen(0, hostname));
const manage = await listening(serve({ fetch: manageApi.fetch, hostname, port: Number(new URL(MANAGE_URL).port) }));
const shop = describeShop(`http://${hostname}:${tools.address().port}/mcp`);
shop.setConfig('default', MANAGE_URL);
await shop.init();
const key = await createKey();
manage.close();

await listening(serve({ fetch: createExecutionApp({ credentialStores: [] }).fetch, hostname, port: Number(PORT) }));
console.log(`The key is ${key}`);

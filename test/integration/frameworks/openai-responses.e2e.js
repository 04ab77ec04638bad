// No server of this API installs, so its own package judges our requests and our scripted server's streams.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import OpenAI from 'openai';
import ts from 'typescript';
import { createPlayers } from '../../../demo/players/index.ts';
import { Decoding, protocolNamed } from '../../support/decode.js';
import { listen } from '../../support/server.js';

async function startClient(t) {
  const players = createPlayers({ delay: 0 });
  const server = await listen((request, response) => players.handle(request, response));
  t.after(() => server.close());
  return new OpenAI({ baseURL: `${server.origin}/play/openai-responses/v1`, apiKey: 'none', maxRetries: 0 });
}

/** The compiler's complaints about these values, each as the package's type of that name. */
function typeErrors(t, type, values) {
  const folder = mkdtempSync(path.join(import.meta.dirname, 'node_modules/.types-'));
  t.after(() => rmSync(folder, { recursive: true }));
  const file = path.join(folder, 'values.mts');
  const source = `import type OpenAI from 'openai';\nexport const values: OpenAI.Responses.${type}[] = `;
  writeFileSync(file, source + JSON.stringify(values, null, 1));
  const options = { strict: true, noEmit: true, skipLibCheck: true, module: ts.ModuleKind.NodeNext, types: [] };
  const diagnostics = ts.getPreEmitDiagnostics(ts.createProgram([file], options));
  return diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
}

const eventsOf = async (stream) => {
  const events = [];
  for await (const event of await stream) events.push(structuredClone(event));
  return events;
};

const protocol = protocolNamed('openai-responses');
const body = { model: 'scripted', background: true };

/** Plays the scene with our requests and the package's client, up to and past its approval. */
async function play(client) {
  const answer = new Decoding('openai-responses');
  const asking = await eventsOf(client.responses.create(protocol.send(answer.context({ body })).body));
  const approval = answer.feed(...asking).all('approval')[0];
  const decided = [answer.decide(approval.id, { status: 'approved' })];
  const decisions = [{}, { store: false }, { conversation: 'conv' }].map(
    (more) => protocol.respond(answer.context({ body: { ...body, ...more } }), decided).body,
  );
  const rest = await eventsOf(client.responses.create(decisions[0]));
  return { answer: answer.feed(...rest), decided, decisions, events: [...asking, ...rest] };
}

test('every kind of request fits the package’s types', async (t) => {
  const { answer, decided, decisions } = await play(await startClient(t));
  const parts = [
    { type: 'file', mediaType: 'image/png', url: 'data:image/png;base64,AAAA' },
    { type: 'file', mediaType: 'application/pdf', name: 'a.pdf', url: 'data:application/pdf;base64,AAAA' },
  ];
  const call = { type: 'function_call', call_id: 'c', name: 'find', arguments: '{}' };
  const calling = new Decoding('openai-responses').feed({ type: 'response.completed', response: { output: [call] } });
  const next = new Decoding('openai-responses', { parts });
  const requests = [
    ...decisions,
    protocol.respond(answer.context({ body: { ...body, store: false } }), decided).body,
    protocol.send(next.context({ body, history: [answer, calling] })).body,
    protocol.send(next.context({ body: { ...body, conversation: 'conv' }, history: [calling] })).body,
  ];
  const misspelt = { ...requests[0], input: [{ type: 'mcp_approval_response', approved: true }] };
  const errors = typeErrors(t, 'ResponseCreateParamsStreaming', [...requests, misspelt]);
  assert.equal(errors.length, 1, errors.join('\n\n'));
  assert.match(errors[0], /approved/);
});

test('the scripted server’s events fit the package’s types', async (t) => {
  const { events } = await play(await startClient(t));
  // Those that hold a whole response have many more fields, which are the request's own settings.
  assert.deepEqual(
    typeErrors(
      t,
      'ResponseStreamEvent',
      events.filter(({ response }) => !response),
    ),
    [],
  );
});

test('the package’s client builds the same answer from the scripted stream', async (t) => {
  const client = await startClient(t);
  const stream = client.responses.stream({ ...body, input: [{ role: 'user', content: 'Go' }] });
  const snapshots = [];
  stream.on('response.output_text.delta', ({ snapshot }) => snapshots.push(snapshot));
  const answer = new Decoding('openai-responses').feed(...(await eventsOf(stream)));
  assert.deepEqual([snapshots.at(-1), (await stream.finalResponse()).output_text], [answer.text, answer.text]);
});

test('a rejoin and a cancel go where the package’s client sends them', async () => {
  const asked = [];
  const fetch = async (url, { method }) => (asked.push(`${method} ${url}`), Response.json({}));
  const client = new OpenAI({ baseURL: 'https://host.test/v1', apiKey: 'none', fetch });
  await client.responses.retrieve('resp_1', { stream: true, starting_after: 4 });
  await client.responses.cancel('resp_1');
  const created = { type: 'response.created', sequence_number: 4, response: { id: 'resp_1', background: true } };
  const context = new Decoding('openai-responses')
    .feed(created)
    .context({ endpoint: 'https://host.test/v1/responses' });
  const ours = [protocol.resume(context), protocol.cancel(context)].map(
    ({ method = 'GET', url }) => `${method} ${url}`,
  );
  assert.deepEqual(ours, asked);
});

// A server of another protocol that never starts a stream. conformance.test.js has those that do.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, ORIGIN, reply, sse } from '../engine/fakes.js';
import { scene } from '../engine/scene.js';

async function errorOf(path, replies, protocol) {
  const { world, page } = await scene([...replies], { protocol, endpoint: ORIGIN + path });
  for (let count = 0; count < replies.length; count++) {
    await page.send('Go');
    await world.settle();
  }
  return page.problems.at(-1).message;
}

const openAiError = (message) => reply(400, { error: { message, type: 'invalid_request_error' } });
const missing = (field) => reply(422, { detail: [{ type: 'missing', loc: ['body', field] }] });

for (const [name, path, answer] of [
  ['ai-sdk', '/api/chat', new FakeStream({ status: 500, headers: { 'content-type': '' } }).close()],
  ['ai-sdk', '/assistant', reply(400, { error: 'messages parameter must be provided' })],
  ['ag-ui', '/assistant', missing('threadId')],
  ['ag-ui', '/api/agent/support/run', reply(400, { error: 'Invalid request body' })],
  ['langgraph', '/runs/stream', missing('assistant_id')],
  ['openai', '/llm', openAiError("Missing required parameter: 'messages'.")],
  ['openai-responses', '/v1/responses', openAiError("Missing required parameter: 'model'.")],
  ['n8n', '/webhook/7/chat', reply(500, { message: 'Error in workflow' })],
  ['n8n', '/assistant', reply(200, { output: 'Hello' })],
  ['chatkit', '/chatkit', reply(500)],
  ['adk', '/run_sse', missing('userId')],
  ['zeta-alpha', '/stream', missing('agent_identifier')],
  ['inkeep', '/run/api/chat', reply(400, { detail: 'messages is required' })],
]) {
  test(`${answer.status} from ${path} names ${name} when protocol is at its default`, async () => {
    assert.match(await errorOf(path, [answer]), new RegExp(`set protocol="${name}"\\.$`));
  });
}

test('with no clue, the error still says that protocol may be the cause', async () => {
  assert.match(await errorOf('/assistant', [reply(500)]), /does not speak agentflow, set protocol\.$/);
});

test('protocol is not blamed where the host chose it, the route fits it, or it has worked', async () => {
  const answered = sse([{ type: 'end', call_id: 'root', content: 'Hello' }]);
  for (const message of [
    await errorOf('/api/chat', [reply(500)], 'flowai'),
    await errorOf('/api/v1/agent/support/chat', [reply(500)]),
    await errorOf('/api/chat', [answered, reply(500)]),
  ]) {
    assert.match(message, /answered 500\. Try again later\.$/);
  }
});

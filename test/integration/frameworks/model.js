// A model behind the Chat Completions API that is as strict as the strictest real one. The last message picks its reply.
import { startModel } from '../../support/model-server.js';
import { reply } from '../../support/server.js';

const textOf = ({ content }) =>
  typeof content === 'string' ? content : (content ?? []).map(({ text = '' }) => text).join('');

function faultOf(messages) {
  const dialogue = messages.filter(({ role }) => role !== 'system' && role !== 'developer');
  const ids = dialogue.flatMap(({ tool_calls: calls = [] }) => calls.map(({ id }) => id));
  if (new Set(ids).size < ids.length) return 'a call id is repeated';
  let open = [];
  for (const [at, message] of dialogue.entries()) {
    const { role, tool_calls: calls = [], tool_call_id: answered } = message;
    if (role === 'tool') {
      if (!open.includes(answered)) return `the result of ${answered} has no open call`;
      open = open.filter((id) => id !== answered);
      continue;
    }
    if (open.length) break;
    if (role === 'user' && dialogue[at - 1]?.role === 'user') return 'roles do not alternate';
    if (role === 'assistant' && !calls.length && !textOf(message)) return 'an assistant message is empty';
    open = calls.map(({ id }) => id);
  }
  return open.length ? `the call ${open[0]} has no result` : undefined;
}

export async function startStrictModel() {
  let calls = 0;
  const model = {
    /** The body of each request, and why each refused one was. */
    requests: [],
    refusals: [],
    /** Ends the answer that waits. */
    release: undefined,
    /** How many answers lost their reader before their end. */
    aborted: 0,
  };

  async function answer(last, say, response) {
    const prompt = last.role === 'user' ? textOf(last) : undefined;
    const call = (name) => {
      const id = `call_${++calls}`;
      say({ tool_calls: [{ index: 0, id, type: 'function', function: { name, arguments: '{"order":' } }] });
      say({ tool_calls: [{ index: 0, function: { arguments: '"A-17"}' } }] });
      return 'tool_calls';
    };
    if (prompt === 'Look it up') return call('look_up');
    if (prompt === 'Show it') return call('show_order');
    if (prompt === 'Refund it') return call('refund');
    if (prompt?.startsWith('Think')) say({ reasoning_content: 'Let me see.' });
    if (prompt === 'Count slowly') say({ content: 'One, ' });
    if (prompt?.endsWith('slowly')) {
      await new Promise((resolve) => response.on('close', (model.release = resolve)));
      if (response.destroyed) model.aborted++;
      say({ content: 'two.' });
      return 'stop';
    }
    const pictures = [last.content].flat().filter((part) => part?.type === 'image_url');
    say({ content: prompt === undefined ? 'The tool said: ' : 'You said: ' });
    say({ content: textOf(last) + (pictures.length ? `, with ${pictures[0].image_url.url}` : '') });
    return prompt === 'Go on for ever' ? 'length' : 'stop';
  }

  async function respond(body, response) {
    const last = body.messages.at(-1);
    const fault = faultOf(body.messages);
    model.requests.push(body);
    if (fault) model.refusals.push(`${fault}: ${JSON.stringify(body.messages)}`);
    if (fault || textOf(last) === 'Fail') {
      const error = { message: fault ?? 'The model is out of order', type: 'invalid_request_error' };
      return reply(response, { status: 400, body: { error } });
    }
    const envelope = {
      id: `completion-${model.requests.length}`,
      object: 'chat.completion.chunk',
      created: 1,
      model: body.model,
    };
    const say = (delta, finish_reason = null) => {
      response.write(`data: ${JSON.stringify({ ...envelope, choices: [{ index: 0, delta, finish_reason }] })}\n\n`);
    };
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    say({ role: 'assistant' });
    say({}, await answer(last, say, response));
    response.end('data: [DONE]\n\n');
  }

  const { url, close } = await startModel({ respond, needsKey: false });
  return Object.assign(model, { url, close });
}

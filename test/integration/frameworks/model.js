// A model behind the Chat Completions API that is as strict as the strictest real one. The last message picks its reply.
import { startModel } from '../../support/model-server.js';
import { reply } from '../../support/server.js';

export const textOf = ({ content }) =>
  typeof content === 'string' ? content : (content ?? []).map(({ text = '' }) => text).join('');

function faultOf(messages, needsAlternatingRoles) {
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
    const followsUser = dialogue[at - 1]?.role === 'user';
    if (needsAlternatingRoles && role === 'user' && followsUser) return 'roles do not alternate';
    if (role === 'assistant' && !calls.length && !textOf(message)) return 'an assistant message is empty';
    open = calls.map(({ id }) => id);
  }
  return open.length ? `the call ${open[0]} has no result` : undefined;
}

const USAGE = { prompt_tokens: 9, completion_tokens: 3, total_tokens: 12 };

/** Each of these sends the deltas of one completion: as a stream, or as one body at the end. */
function streamed(response, envelope, wantsUsage) {
  const send = (fields) => {
    if (!response.headersSent) response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.write(`data: ${JSON.stringify({ ...envelope, object: 'chat.completion.chunk', ...fields })}\n\n`);
  };
  const say = (delta, finish_reason = null) => {
    if (!response.headersSent) send({ choices: [{ index: 0, delta: { role: 'assistant' }, finish_reason: null }] });
    send({ choices: [{ index: 0, delta, finish_reason }] });
  };
  return {
    say,
    finish(reason) {
      say({}, reason);
      if (wantsUsage) send({ choices: [], usage: USAGE });
      response.end('data: [DONE]\n\n');
    },
  };
}

function whole(response, envelope) {
  const message = { role: 'assistant', content: null };
  return {
    say({ tool_calls: calls = [], ...texts }) {
      for (const [field, text] of Object.entries(texts)) message[field] = (message[field] ?? '') + text;
      for (const { index, ...call } of calls) {
        const begun = (message.tool_calls ??= [])[index];
        if (begun) begun.function.arguments += call.function.arguments;
        else message.tool_calls[index] = call;
      }
    },
    finish(finish_reason) {
      const choices = [{ index: 0, message, finish_reason }];
      reply(response, { body: { ...envelope, object: 'chat.completion', choices, usage: USAGE } });
    },
  };
}

const freshState = () => ({
  /** The body of each request, and why each refused one was. */
  requests: [],
  refusals: [],
  /** Ends the answer that waits. */
  release: undefined,
  /** How many answers lost their reader before their end. */
  aborted: 0,
  /**
   * A test's own replies. It is given `{ body, last, prompt, say(delta), call(name, input), hold(), response }`, and
   * returns the finish reason, as `call` does. If it returns nothing, and has not ended `response`, the usual reply follows.
   */
  script: undefined,
});

/**
 * - `promptOf(text)`: the visitor's words in a user message, for a server that adds words of its own.
 * - `needsAlternatingRoles`: false for a server that itself sends two messages of the user in a row.
 * - `aside`: like `script`, for the requests that a server makes for itself. What it answers is not counted or checked.
 */
export async function startStrictModel({ promptOf = (text) => text, aside, needsAlternatingRoles = true } = {}) {
  let calls = 0;
  let completions = 0;
  const model = { reset: (changes) => Object.assign(model, freshState(), { needsAlternatingRoles }, changes) };
  model.reset();

  async function answer({ last, prompt, say, call, hold, response }) {
    if (prompt === 'Fail') return refuse(response, 'The model is out of order');
    if (prompt === 'Look it up') return call('look_up');
    if (prompt === 'Show it') return call('show_order');
    if (prompt === 'Refund it') return call('refund');
    if (prompt?.startsWith('Think')) say({ reasoning_content: 'Let me see.' });
    if (prompt === 'Count slowly') say({ content: 'One, ' });
    if (prompt?.endsWith('slowly')) {
      await hold();
      say({ content: 'two.' });
      return 'stop';
    }
    const pictures = [last.content].flat().filter((part) => part?.type === 'image_url');
    say({ content: prompt === undefined ? 'The tool said: ' : 'You said: ' });
    say({ content: (prompt ?? textOf(last)) + (pictures.length ? `, with ${pictures[0].image_url.url}` : '') });
    return prompt === 'Go on for ever' ? 'length' : 'stop';
  }

  function refuse(response, message) {
    reply(response, { status: 400, body: { error: { message, type: 'invalid_request_error' } } });
  }

  function check({ body, response }) {
    model.requests.push(body);
    const fault = faultOf(body.messages, model.needsAlternatingRoles);
    if (!fault) return;
    model.refusals.push(`${fault}: ${JSON.stringify(body.messages)}`);
    refuse(response, fault);
  }

  async function respond(body, response) {
    const last = body.messages.at(-1);
    const prompt = last.role === 'user' ? promptOf(textOf(last)) : undefined;
    const envelope = { id: `completion-${++completions}`, created: 1, model: body.model };
    const { say, finish } = (body.stream ? streamed : whole)(response, envelope, body.stream_options?.include_usage);
    let callsHere = 0;
    function call(name, input = { order: 'A-17' }) {
      const [index, text] = [callsHere++, JSON.stringify(input)];
      const middle = text.indexOf(':') + 1;
      const opening = { name, arguments: text.slice(0, middle) };
      say({ tool_calls: [{ index, id: `call_${++calls}`, type: 'function', function: opening }] });
      say({ tool_calls: [{ index, function: { arguments: text.slice(middle) } }] });
      return 'tool_calls';
    }
    async function hold() {
      const { requests } = model;
      await new Promise((resolve) => response.on('close', (model.release = resolve)));
      // An answer that an earlier test left open does not count in this one.
      if (response.destroyed && requests === model.requests) model.aborted++;
    }
    for (const step of [aside, check, model.script, answer]) {
      const reason = await step?.({ body, last, prompt, say, call, hold, response });
      if (response.writableEnded) return;
      if (reason) return finish(reason);
    }
  }

  const { url, close } = await startModel({ respond, needsKey: false });
  return Object.assign(model, { url, close });
}

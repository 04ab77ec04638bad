// A model behind Anthropic's Messages API that thinks, and wants its signed thinking back with each call.
import { listen, readBody, reply } from '../../../support/server.js';

const THINKING = { type: 'thinking', thinking: 'Let me see.', signature: 'c2lnbmVk' };
const USAGE = { input_tokens: 9, output_tokens: 3 };

const blocksOf = ({ content }) => (typeof content === 'string' ? [{ type: 'text', text: content }] : content);

function lacksThinking(message) {
  const blocks = blocksOf(message);
  const isIntact = Object.entries(THINKING).every(([field, value]) => blocks[0][field] === value);
  return blocks.some(({ type }) => type === 'tool_use') && !isIntact;
}

/** Each block of the answer, as its start and its deltas. */
function answerTo({ type, text, content }) {
  const thinking = [
    { type: 'thinking', thinking: '' },
    { type: 'thinking_delta', thinking: 'Let me' },
    { type: 'thinking_delta', thinking: ' see.' },
    { type: 'signature_delta', signature: THINKING.signature },
  ];
  const call = [
    { type: 'tool_use', id: 'toolu_1', name: 'show_order', input: {} },
    { type: 'input_json_delta', partial_json: '{"order":"A-17"}' },
  ];
  const words = type === 'tool_result' ? `The tool said: ${JSON.stringify(content)}` : `You said: ${text}`;
  const speech = [
    { type: 'text', text: '' },
    { type: 'text_delta', text: words },
  ];
  return [thinking, text === 'Show it' ? call : speech];
}

function stream(response, blocks) {
  const send = (type, fields) => response.write(`event: ${type}\ndata: ${JSON.stringify({ type, ...fields })}\n\n`);
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  send('message_start', { message: { id: 'msg_1', type: 'message', role: 'assistant', content: [], usage: USAGE } });
  for (const [index, [start, ...deltas]] of blocks.entries()) {
    send('content_block_start', { index, content_block: start });
    for (const delta of deltas) send('content_block_delta', { index, delta });
    send('content_block_stop', { index });
  }
  const calls = blocks.at(-1)[0].type === 'tool_use';
  send('message_delta', { delta: { stop_reason: calls ? 'tool_use' : 'end_turn' }, usage: USAGE });
  send('message_stop');
  response.end();
}

export function startClaude() {
  return listen(async (request, response) => {
    const { messages } = await readBody(request);
    const last = blocksOf(messages.at(-1)).at(-1);
    if (last.type !== 'tool_result' || !lacksThinking(messages.at(-2))) return stream(response, answerTo(last));
    const error = { type: 'invalid_request_error', message: 'The call has lost its signed thinking' };
    reply(response, { status: 400, body: { type: 'error', error } });
  });
}

// A page with tools, in front of a server that calls them in any protocol that can.
import { FakeWorld, ORIGIN, reply, sse } from './fakes.js';

/** For each protocol: a reply with a call or else with "Done.", and what a request offers and answers. */
export const WIRES = {
  'ai-sdk': {
    reply: (call) => [
      call
        ? `{"type":"tool-input-available","toolCallId":"${call.id}","toolName":"${call.name}","input":${call.input}}`
        : { type: 'text-delta', id: 't', delta: 'Done.' },
      '[DONE]',
    ],
    offered: ({ tools }) => Object.keys(tools),
    results: ({ messages }) =>
      messages.flatMap(({ parts }) => parts.filter(({ state }) => state).map((part) => part.output ?? part.errorText)),
  },
  'ag-ui': {
    reply: (call, count) => [
      { type: 'RUN_STARTED', runId: `run-${count}` },
      call
        ? { type: 'TOOL_CALL_CHUNK', toolCallId: call.id, toolCallName: call.name, delta: call.input }
        : { type: 'TEXT_MESSAGE_CHUNK', messageId: `text-${count}`, delta: 'Done.' },
      { type: 'RUN_FINISHED' },
    ],
    offered: ({ tools }) => tools.map(({ name }) => name),
    results: ({ messages }) => messages.filter(({ role }) => role === 'tool').map(({ content }) => content),
  },
  openai: {
    reply(call) {
      const piece = call && { index: 0, id: call.id, function: { name: call.name, arguments: call.input } };
      const delta = call ? { tool_calls: [piece] } : { content: 'Done.' };
      return [{ choices: [{ delta, finish_reason: call ? 'tool_calls' : 'stop' }] }, '[DONE]'];
    },
    offered: ({ tools }) => tools.map((tool) => tool.function.name),
    results: ({ messages }) => messages.filter(({ role }) => role === 'tool').map(({ content }) => content),
  },
  'openai-responses': {
    reply(call, count) {
      const item = call
        ? { type: 'function_call', call_id: call.id, name: call.name, arguments: call.input }
        : { type: 'message', content: [{ text: 'Done.' }] };
      return [
        { type: 'response.created', response: { id: `response-${count}`, store: false } },
        { type: 'response.output_item.done', output_index: 0, item },
        { type: 'response.completed', response: {} },
      ];
    },
    offered: ({ tools }) => tools.map(({ name }) => name),
    results: ({ input }) => input.filter(({ type }) => type === 'function_call_output').map(({ output }) => output),
  },
};

export const callOf = (name, input = '{}', id = 'call_0') => ({ id, name, input });

/**
 * The server answers with each of `replies` in turn, and then with "Done." A reply is a call, a list of frames, a
 * response, or a function of the request's body that gives one of those.
 */
export function toolScene(protocol, ...replies) {
  const wire = WIRES[protocol];
  const posts = [];
  const world = new FakeWorld(async ({ method, body, path }) => {
    if (method !== 'POST' && path !== '/resume') return reply(method === 'HEAD' ? 405 : 204);
    if (method === 'POST') posts.push(body);
    await world.clock.sleep(200);
    const next = replies.shift();
    const given = typeof next === 'function' ? next(body) : next;
    if (Array.isArray(given)) return sse(given);
    return given?.headers ? given : sse(wire.reply(given, posts.length));
  });
  return {
    world,
    posts,
    open: (options) => world.openPage({ protocol, endpoint: `${ORIGIN}/chat`, tab: 'tab', ...options }),
    results: () => wire.results(posts.at(-1)),
    /** Opens a page, sends a message and waits until nothing more happens. */
    async play(options) {
      const page = await this.open(options);
      await page.send('Go');
      await world.settle();
      return page;
    },
  };
}

/** A tool that keeps each input in `inputs`, and answers "run 1", "run 2" and so on. */
export function notingTool(fields) {
  const inputs = [];
  return { description: 'Notes', inputs, execute: (input) => `run ${inputs.push(input)}`, ...fields };
}

export const answerOf = (page) => page.messages.at(-1);

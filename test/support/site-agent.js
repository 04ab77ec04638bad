// A scripted agent for site tools, on the AI SDK's wire. Like a model, it knows only what a request tells it.
//
//   const agent = await startSiteAgent(world, [
//     () => readPage(),
//     (page) => fill([page.ref('textbox', 'Order number'), 'A-17']),
//     (page) => click(page.ref('button', /^Send/)),
//     (page) => `I am at ${page.title}.`,
//   ]);
//   const tab = await world.open({ attributes: agent.attributes });
import { toolCall } from './tool-call.js';

const CONTROL = /([a-z]+) ("(?:[^"\\]|\\.)*") \[ref=([^\]\s]+)\]/g;

export const call = (tool, input = {}) => ({ tool, input });
export const readPage = (input) => call('read_page', input);
export const openPage = (url) => call('open_page', { url });
export const click = (ref) => call('click', { ref });
export const pointAt = (ref, note) => call('point_at', { ref, note });
/** Each field is `[ref, value]`. */
export const fill = (...fields) => call('fill', { fields: fields.map(([ref, value]) => ({ ref, value })) });

/** The controls of a line. One's `state` is the text between its ref and the next control. */
function controlsOn(line) {
  const matches = [...line.matchAll(CONTROL)];
  return matches.map(({ 0: whole, 1: role, 2: name, 3: ref, index }, at) => {
    const state = line.slice(index + whole.length, matches[at + 1]?.index).trim();
    return { role, name: JSON.parse(name), ref, state, line };
  });
}

/** What one call gave. Before the first call, it is empty. */
export class Result {
  constructor({ type, input, output, errorText, state } = {}) {
    this.tool = type?.replace(/^tool-/, '');
    this.input = input;
    this.output = output;
    /** The reading, which a failure has too. */
    this.text = typeof output === 'string' ? output : (errorText ?? '');
    this.error = errorText;
    this.isDenied = state === 'output-denied';
    this.url = /^URL: (.*)$/m.exec(this.text)?.[1];
    this.title = /^Title: (.*)$/m.exec(this.text)?.[1];
    /** Each is `{ role, name, ref, state, line }`. */
    this.controls = this.text.split('\n').flatMap(controlsOn);
  }

  /** The first control with this role and name, if there is one. A name is a whole string or a pattern. */
  find(role, name) {
    const isNamed = (control) => (name instanceof RegExp ? name.test(control.name) : control.name === name);
    return this.controls.find((control) => control.role === role && isNamed(control));
  }

  /** Like `find`, but it throws if there is none. */
  control(role, name) {
    const control = this.find(role, name);
    if (!control) throw new Error(`There is no ${role} "${name}" in this result:\n${this.text}`);
    return control;
  }

  ref(role, name) {
    return this.control(role, name).ref;
  }
}

/** The results of the calls that were made since the visitor's last message, as this request has them. */
export function resultsIn({ messages }) {
  const answers = messages.slice(messages.findLastIndex(({ role }) => role === 'user') + 1);
  return answers.flatMap(({ parts }) => parts.filter((part) => part.toolCallId)).map((part) => new Result(part));
}

function nextMove(script, body) {
  const results = resultsIn(body);
  const last = results.at(-1) ?? new Result();
  const step = Array.isArray(script) ? script[results.length] : script;
  return step ? step(last, { results, body }) : 'Done.';
}

function play(run, move) {
  if (typeof move === 'string') return run.finish(move);
  run.emit(...toolCall(`${run.id}-tool`, move.tool, move.input)).finish();
}

/**
 * Starts the agent, which is the 'replay' agent of agent.js with its `options`, and so records every request.
 *
 * `script` is a list of steps, or one function that serves for every step. A step is given the last `Result` and
 * `{ results, body }`, and returns a call, or the text that ends the answer. After the last step the agent says "Done.".
 * A step that throws fails the answer. Each message from the visitor begins the script again.
 *
 * The agent also has:
 * - `attributes`, with `site-tools`.
 * - `bodies`: the body of each request that began a run.
 * - `results`: the last result in each of those that had one. So each reading is here whole.
 * - `faults`: what steps have thrown.
 * - `beforeMove(move, run)`: if a test sets it, the open response waits for it.
 */
export async function startSiteAgent({ startAgent }, script, options) {
  const agent = await startAgent('replay', options);
  Object.defineProperty(agent, 'attributes', { value: { ...agent.attributes, 'site-tools': true } });
  Object.assign(agent, { bodies: [], results: [], faults: [] });
  agent.onRun = async (run) => {
    agent.bodies.push(run.body);
    agent.results.push(...resultsIn(run.body).slice(-1));
    try {
      const move = nextMove(script, run.body);
      await agent.beforeMove?.(move, run);
      play(run, move);
    } catch (error) {
      agent.faults.push(error);
      // The test itself would only say that it gave up waiting.
      console.error(error);
      run.fail(error.message);
    }
  };
  return agent;
}

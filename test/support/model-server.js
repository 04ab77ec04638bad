import { Stream } from './run.js';
import { listen, readBody, reply } from './server.js';
import { until } from './until.js';

const KEY = 'test-key';

/**
 * Starts an OpenAI-compatible model whose completions the test drives. `env` points the demo at it.
 * - `respond(body, response)`: answers each request in the test's place.
 * - `needsKey`: false lets in a request with any key, or none.
 */
export async function startModel({ respond, needsKey = true } = {}) {
  const completions = [];
  const server = await listen(async (request, response) => {
    if (request.url !== '/v1/chat/completions') return reply(response, { status: 404 });
    if (needsKey && request.headers.authorization !== `Bearer ${model.key}`) {
      return reply(response, { status: 401, body: { error: { message: 'The key is wrong' } } });
    }
    const body = await readBody(request);
    if (respond) return respond(body, response);
    completions.push(new Completion(body, new Stream(response, 'send')));
  });
  const model = {
    ...server,
    url: `${server.origin}/v1`,
    /** The key that it accepts. */
    key: KEY,
    env: { OPENAI_BASE_URL: `${server.origin}/v1`, OPENAI_API_KEY: KEY, OPENAI_MODEL: 'test-model' },
    completions,
    /** Waits for the completion with this index, counted from 0. */
    completion: (index = 0) => until(() => completions[index], `completion ${index} to be asked for`),
  };
  return model;
}

class Completion {
  constructor(body, stream) {
    Object.assign(this, { body, stream });
  }

  /** What the model was told, as `[role, content]`, without the instructions. */
  get dialogue() {
    return this.body.messages.filter(({ role }) => role !== 'system').map(({ role, content }) => [role, content]);
  }

  say(content) {
    this.stream.send({ data: { choices: [{ index: 0, delta: { content } }] } });
    return this;
  }

  finish(content) {
    this.say(content).stream.send({ data: { choices: [{ index: 0, delta: {}, finish_reason: 'stop' }] } });
    this.stream.send({ data: '[DONE]' });
    this.stream.close();
  }
}

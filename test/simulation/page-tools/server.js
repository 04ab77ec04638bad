// An AI SDK route that cannot resume, with a model that calls the page's tools as each message plans.
import { FakeStream, reply } from '../../support/fakes/http.js';

export class ToolServer {
  isReachable = true;
  /** What befalls the next messages or results. */
  faults = [];
  /** The rounds of tool names that each prompt leads to. */
  plans = new Map();
  /** By id, each call that the model has made, as `{ name, prompt, at, before }`. `before` is the call before it in its round. */
  calls = new Map();
  /** Called with the prompt of each request that arrives, and the tool parts of its answer so far. */
  onRequest = () => {};

  constructor(clock, random) {
    Object.assign(this, { clock, random });
  }

  async serve({ method, body }) {
    await this.clock.sleep(this.random() * 40);
    if (!this.isReachable) throw new TypeError('Failed to fetch');
    if (method !== 'POST') return reply(method === 'HEAD' ? 405 : 204);
    const fault = this.faults.shift();
    if (fault === 'lose-request') throw new TypeError('Failed to fetch');
    if (typeof fault === 'number') return reply(fault);
    const prompt = body.messages.findLast(({ role }) => role === 'user').parts[0].text;
    const answer = body.messages.at(-1).role === 'assistant' ? body.messages.at(-1).parts : [];
    const results = answer.filter(({ toolCallId }) => toolCallId);
    this.onRequest(prompt, results);
    if (fault === 'lose-reply') throw new TypeError('Failed to fetch');
    const stream = new FakeStream();
    const rounds = new Set(results.map(({ input }) => input.round)).size;
    void this.#write(stream, this.#chunksOf(prompt, rounds), fault === 'cut');
    return stream;
  }

  #chunksOf(prompt, round) {
    let before;
    const calls = (this.plans.get(prompt)[round] ?? []).map((name) => {
      const toolCallId = `call-${this.calls.size}-`;
      this.calls.set(toolCallId, { name, prompt, at: this.clock.time, before });
      before = toolCallId;
      return { type: 'tool-input-available', toolCallId, toolName: name, input: { round } };
    });
    const words = { type: 'text-delta', id: `text-${round}`, delta: calls.length ? 'Working. ' : 'Done.' };
    return [{ type: 'start', messageId: `answer-${prompt}` }, { type: 'start-step' }, words, ...calls, '[DONE]'];
  }

  async #write(stream, chunks, isCut) {
    for (const chunk of isCut ? chunks.slice(0, -1) : chunks) {
      await this.clock.sleep(this.random() * 60);
      stream.send(chunk);
    }
    if (isCut) stream.drop();
    else stream.close();
  }
}

// A page with many links, and an agent that reads it once.
import { readBody, reply } from '../support/server.js';
import { LAST_WORD } from './text.js';

/** Runs in the page. */
export function addLinks(count) {
  const item = (at) => `<li><a href="/products/${at}"><span>Product</span> ${at}</a> In stock</li>`;
  document.body.insertAdjacentHTML(
    'beforeend',
    `<ul>${Array.from({ length: count }, (_, at) => item(at)).join('')}</ul>`,
  );
}

export class SiteAgent {
  /** What `read_page` is called with. */
  input = {};
  /** The milliseconds from the call to its result. */
  took;
  #calledAt;

  async serve(request, response) {
    if (request.method !== 'POST') return reply(response, { status: 204 });
    const { role, parts } = (await readBody(request)).messages.at(-1);
    let chunk = { type: 'tool-input-available', toolCallId: 'c', toolName: 'read_page', input: this.input };
    if (role === 'user') {
      this.#calledAt = performance.now();
    } else {
      if (!parts.at(-1).output?.includes('link "Product')) throw new Error('The reading has no link.');
      this.took = performance.now() - this.#calledAt;
      chunk = { type: 'text-delta', id: 't', delta: LAST_WORD };
    }
    const body = `data: ${JSON.stringify(chunk)}\n\ndata: [DONE]\n\n`;
    reply(response, { headers: { 'content-type': 'text/event-stream' }, body });
  }
}

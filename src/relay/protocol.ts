// Makes a request as another interface built it, and keeps the events of its reply without reading them.
import type { Json } from '../model/json.js';
import { RELAY, type RelayedRequest } from '../model/relay.js';
import type { Protocol } from '../protocols/protocol.js';

/** A page reads the end of the last part at each commit, which costs that part's length. */
const PART_LENGTH = 16_384;

/** A string is an event that was not JSON. The interface gets it too, and reports it in its own way. */
function eventOf(data: Json): string {
  const text = typeof data === 'string' ? data.replaceAll('\n', '\ndata: ') : JSON.stringify(data);
  return `data: ${text}\n\n`;
}

export const relay: Protocol = {
  name: RELAY,
  resumes: 'replay',

  send({ endpoint, body: request }) {
    const { body, headers } = request as RelayedRequest;
    // The empty value takes back the engine's own `Accept`.
    return { url: endpoint, body: JSON.parse(body) as Json, headers: { accept: '', ...headers }, isRelayed: true };
  },

  acceptsText: () => true,

  decode({ data }, out) {
    if (data === '[DONE]') return out.end();
    if (data === '') return;
    const last = out.parts.at(-1);
    const hasRoom = last?.type === 'text' && last.text.length < PART_LENGTH;
    out.text(eventOf(data), hasRoom ? last.id : out.nextId('events'));
  },

  closed: (out) => out.end(),
};

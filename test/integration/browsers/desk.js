import { allowCors, readBody } from '../../support/server.js';
import { until } from '../../support/until.js';

/** A server at which a person has every conversation: it only takes messages, and the test speaks for it. */
export async function startDesk({ listen }) {
  const events = [];
  const streams = new Set();
  const frameOf = (event, id) => `${id ? `id: ${id}\n` : ''}data: ${JSON.stringify(event)}\n\n`;

  const { origin } = await listen(async (request, response) => {
    if (allowCors(request, response)) return;
    if (request.method === 'POST') {
      desk.received.push((await readBody(request)).messages);
      if (desk.answer) return response.writeHead(200, { 'content-type': 'text/plain' }).end(desk.answer);
      return response.writeHead(202).end();
    }
    if (!request.url.startsWith('/live/')) return response.writeHead(404).end();
    const cursor = Number(request.headers['last-event-id'] ?? 0);
    desk.cursors.push(cursor);
    response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' }).write(': open\n\n');
    for (let id = cursor + 1; id <= events.length; id++) response.write(frameOf(events[id - 1], id));
    streams.add(response);
    response.on('close', () => streams.delete(response));
  });

  const desk = {
    attributes: { protocol: 'text', endpoint: `${origin}/chat`, routes: { live: `${origin}/live/{conversationId}` } },
    /** The `messages` of each send. */
    received: [],
    /** The `Last-Event-ID` of each request for the live route, or 0. */
    cursors: [],
    /** Once this is set, the agent answers with it. */
    answer: undefined,
    post(event) {
      const frame = frameOf(event, event.type === 'typing' ? undefined : events.push(event));
      for (const stream of streams) stream.write(frame);
    },
    say: (text) => desk.post({ type: 'message', id: `m${events.length}`, text, author: { name: 'Ana' } }),
    untilStreams: (count) => until(() => streams.size === count, `${count} open streams`),
  };
  return desk;
}

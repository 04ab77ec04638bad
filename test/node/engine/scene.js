import { FakeStream, FakeWorld, ORIGIN, reply } from './fakes.js';

export const text = (text) => ({ type: 'text', text });
export const FINISH = { type: 'finish' };
/** Text, and a call that needs approval, as the AI SDK and Inkeep send them. */
export const delta = (delta) => ({ type: 'text-delta', id: 'text', delta });
export const ASKS = [
  { type: 'tool-input-available', toolCallId: 'call', toolName: 'refund', input: {} },
  { type: 'tool-approval-request', toolCallId: 'call', approvalId: 'ask' },
];
export const RESUMABLE = { routes: { resume: `${ORIGIN}/resume` } };

/**
 * A page in front of a Flow AI server that gives these replies in turn: each a stream, a reply, or a function of the
 * request. Once they run out it answers 404. A probe is always answered, and is not counted in `asked`.
 */
export async function scene(replies, config = {}, options = {}) {
  const asked = [];
  const world = new FakeWorld((request) => {
    if (request.method === 'HEAD') return reply(405);
    asked.push(request);
    const next = replies.shift() ?? reply(404);
    return typeof next === 'function' ? next(request) : next;
  });
  const openPage = (more) => world.openPage({ protocol: 'flowai', ...config }, { ...options, ...more });
  return { world, asked, openPage, page: await openPage() };
}

/** An open stream that has sent these frames, with ids from `firstId` on. */
export function streamOf(frames, firstId = 1) {
  return frames.reduce((stream, frame, at) => stream.send(frame, { id: firstId + at }), new FakeStream());
}

export function lostConnection() {
  throw new TypeError('Failed to fetch');
}

/** Each message as `status: text`. */
export function transcript(page) {
  return page.messages.map(({ status, parts }) => `${status}: ${parts.map((part) => part.text ?? '').join('')}`);
}

/** The milliseconds between one request and the next. */
export function gaps(requests) {
  return requests.slice(1).map(({ at }, index) => at - requests[index].at);
}

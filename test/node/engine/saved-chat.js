// An AI SDK server that numbers its answers, and a page in front of it.
import { FakeWorld, ORIGIN, reply, sse } from './fakes.js';
import { delta, FINISH } from './scene.js';

export const words = ({ parts }) => parts.map((part) => part.text ?? '').join('');

/** `replies` takes what the next messages get in place of an answer. `posts` and `cancels` are what the server got. */
export async function savedChat(options = {}) {
  const [replies, posts, cancels] = [[], [], []];
  let answers = 0;
  const world = new FakeWorld((request) => {
    if (request.path === '/cancel') return (cancels.push(request), reply(204));
    if (request.method !== 'POST') return reply(request.method === 'HEAD' ? 405 : 204);
    posts.push(request.body);
    return replies.shift() ?? sse([delta(`Answer ${++answers}`), FINISH]);
  });
  const config = { protocol: 'ai-sdk', routes: { cancel: `${ORIGIN}/cancel` }, ...options };
  const openPage = (more) => world.openPage(config, more);
  const page = await openPage();
  /** Waits for these calls, and then for all that they have started. */
  async function finish(...calls) {
    const results = await world.during(Promise.all(calls));
    await world.settle();
    return results;
  }
  async function say(...texts) {
    for (const text of texts) await finish(page.chat.send(text));
  }
  return { world, page, chat: page.chat, openPage, replies, posts, cancels, finish, say };
}

/** Makes the reads fail that have a range which matches. Returns the way to let them work again. */
export function failReads({ storage }, matches) {
  const { read } = storage;
  storage.read = async (ranges) => {
    if (ranges.some(matches)) throw new DOMException('the disk is busy', 'UnknownError');
    return read.call(storage, ranges);
  };
  return () => (storage.read = read);
}

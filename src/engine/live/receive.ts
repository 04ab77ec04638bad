// Puts what nobody asked for into a conversation, once each.
import { asExtraRecord } from '../../compat/records.js';
import { newId, type Message, type Turn } from '../../model/conversation.js';
import { defined, isEqual } from '../../model/json.js';
import type { Post } from '../../model/posts.js';
import { isUnasked } from '../../model/unasked.js';
import type { Journal } from '../store/journal.js';
import type { CommandOf } from '../wire/commands.js';

/** A record of this name says that the conversation has the id. So a new id needs no search of the earlier turns. */
const markOf = (id: string): string => `posted ${JSON.stringify(id)}`;

/** Notes the ids under which `routes.live` may bring this turn again. */
export function markPosted(journal: Journal, turn: Omit<Turn, 'order'>): void {
  const id = turn.user ? turn.listedAs : turn.id;
  if (id) journal.setExtra(markOf(id), asExtraRecord({}));
}

function findById({ turns }: Journal, id: string): Turn | undefined {
  return turns.findLast((turn) => [turn.id, turn.listedAs, turn.state.serverId].includes(id));
}

async function loadEarlierCopies(journal: Journal, posts: Post[]): Promise<void> {
  if (!journal.hasOlder) return;
  const unknown = posts.flatMap(({ id }) => (id && !findById(journal, id) ? id : []));
  const marks = await Promise.all(unknown.map((id) => journal.readExtra(markOf(id))));
  if (marks.some(Boolean)) await journal.loadAll();
}

function replace(journal: Journal, turn: Turn, { parts, author }: Post): void {
  // A server that passes on everything repeats the visitor's own messages, and the answers that were streamed.
  if (!isUnasked(turn)) return;
  const isSame = isEqual(turn.answer.parts, parts) && isEqual(turn.answer.author, author);
  if (!isSame) journal.change(turn, [{ op: 'turn', values: { answer: { ...turn.answer, parts, author } } }]);
}

function add(journal: Journal, { id = newId(), parts, author }: Post, createdAt: number): void {
  const answer: Message = defined({ id, role: 'assistant', status: 'done', parts, createdAt, author });
  const turn = { id, state: {}, answer };
  journal.add(turn);
  markPosted(journal, turn);
}

function take(journal: Journal, post: Post, now: number): void {
  const known = post.id === undefined ? undefined : findById(journal, post.id);
  if (post.type !== 'handoff') return known ? replace(journal, known, post) : add(journal, post, now);
  // A server may say who has the conversation each time that it is asked.
  if (known || isEqual(journal.head.person, post.author)) return;
  add(journal, post, now);
  journal.setHead({ person: post.author });
}

/** The posts and the cursor that follows them go into one commit. */
export async function receive(journal: Journal, { posts, cursor }: CommandOf<'receive'>, now: number): Promise<void> {
  await loadEarlierCopies(journal, posts);
  for (const post of posts) take(journal, post, now);
  if (cursor !== undefined) journal.setHead({ liveCursor: cursor });
}

// Puts what nobody asked for into a conversation, once each.
import { asExtraRecord } from '../../compat/records.js';
import { newId, type Message, type Turn } from '../../model/conversation.js';
import { defined, isEqual } from '../../model/json.js';
import type { Post } from '../../model/posts.js';
import { isRemark, isUnasked } from '../../model/unasked.js';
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

/** Gives the turn that the post is in. */
function take(journal: Journal, post: Post, now: number): Turn | undefined {
  const known = post.id === undefined ? undefined : findById(journal, post.id);
  const isHandoff = post.type === 'handoff';
  if (known && !isHandoff) replace(journal, known, post);
  if (known) return known;
  // A server may say who has the conversation each time that it is asked.
  if (isHandoff && isEqual(journal.head.person, post.author)) return undefined;
  add(journal, post, now);
  if (isHandoff) journal.setHead({ person: post.author });
  return journal.turns.at(-1);
}

/** A history has no notices or handoffs. So where its messages come again, those go before the one that they preceded. */
function putInOrder(journal: Journal, posted: Turn[], added: Turn[]): void {
  const turns = [...journal.turns];
  let waiting: Turn[] = [];
  for (const turn of posted) {
    if (added.includes(turn)) {
      if (isRemark(turn)) waiting.push(turn);
      continue;
    }
    for (const remark of waiting) turns.splice(turns.indexOf(remark), 1);
    turns.splice(turns.indexOf(turn), 0, ...waiting);
    waiting = [];
  }
  journal.arrange(turns);
}

/** The posts and the cursor that follows them go into one commit. */
export async function receive(journal: Journal, { posts, cursor }: CommandOf<'receive'>, now: number): Promise<void> {
  await loadEarlierCopies(journal, posts);
  const { length } = journal.turns;
  const posted = new Set(posts.flatMap((post) => take(journal, post, now) ?? []));
  // After a cursor, a known id is a correction, whose place says nothing.
  if (journal.head.liveCursor === undefined) putInOrder(journal, [...posted], journal.turns.slice(length));
  if (cursor !== undefined) journal.setHead({ liveCursor: cursor });
}

// A thread keeps a checkpoint of every step, and a run can start from any of them.
import type { Json, JsonObject } from '../../model/json.js';
import { AgentChatError } from '../../model/problem.js';
import { idOf, object, objects } from '../common/wire.js';
import type { HistoryTurn, Request } from '../protocol.js';
import type { State } from './state.js';
import { tailIn } from './thread.js';

interface Candidate {
  id?: string;
  fit: number;
}

const FIRST_LIMIT = 20;

const NO_CHECKPOINT =
  'The thread has no checkpoint from before this message. Go back to the latest version, or have the server keep its checkpoints.';

/** The step of the checkpoint that a thread has before its first message. */
const EMPTY_STEP = -1;

/** How many of the answer's messages a checkpoint has, or -1 if it does not end with this turn. */
function fitOf(checkpoint: JsonObject, { asked, saved = [] }: Partial<State>): number {
  const tail = tailIn(checkpoint, saved);
  // Such a checkpoint also holds the input of the run that followed.
  const startsNextRun = !!asked && object(checkpoint.metadata).source === 'input';
  const isOfTurn = tail.asked === asked && (tail.saved ?? []).every((id) => saved.includes(id));
  return isOfTurn && !startsNextRun ? (tail.saved?.length ?? 0) : -1;
}

/** The newest of the checkpoints that have most of the turn. */
function bestOf(reply: Json, previous: Partial<State>): Candidate {
  const candidates = objects(reply).map((state): Candidate => ({
    id: idOf(object(state.checkpoint).checkpoint_id),
    fit: fitOf(state, previous),
  }));
  return candidates.reduce((best, other) => (other.fit > best.fit ? other : best), { fit: -1 });
}

/** Finds the checkpoint at which these turns end, and remembers it as `fork`. */
export function findCheckpoint(threadUrl: (tail: string) => string, history: HistoryTurn<State>[]): Request<State> {
  const previous = history.findLast(({ state }) => state.asked)?.state ?? {};

  const search = (limit: number, metadata?: JsonObject): Request<State> => ({
    url: threadUrl('/history'),
    body: { limit, metadata },
    read(reply, out) {
      const { id, fit } = bestOf(reply, previous);
      const isWhole = fit === (previous.saved?.length ?? 0);
      if (!isWhole && metadata) return search(FIRST_LIMIT);
      // The servers page in different ways, but all of them take a limit.
      if (!isWhole && objects(reply).length >= limit) return search(limit * 5);
      if (!id) throw new AgentChatError('unsupported', NO_CHECKPOINT);
      out.remember({ fork: id });
    },
  });

  // Each checkpoint has all the messages so far, so a narrow search goes first.
  const narrowly = (): Request<State> => {
    if (!previous.asked) return search(1, { step: EMPTY_STEP });
    return previous.run ? search(1, { run_id: previous.run }) : search(FIRST_LIMIT);
  };

  // A thread with no message needs no fork. Asking that first tells it from a proxy that withholds the checkpoints.
  return { url: threadUrl('/state'), read: (reply) => (tailIn(reply).asked ? narrowly() : undefined) };
}

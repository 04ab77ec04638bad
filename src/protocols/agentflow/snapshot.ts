import type { PastTurn } from '../../model/conversation.js';
import type { JsonObject } from '../../model/json.js';
import { isPending, textOf } from '../../model/parts.js';
import { finishCalls, scratch, turnsOf, wireId } from '../common/decoding.js';
import { errorText, idOf, number, object, objects, string, time } from '../common/wire.js';
import type { Frame } from '../protocol.js';
import { writeApproval, writeArtifact, writeQuestion } from './cards.js';
import { STREAM_ERROR, type FlowWriter, type State } from './state.js';

const STATUSES = new Map<unknown, PastTurn['status']>([
  ['running', 'streaming'],
  ['completed', 'done'],
  ['cancelled', 'stopped'],
  ['failed', 'failed'],
]);

/** How often heartbeats alone lead to a request for the pending approvals. */
const IDLE_CHECK = 10_000;

function runsOf(snapshot: JsonObject): Map<string | undefined, JsonObject> {
  return new Map(objects(snapshot.runs).map((run) => [idOf(run.message_id), run]));
}

/** The turns in the `content` of a snapshot or an update, with their text and status. */
function textTurns(snapshot: JsonObject): PastTurn[] {
  const turns = turnsOf(
    objects(snapshot.messages).sort((a, b) => number(a.seq)! - number(b.seq)! || 0),
    ({ content }, out) => out.text(string(content, object(content).text) ?? '', out.nextId('text')),
  );
  const runs = runsOf(snapshot);
  for (const turn of turns) {
    const run = runs.get(turn.id);
    const active = snapshot.is_active && turn === turns.at(-1);
    turn.status = STATUSES.get(run?.status) ?? (active ? 'streaming' : run || turn.answer ? 'done' : 'interrupted');
  }
  return turns;
}

/** The turns of a snapshot for a browser that has never seen them, artifacts included. */
export function pastTurns(snapshot: JsonObject): PastTurn[] {
  const turns = textTurns(snapshot);
  const byId = new Map(turns.map((turn) => [turn.id, turn]));
  const known: string[] = [];
  for (const artifact of objects(snapshot.artifacts)) {
    const turn = artifact.message_id ? byId.get(idOf(artifact.message_id)!) : turns.at(-1);
    // A run that is still going gets its artifacts from `readSnapshot`.
    if (!turn || turn.status === 'streaming') continue;
    const out = scratch<State>();
    writeArtifact(out, stepOf(artifact), artifact);
    (turn.answer ??= []).push(...out.parts);
    known.push(...(out.state.artifacts ?? []));
  }
  const last = turns.findLast((turn) => turn.answer && turn.status !== 'streaming');
  if (last && known.length) last.state = { artifacts: known };
  return turns;
}

function stepOf({ stream_status: status }: JsonObject): string {
  const word = string(status) ?? 'complete';
  return word.startsWith('complete') ? 'completed' : /error|fail/.test(word) ? 'error' : 'started';
}

export function readSnapshot(snapshot: JsonObject, out: FlowWriter, frame: Frame<State>): void {
  const { messageId, previous } = frame;
  const turns = textTurns(snapshot);
  const run = runsOf(snapshot).get(messageId);
  const turn = turns.find(({ id }) => id === messageId);
  if (!turn && !run) {
    // No run has started, so an error that ended the stream was the cause.
    const error = out.find(STREAM_ERROR, 'data');
    return error ? out.fail(errorText(error.data)) : out.gone();
  }
  const status = turn?.status ?? STATUSES.get(run?.status) ?? (snapshot.is_active ? 'streaming' : 'done');
  const byAgent = turn?.replies?.filter(({ author }) => !author);
  const text = textOf(byAgent?.flatMap(({ parts }) => parts));
  out.setText(text, status === 'done' && !!text);
  if (turn) out.history(turns);
  const seq = number(object(snapshot.cursor).max_seq, out.state.seq);
  out.remember({ recovered: true, root: idOf(run?.root_call_id, out.state.root), seq, gaps: [] });

  const isLatest = !turn || turn === turns.at(-1);
  const isOurs = (item: JsonObject): boolean => (item.message_id ? idOf(item.message_id) === messageId : isLatest);
  for (const artifact of objects(snapshot.artifacts).filter(isOurs)) {
    const key = idOf(artifact.artifact_id, artifact.id);
    const old = out.find(`artifact:${key}`, 'artifact');
    const isNews = old ? old.status === 'running' : key && (artifact.message_id || !previous.artifacts?.includes(key));
    if (isNews) writeArtifact(out, stepOf(artifact), artifact, out.state.root);
  }

  if (status === 'done') finishCalls(out);
  if (status === 'failed') return out.fail(errorText(run?.error));
  if (status !== 'streaming') return out.end(status);

  const heartbeat = time(run?.last_heartbeat_at);
  if (heartbeat) out.heartbeat(heartbeat);
  for (const type of ['approval', 'question'] as const) {
    const items = snapshot[`${type}s`];
    if (!Array.isArray(items)) continue;
    const pending = objects(items).filter(isOurs);
    const keys = pending.map((item) => idOf(item[`${type}_id`], item.id));
    for (const part of out.parts.filter(isPending)) {
      if (part.type === type && !keys.includes(wireId(part))) out.update({ id: part.id, type, status: 'expired' });
    }
    for (const item of pending) (type === 'approval' ? writeApproval : writeQuestion)(out, 'required', item);
  }
  if (snapshot.approvals) return;
  const checked = `${seq} ${text.length} ${Math.floor((heartbeat ?? 0) / IDLE_CHECK)}`;
  const isNewStream = object(frame.data).type === 'conversation_snapshot';
  if (isNewStream || checked !== out.state.checked) out.lookup('approvals');
  out.remember({ checked });
}

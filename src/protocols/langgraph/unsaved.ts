// Every model in a graph streams, also a router's or a grader's. Only what a node then saves is the answer.
import { isCall, type Part } from '../../model/parts.js';
import type { GraphWriter } from './state.js';

/** The id in a removal that empties the thread, as summarising does before it puts the latest messages back. */
const ALL = '__remove_all__';

const isUnfinishedCall = (part: Part): boolean => isCall(part) && part.status === 'running';

export function noteUnsaved(partIds: string[], out: GraphWriter): void {
  const { unsaved = [] } = out.state;
  const added = partIds.filter((id) => !unsaved.includes(id));
  if (added.length) out.remember({ unsaved: [...unsaved, ...added] });
}

export function noteSaved(partIds: string[], out: GraphWriter): void {
  const { unsaved } = out.state;
  if (unsaved) out.remember({ unsaved: unsaved.filter((id) => !partIds.includes(id)) });
}

function drop(out: GraphWriter, matches: (part: Part) => unknown): string[] {
  const ids = out.parts.filter(matches).map(({ id }) => id);
  for (const id of ids) out.remove(id);
  noteSaved(ids, out);
  return ids;
}

/** Drops what has come only in chunks: all of it, or the parts of one type. */
export function dropHalfWritten(out: GraphWriter, type?: Part['type']): void {
  const { unsaved = [] } = out.state;
  const isWhole = (part: Part): unknown => (isCall(part) ? part.input !== undefined : part.meta?.isWhole);
  drop(out, (part) => unsaved.includes(part.id) && !isWhole(part) && part.type === (type ?? part.type));
}

/** At a run's end. A graph that saved no message has its answer in another key of its state, so the words then stay. */
export function dropUnsaved(out: GraphWriter): void {
  const { unsaved = [], isAnswered } = out.state;
  const hasSavedWords = isAnswered && out.parts.some(({ id, type }) => type === 'text' && !unsaved.includes(id));
  drop(out, (part) => unsaved.includes(part.id) && (isCall(part) ? isUnfinishedCall(part) : hasSavedWords));
}

/** A call that has run stays in sight, since taking its message away does not undo it. */
export function removeMessage(id: string, out: GraphWriter): void {
  const { saved = [], unlisted = [], openCalls = [] } = out.state;
  if (id === ALL) return out.remember({ saved: [], openCalls: [], unlisted: [...new Set([...unlisted, ...saved])] });
  if (!saved.includes(id)) return;
  const dropped = drop(out, (part) => part.meta?.message === id && (!isCall(part) || isUnfinishedCall(part)));
  out.remember({
    saved: saved.filter((other) => other !== id),
    unlisted: [...unlisted, id],
    openCalls: openCalls.filter((call) => !dropped.includes(call)),
    isAnswered: saved.length > 1,
  });
}

// Adds what only the request's options tell to the calls that a decoder has written.
import type { Config } from '../../model/config.js';
import type { ToolNames } from '../../model/offer.js';
import { CUT_SHORT } from '../../model/parts.js';
import type { Writer } from '../../model/writer.js';
import type { Protocol } from '../../protocols/protocol.js';

/** The title is stored with the call from its first frame, so that a page without the tool shows it too. */
function nameCalls(out: Writer, names: ToolNames[]): void {
  const ids = out.changes.flatMap((change) => (change.op === 'put' ? change.part.id : []));
  for (const id of new Set(ids)) {
    const part = out.find(id, 'tool', 'approval');
    const { title, ownName } = names.find(({ name }) => name === part?.name) ?? {};
    if (part?.type === 'tool') out.update({ id, type: 'tool', label: title, ownName });
    else out.update({ id, type: 'approval', title });
  }
}

function markUnknownCalls(out: Writer, protocol: Protocol, { offer, body }: Config): void {
  if (out.find(CUT_SHORT, 'note')) return;
  // A server that wrote on after a call has run it itself.
  const lastWords = out.parts.findLastIndex((part) => part.type === 'text' && !!part.text.trim());
  for (const part of out.parts.slice(lastWords + 1)) {
    if (part.type !== 'tool' || part.status !== 'running') continue;
    if (offer?.tools.some(({ name }) => name === part.name)) continue;
    if (protocol.awaitsResult!(part, body)) out.update({ id: part.id, type: 'tool', isUnknown: true });
  }
}

/** Call it after each frame, with the writer that the frame was decoded to. */
export function markCalls(out: Writer, protocol: Protocol, config: Config): void {
  const names = config.offer?.names;
  if (names?.length) nameCalls(out, names);
  if (protocol.awaitsResult && out.signals.ending?.status === 'done') markUnknownCalls(out, protocol, config);
}

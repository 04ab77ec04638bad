import type { Change } from '../../model/change.js';

/** A frame's changes are followed by those of its cursor, so the last of a kind is never far back. */
const LOOK_BACK = 4;

/** One change that does what both do, if there is one. */
function join(earlier: Change, later: Change): Change | undefined {
  if (earlier.op === 'append' && later.op === 'append') {
    const isSameField = earlier.id === later.id && earlier.field === later.field;
    if (!isSameField || typeof earlier.value !== 'string' || typeof later.value !== 'string') return undefined;
    return { ...earlier, value: earlier.value + later.value };
  }
  if (earlier.op === 'seen' && later.op === 'seen') {
    // In place, since a copy for each frame would cost quadratic time.
    earlier.ids.push(...later.ids);
    return earlier;
  }
  if ((earlier.op === 'run' || earlier.op === 'state') && earlier.op === later.op) {
    return { op: earlier.op, values: { ...earlier.values, ...later.values } } as Change;
  }
  return undefined;
}

function mustStayBefore(earlier: Change, later: Change): boolean {
  if (earlier.op === 'append') return later.op === 'append';
  return earlier.op === 'turn' || earlier.op === 'put' || earlier.op === 'remove';
}

/** Adds a change to a list, joined to a recent one of its kind where the order does not matter. */
export function coalesce(changes: Change[], change: Change): void {
  const last = changes.at(-1);
  // Any change between these two could depend on the first.
  if (last?.op === 'turn' && change.op === 'turn') {
    changes[changes.length - 1] = { op: 'turn', values: { ...last.values, ...change.values } };
    return;
  }
  for (let at = changes.length - 1; at >= Math.max(0, changes.length - LOOK_BACK); at--) {
    const joined = join(changes[at]!, change);
    if (joined) {
      changes[at] = joined;
      return;
    }
    if (mustStayBefore(changes[at]!, change)) break;
  }
  changes.push(change);
}

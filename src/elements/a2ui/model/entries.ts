// What the visitor has entered. It is kept apart from the agent's data, which a stream replaces many times.
import { isObject, type Json } from '../../../model/json.js';

export type Entry = {
  surfaceId: string;
  /** A path in the surface's data, or for a control that is bound to none, that control's key. */
  key: string;
  value: Json;
  /** How many messages of later answers the surface had then. Only those that follow can overrule the visitor. */
  after: number;
};

function isEntry(value: Json): value is Entry {
  if (!isObject(value)) return false;
  return typeof value.surfaceId === 'string' && typeof value.key === 'string' && typeof value.after === 'number';
}

/** A host's renderer of the same name may have stored something else. */
export function entriesIn(state: Json | undefined): Entry[] {
  return Array.isArray(state) ? state.filter(isEntry) : [];
}

export function withEntry(entries: Entry[], entry: Entry): Entry[] {
  return [...entries.filter(({ surfaceId, key }) => surfaceId !== entry.surfaceId || key !== entry.key), entry];
}

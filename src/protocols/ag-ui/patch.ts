import { isEqual, isObject, type Json, type JsonObject } from '../../model/json.js';
import { objects } from '../wire.js';

// The patch libraries look keys up through the prototype chain, so they lose or refuse `__proto__` and `constructor`.

/** Applies a JSON Patch (RFC 6902) to a copy. Returns `undefined` if any operation fails. */
export function applyPatch(document: Json, patch: Json | undefined): Json | undefined {
  try {
    return Array.isArray(patch) ? objects(patch).reduce(applyOperation, document) : undefined;
  } catch {
    return undefined;
  }
}

function applyOperation(document: Json, { op, path, from, value }: JsonObject): Json {
  const keys = keysOf(path);
  if (op === 'remove') return edit(document, keys, 1, []);
  if (op === 'move' || op === 'copy') value = keysOf(from).reduce(child, document);
  if (op === 'move') document = edit(document, keysOf(from), 1, []);
  check(value !== undefined);
  if (op === 'add' || op === 'move' || op === 'copy') return edit(document, keys, 0, [value]);
  if (op === 'replace') return edit(document, keys, 1, [value]);
  check(op === 'test' && isEqual(keys.reduce(child, document), value));
  return document;
}

function check(holds: boolean): asserts holds {
  if (!holds) throw new RangeError();
}

function keysOf(pointer: Json | undefined): string[] {
  check(typeof pointer === 'string' && /^(\/|$)/.test(pointer));
  return pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}

function child(parent: Json, key: string): Json {
  check(typeof parent === 'object' && Object.hasOwn(parent!, key));
  return (parent as JsonObject)[key]!;
}

/** Like `splice`, at the end of a path. */
function edit(parent: Json, [key, ...rest]: string[], removed: number, added: Json[]): Json {
  if (key === undefined) return added[0] ?? null;
  if (rest.length) [removed, added] = [1, [edit(child(parent, key), rest, removed, added)]];
  if (Array.isArray(parent)) {
    const index = key === '-' ? parent.length : +key;
    check(/^(-|\d+)$/.test(key) && index + removed <= parent.length);
    return parent.slice(0, index).concat(added, parent.slice(index + removed));
  }
  check(isObject(parent) && (!removed || Object.hasOwn(parent, key)));
  const copy = { ...parent, [key]: added[0] };
  if (!added.length) delete copy[key];
  return copy;
}

import jsonPatch from 'fast-json-patch';
import { isObject, type Json, type JsonObject } from '../../model/json.js';
import { objects } from '../common/wire.js';

// The library refuses the keys `__proto__` and `constructor/prototype`, which an agent's state may have, and takes "01"
// for an index. So every key that could not stand in an array has this prefix while the library sees it.
const PREFIX = '$';
const ARRAY_KEY = /^(0|[1-9]\d{0,8}|-)$/;

/** Applies a JSON Patch (RFC 6902) to a copy. Returns `undefined` if any operation fails. */
export function applyPatch(document: Json, patch: Json | undefined): Json | undefined {
  if (!Array.isArray(patch)) return undefined;
  try {
    const patched = objects(patch).reduce(applyStep, renameKeys(document, addPrefix));
    return renameKeys(patched, removePrefix);
  } catch {
    // The caller reports the frame as malformed.
    return undefined;
  }
}

/** Changes `document` in place, or throws. */
function applyStep(document: Json, { op, path, from, value }: JsonObject): Json {
  if (op === 'move' || op === 'copy') return transfer(document, op, pointerOf(from), pointerOf(path));
  if (op === 'remove') return apply(document, { op, path: pointerOf(path) }).newDocument;
  if (op !== 'add' && op !== 'replace' && op !== 'test') throw new RangeError('The operation is unknown.');
  if (value === undefined) throw new RangeError('The operation has no value.');
  return apply(document, { op, path: pointerOf(path), value: renameKeys(value, addPrefix) }).newDocument;
}

/** The library's own move and copy check neither end, so they are spelled out as the RFC defines them. */
function transfer(document: Json, op: 'move' | 'copy', from: string, path: string): Json {
  if (op === 'move' && path.startsWith(`${from}/`)) throw new RangeError('A value cannot move into itself.');
  const source = op === 'move' ? document : structuredClone(document);
  const removal = apply(source, { op: 'remove', path: from });
  const target = op === 'move' ? removal.newDocument : document;
  return apply(target, { op: 'add', path, value: removal.removed as Json }).newDocument;
}

function apply(document: Json, operation: jsonPatch.Operation): jsonPatch.OperationResult<Json> {
  // The library passes over an operation on a key of a string or a number, if that is the whole document.
  if (operation.path && typeof document !== 'object') throw new RangeError('The document has no keys.');
  const validates = true;
  return jsonPatch.applyOperation(document, operation, validates);
}

function pointerOf(pointer: Json | undefined): string {
  if (typeof pointer !== 'string') throw new RangeError('The operation lacks a pointer.');
  return pointer.replace(/\/([^/]*)/g, (_, key: string) => `/${addPrefix(key)}`);
}

function addPrefix(key: string): string {
  return ARRAY_KEY.test(key) ? key : PREFIX + key;
}

function removePrefix(key: string): string {
  return ARRAY_KEY.test(key) ? key : key.slice(PREFIX.length);
}

function renameKeys(value: Json, rename: (key: string) => string): Json {
  if (Array.isArray(value)) return value.map((item) => renameKeys(item, rename));
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [rename(key), renameKeys(item!, rename)]));
}

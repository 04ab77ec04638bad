import {
  compileJSONPointer,
  deleteIn,
  getIn,
  immutableJSONPatch,
  parseJSONPointer,
  type JSONPatchOperation,
  type JSONPath,
} from 'immutable-json-patch';
import { isEqual, isObject, type Json, type JsonObject } from '../../model/json.js';
import { objects } from '../common/wire.js';

// The library reads keys through the prototype chain, and takes "-" for an array's end even in an object. So every
// key but an index has this prefix while the library sees it.
const PREFIX = '$';
const INDEX = /^(0|[1-9]\d*)$/;

/** Applies a JSON Patch (RFC 6902) to a copy. Returns `undefined` if any operation fails. */
export function applyPatch(document: Json, patch: Json | undefined): Json | undefined {
  if (!Array.isArray(patch)) return undefined;
  try {
    let patched = renameKeys(document, addPrefix);
    for (const operation of objects(patch)) {
      patched = immutableJSONPatch<Json>(patched, checkOperation(patched, operation));
    }
    return renameKeys(patched, removePrefix);
  } catch {
    return undefined;
  }
}

/** What the library should do for one operation. It skips or guesses where the RFC says to fail, so this throws. */
function checkOperation(document: Json, operation: JsonObject): JSONPatchOperation[] {
  const { op } = operation;
  const keys = keysOf(operation.path);
  const path = compileJSONPointer(keys);
  switch (op) {
    case 'add':
      return [{ op, path: insertionPoint(document, keys), value: valueOf(operation) }];
    case 'replace':
      check(exists(document, keys));
      return [{ op, path, value: valueOf(operation) }];
    case 'remove':
      check(exists(document, keys));
      // The library would keep a document that is removed whole.
      if (path === '') return [{ op: 'replace', path, value: null }];
      return [{ op, path }];
    case 'copy':
    case 'move': {
      const source = keysOf(operation.from);
      const from = compileJSONPointer(source);
      check(exists(document, source));
      if (op === 'copy') return [{ op, from, path: insertionPoint(document, keys) }];
      // A value cannot move into itself, and its target is counted without it.
      check(!path.startsWith(`${from}/`));
      return [{ op, from, path: insertionPoint(deleteIn<Json>(document, source), keys) }];
    }
    case 'test':
      // The library compares JSON text, in which the order of keys would count.
      check(isEqual(getIn(document, keys), valueOf(operation)));
      return [];
    default:
      throw new RangeError();
  }
}

function check(holds: boolean): asserts holds {
  if (!holds) throw new RangeError();
}

function keysOf(pointer: Json | undefined): JSONPath {
  check(typeof pointer === 'string' && /^(\/|$)/.test(pointer));
  return parseJSONPointer(pointer).map(addPrefix);
}

function valueOf({ value }: JsonObject): Json {
  check(value !== undefined);
  return renameKeys(value, addPrefix);
}

function exists(document: Json, keys: JSONPath): boolean {
  return getIn(document, keys) !== undefined;
}

/** The pointer to a new value. In an array, it must be an index up to the length, or "-". */
function insertionPoint(document: Json, keys: JSONPath): string {
  const parentKeys = keys.slice(0, -1);
  const parent = getIn(document, parentKeys);
  const key = keys.at(-1);
  if (key === undefined || !Array.isArray(parent)) return compileJSONPointer(keys);
  const index = key === addPrefix('-') ? parent.length : Number(key);
  check(index <= parent.length);
  return compileJSONPointer([...parentKeys, `${index}`]);
}

function addPrefix(key: string): string {
  return INDEX.test(key) ? key : PREFIX + key;
}

function removePrefix(key: string): string {
  return INDEX.test(key) ? key : key.slice(PREFIX.length);
}

function renameKeys(value: Json, rename: (key: string) => string): Json {
  if (Array.isArray(value)) return value.map((item) => renameKeys(item, rename));
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [rename(key), renameKeys(item!, rename)]));
}

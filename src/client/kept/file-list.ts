// The names of a draft's files. files/draft-store.ts has their bytes, and loads only for a page that takes files.
import { isObject, parseJson, type Json } from '../../model/json.js';
import { recall, remember } from '../memory.js';
import { findKept, keyOf, type Place } from './place.js';

/** How a text that is not Unicode was read, for the visitor to check. */
export interface Reading {
  codePage: string;
  /** A line, or a part of one, with letters that depend on the code page. */
  sample: string;
}

/** A file in a draft's list. It is listed at once, so that the next page can tell if its bytes never arrived. */
export interface Listed {
  id: string;
  name: string;
  reading?: Reading;
}

const FILES = 'files';

function toReading(value: Json | undefined): Reading | undefined {
  const { codePage, sample } = isObject(value) ? value : {};
  return typeof codePage === 'string' && typeof sample === 'string' ? { codePage, sample } : undefined;
}

export function listedFiles(place: Place): Listed[] {
  const list = parseJson(recall('local', keyOf(place) + FILES) ?? '[]');
  const entries = Array.isArray(list) ? list.filter(isObject) : [];
  return entries.flatMap(({ id, name, reading }) =>
    typeof id === 'string' && typeof name === 'string' ? { id, name, reading: toReading(reading) } : [],
  );
}

export function listFiles(place: Place, listed: Listed[]): void {
  remember('local', keyOf(place) + FILES, listed.length ? JSON.stringify(listed) : undefined);
}

/** Moves the lists of one scope's drafts to another. A draft that is already there keeps its files too. */
export function moveFileLists(from: string, to: string): void {
  for (const { place } of findKept(from, FILES)) {
    const listed = listedFiles(place);
    const heir = { ...place, scope: to };
    listFiles(place, []);
    listFiles(heir, [...listedFiles(heir), ...listed]);
  }
}

/** Whether a draft of any scope that begins so has this file. */
export function isListed(scopeStart: string, id: string): boolean {
  return findKept(scopeStart, FILES).some(({ place }) => listedFiles(place).some((listed) => listed.id === id));
}

/** Takes these files out of any draft of the scope. The next sweep erases their bytes. */
export function unlistFiles(scope: string, ids: string[]): void {
  if (!ids.length) return;
  for (const { place } of findKept(scope, FILES)) {
    const others = listedFiles(place).filter(({ id }) => !ids.includes(id));
    listFiles(place, others);
  }
}

// The labels of each language, from the source. It needs `--import tsx`.
import { readdirSync } from 'node:fs';
import { TAGS } from './languages.js';

const SOURCES = new URL('../../src/', import.meta.url);

export const labelsOf = { en: {} };
for (const file of readdirSync(SOURCES, { recursive: true })) {
  if (file.endsWith('labels.ts')) Object.assign(labelsOf.en, (await import(new URL(file, SOURCES))).labels);
}
for (const tag of TAGS) labelsOf[tag] = (await import(new URL(`elements/locales/${tag}.ts`, SOURCES))).translated;

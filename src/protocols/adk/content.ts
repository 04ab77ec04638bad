// The parts of an event's content, other than calls.
import type { JsonObject } from '../../model/json.js';
import { textOf, type FilePart } from '../../model/parts.js';
import { cite } from '../common/citations.js';
import { setProse } from '../common/whole-text.js';
import { asText, list, number, object, objects, string } from '../common/wire.js';
import type { Draft, RunWriter } from './state.js';

type ProseType = Draft['type'];

const typeOf = ({ thought }: JsonObject): ProseType => (thought ? 'reasoning' : 'text');

function findDraft(out: RunWriter, author: string, type: ProseType): Draft | undefined {
  return out.state.drafts?.find((draft) => draft.author === author && draft.type === type);
}

export function closeDrafts(out: RunWriter, author: string, type?: ProseType): void {
  const isClosed = (draft: Draft): boolean => draft.author === author && draft.type === (type ?? draft.type);
  out.remember({ drafts: out.state.drafts?.filter((draft) => !isClosed(draft)) ?? [] });
}

export function writeDelta(out: RunWriter, author: string, part: JsonObject): void {
  const delta = string(part.text);
  if (!delta) return;
  const type = typeOf(part);
  const draft = findDraft(out, author, type);
  const id = draft?.id ?? out.nextId(type);
  if (!draft) out.remember({ drafts: [...(out.state.drafts ?? []), { author, type, id }] });
  out[type](delta, id);
}

/** An event that is not partial repeats all that the partial ones before it have said, under another id. */
export function writeWholeProse(out: RunWriter, author: string, parts: JsonObject[]): void {
  for (const type of ['reasoning', 'text'] as const) {
    const text = parts.map((part) => (typeOf(part) === type ? (string(part.text) ?? '') : '')).join('');
    if (!text) continue;
    setProse(out, type, findDraft(out, author, type)?.id ?? out.nextId(type), text);
    // A model need not repeat its thoughts, so its words end those too.
    closeDrafts(out, author, type === 'text' ? undefined : type);
  }
}

export function fileOf({ inlineData, fileData }: JsonObject): Omit<FilePart, 'id'> | undefined {
  const { mimeType, displayName, data, fileUri } = object(inlineData ?? fileData);
  const mediaType = string(mimeType);
  // The Python server writes the alphabet for URLs, which a `data:` URL does not take.
  const base64 = string(data)?.replaceAll('-', '+').replaceAll('_', '/');
  const url = base64 ? `data:${mediaType ?? ''};base64,${base64}` : string(fileUri);
  return url ? { type: 'file', url, mediaType, name: string(displayName) } : undefined;
}

/** The offsets count bytes, so a place is found by the words that a source supports. */
export function writeGrounding(out: RunWriter, grounding: JsonObject): void {
  const sources = objects(grounding.groundingChunks).map((chunk) => {
    const { uri, title } = object(chunk.web ?? chunk.retrievedContext ?? chunk.maps);
    return { id: `source:${asText(uri ?? title)}`, url: string(uri), title: string(title) };
  });
  for (const source of sources) if (source.url ?? source.title) cite(out, source);
  for (const support of objects(grounding.groundingSupports)) {
    const words = string(object(support.segment).text) ?? '';
    const start = words ? textOf(out.parts).lastIndexOf(words) : -1;
    if (start < 0) continue;
    for (const index of list(support.groundingChunkIndices)) {
      const source = sources[number(index) ?? -1];
      if (source && out.find(source.id, 'source')) cite(out, source, start + words.length);
    }
  }
}

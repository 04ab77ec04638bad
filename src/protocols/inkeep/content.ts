// Inkeep can tell of the same text, component or artifact twice, in either order: as a chunk, and in an operation.
import { isEqual, isObject, type Json, type JsonObject } from '../../model/json.js';
import { isCall, textOf, type DataPart, type Part } from '../../model/parts.js';
import { cite } from '../common/citations.js';
import { isAside, openCall, putCall } from '../common/decoding.js';
import { asText, idOf, object, string } from '../common/wire.js';
import { delegateOf } from './delegations.js';
import type { InkeepWriter } from './state.js';

const squeeze = (text: string): string => text.replace(/\s/g, '');

/** Operations are held back, so they can land in the middle of a sentence. */
const isHeldBack = (part: Part): boolean =>
  isAside(part) || part.type === 'reasoning' || (part.type === 'artifact' && !!part.internal);

const SENTENCE_END = /[.!?:。！？]["”)*_]*\s*$|\n\s*$/;

/**
 * The text part that a delta goes on with. The server paces its text, so a call or an artifact can overtake it, and
 * it starts the text after a result with a blank line.
 */
function continued(out: InkeepWriter, delta: string): string | undefined {
  const at = out.parts.findLastIndex(({ type }) => type === 'text');
  const last = out.parts[at];
  if (last?.type !== 'text') return undefined;
  const between = out.parts.slice(at + 1).filter((part) => !isHeldBack(part));
  if (!between.length) return last.id;
  const canOvertake = between.every((part) => isCall(part) || part.type === 'approval' || part.type === 'artifact');
  const startsAnew = delta.startsWith('\n\n') || (SENTENCE_END.test(last.text.slice(-16)) && /^[^\s.,;]/.test(delta));
  return canOvertake && !startsAnew ? last.id : undefined;
}

/** Writes a text delta, less what an operation has already shown. */
export function writeDelta(out: InkeepWriter, delta: string): void {
  const { echo = '' } = out.state;
  let { echoed = 0 } = out.state;
  let used = 0;
  while (used < delta.length && echoed < echo.length) {
    if (delta[used] === echo[echoed]) [used, echoed] = [used + 1, echoed + 1];
    else if (!echo[echoed]!.trim()) echoed++;
    else if (!delta[used]!.trim()) used++;
    else break;
  }
  const differs = used < delta.length && echoed < echo.length;
  if (echo) out.remember(differs || echoed === echo.length ? { echo: '', echoed: 0 } : { echoed });
  // Other text that only began alike gets its beginning back.
  const text = withoutLeadingBreak(out, (differs ? echo.slice(0, echoed) : '') + delta.slice(used));
  out.text(text, continued(out, text));
}

/** The blank line after a result separates nothing at the start of an answer. */
function withoutLeadingBreak(out: InkeepWriter, text: string): string {
  return out.parts.some(({ type }) => type === 'text') ? text : text.replace(/^\n+/, '');
}

/** Writes a data component, and returns its part's id. `generated` says that an operation told of it. */
export function writeComponent(out: InkeepWriter, chunk: JsonObject, generated = false): string {
  const component = object(chunk.data);
  const name = string(component.name) ?? 'component';
  const data = component.props ?? chunk.data ?? null;
  const key = idOf(chunk.id, component.id);
  const twin = out.parts.findLast(
    (part): part is DataPart =>
      part.type === 'data' && part.name === name && !!part.meta !== generated && isEqual(part.data, data),
  );
  const id = twin?.id ?? (key ? `component:${key}` : out.nextId('item'));
  out.put({ id, type: 'data', name, data, meta: generated && !twin ? { generated } : undefined }, twin && ['meta']);
  return id;
}

/** The server names and describes an artifact later, and sends these meanwhile. */
const PLACEHOLDERS = ['Processing...', 'Name and description being generated...'];

function unlessPlaceholder(value: Json | undefined): string | undefined {
  const text = string(value);
  return PLACEHOLDERS.includes(text!) ? undefined : text;
}

/** Writes an artifact, and returns its part's id. `blob://` references in it stay text. */
export function writeArtifact(out: InkeepWriter, artifact: JsonObject, saved = false): string {
  const key = idOf(artifact.artifactId);
  const id = key ? `artifact:${key}` : out.nextId('item');
  const old = out.find(id, 'artifact');
  const preview = artifact.artifactSummary ?? artifact.summaryData ?? (saved ? old?.preview : artifact.data);
  const full = artifact.fullData ?? (saved ? artifact.data : undefined) ?? old?.content;
  const name = string(artifact.artifactType, artifact.type, old?.name) ?? 'artifact';
  out.put({
    id,
    type: 'artifact',
    status: 'done',
    name,
    // A citation shows as a source, and the server saves a tool's result for the model.
    internal: /^(citation|tool_result)$/i.test(name) || undefined,
    title: string(unlessPlaceholder(artifact.name), old?.title, object(preview).title),
    description: unlessPlaceholder(artifact.description),
    preview,
    // The full fields are only those that the preview lacks.
    content: isObject(preview) && isObject(full) ? { ...preview, ...full } : full,
  });
  return id;
}

/** Writes an artifact that the answer refers to. A citation, or any with a link, gets a mark where the text has got to. */
export function writeCitedArtifact(out: InkeepWriter, artifact: JsonObject): void {
  const { id, name, title, description, preview } = out.find(writeArtifact(out, artifact), 'artifact')!;
  const url = string(object(preview).url);
  if (!url && !/^citation$/i.test(name)) return;
  const { echo = '', echoed = 0 } = out.state;
  const at = textOf(out.parts).length - (echo.length - echoed);
  const source = { id: `source:${id}`, url, title: string(object(preview).title, title), excerpt: description };
  cite(out, source, at > 0 ? at : undefined);
}

/** Drops the card that stood in for a call until the call came with its id. */
export function dropStandIn(out: InkeepWriter, name: string | undefined): void {
  out.remove(`generated:${name}`);
}

function textIn(item: JsonObject): string {
  const { name, props } = object(item.data);
  const text = item.type === 'text' ? string(item.content) : name === 'Text' && string(object(props).text);
  // The server turns these markers into chunks of their own.
  return text ? text.replace(/<artifact:[^<>]*>/g, '') : '';
}

/** The parts of a generation, with each run of text as one. The server lists every delta, and an artifact as a nameless result. */
export function itemsOf(parts: JsonObject[]): JsonObject[] {
  const items: JsonObject[] = [];
  for (const item of parts.filter(({ type, toolName }) => type !== 'tool_result' || toolName)) {
    const last = items.at(-1);
    if (item.type === 'text' && last?.type === 'text') last.content = asText(last.content) + asText(item.content);
    else items.push({ ...item });
  }
  return items;
}

export function textOfItems(items: JsonObject[]): string {
  return items.map(textIn).join('').trim();
}

/** How much of `text` the last text parts have shown. Calls can stand between those. */
function shownStartOf(out: InkeepWriter, text: string): number {
  const texts = out.parts.flatMap((part) => (part.type === 'text' ? part.text : []));
  const tails = texts.map((_, at) => texts.slice(at).join(''));
  return tails.find((tail) => text.startsWith(tail))?.length ?? 0;
}

/** Writes the parts of `agent_reasoning`, or of a delegated agent's generation, that nothing else has shown. */
export function writeAside(out: InkeepWriter, items: JsonObject[], field: 'text' | 'reasoning', parent?: string): void {
  for (const item of items) {
    const text = textIn(item);
    if (parent && text) out.append(parent, field, (out.find(parent, 'agent')?.[field] ? '\n\n' : '') + text);
    else if (!text) writeCard(out, item, parent);
    else if (!squeeze(textOf(out.parts)).includes(squeeze(text))) writeReasoning(out, text);
  }
}

/** It comes only in operations, which a host may have asked for just to get approvals. */
function writeReasoning(out: InkeepWriter, text: string): void {
  out.put({ id: out.nextId('reasoning'), type: 'reasoning', text, internal: true });
}

/** Writes the parts of `agent_generate` that the stream has not shown, in the order in which they were emitted. */
export function writeGeneration(out: InkeepWriter, items: JsonObject[]): void {
  const last = out.parts.findLast((part) => !isHeldBack(part));
  const texts = items.map(textIn).filter(squeeze);
  // Text that streamed as one run is laid out again around the components that belong inside it.
  const relaid = last?.type === 'text' && texts.length < items.length && squeeze(last.text) === squeeze(texts.join(''));
  if (relaid) out.remove(last.id);
  const shown = squeeze(textOf(out.parts));
  let ahead = '';
  let reordered = false;
  for (const item of items) {
    const text = textIn(item);
    if (!text) {
      const id = writeCard(out, item);
      const part = reordered && out.find(id, 'data', 'artifact');
      if (part) {
        out.remove(part.id);
        out.put(part);
      }
    } else if (relaid || !shown.includes(squeeze(text))) {
      const begun = relaid || reordered ? 0 : shownStartOf(out, text);
      const rest = text.slice(begun);
      out.text(rest, (begun ? continued(out, rest) : undefined) ?? out.nextId('text'));
      if (!relaid) ahead += rest;
      reordered = true;
    }
  }
  if (ahead) out.remember({ echo: (out.state.echo ?? '').slice(out.state.echoed) + ahead, echoed: 0 });
}

function writeCard(out: InkeepWriter, item: JsonObject, parent?: string): string | undefined {
  if (item.type === 'data_artifact') return writeArtifact(out, object(item.data));
  if (item.type === 'data_component' && !parent) return writeComponent(out, item, true);
  const name = string(item.toolName);
  if (delegateOf(name)) return undefined;
  const id = `generated:${name}`;
  if (item.type === 'tool_result' && openCall(out, name, 'tool')?.id === id) {
    putCall(out, id, { status: 'done', output: item.result });
  } else if (name && !out.parts.some((part) => part.type === 'tool' && part.name === name)) {
    const status = item.type === 'tool_result' ? 'done' : 'running';
    putCall(out, id, { name, parent, status, input: item.args, output: item.result });
  }
  return undefined;
}

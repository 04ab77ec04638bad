import type { Message } from '../../model/conversation.js';
import { defined, isObject, type Json, type JsonObject } from '../../model/json.js';
import { textOf, type Part, type SourcePart, type TablePart } from '../../model/parts.js';
import { withTextFilesInline } from '../common/text-files.js';
import { asText, idOf, list, object, objects, string } from '../common/wire.js';

/** The parts of a `ChatMessage`. `round` tells apart the messages that make up one answer. */
export function partsOf(message: JsonObject, round: number): Part[] {
  const items = objects(message.content_parts);
  const { function_call_request: request, function_call_response: response, image_uri, content } = message;
  if (isObject(request) || isObject(response)) {
    const { name, params, result } = { ...object(request), ...object(response) };
    items.unshift({ type: 'tool', tool: { name, params, response: result, status: response ? 'completed' : null } });
  }
  // Beside text parts, `content` only repeats the last of them.
  if (!items.some(({ type, text }) => type === 'text' && text)) items.push({ type: 'text', text: content });
  if (image_uri && !items.some(({ type }) => type === 'image')) items.push({ type: 'image', image: { image_uri } });

  const reasoning = string(message.reasoning_summary);
  return [
    ...(reasoning ? [{ id: `reasoning:${round}`, type: 'reasoning', text: reasoning } as const] : []),
    ...items.flatMap((item, index) => toParts(item, `item:${round}:${index}`)),
    ...objects(message.evidences).map((evidence, index) => toSource(evidence, `source:${round}:${index}`)),
  ];
}

/** The server marks up anchors and extracts. Other angle brackets are the document's own. */
const MARKUP = /<\/?(sup|b|i|em|strong|mark)>/g;

function toSource(evidence: JsonObject, id: string): SourcePart {
  const [url, excerpt, anchor] = [evidence.document_hit_url, evidence.text_extract, evidence.anchor_text].map((value) =>
    string(value),
  );
  return {
    id,
    type: 'source',
    // A relative URL is of the vendor's API, and would lead into the host's site.
    url: url && /^https?:\/\//i.test(url) ? url : undefined,
    excerpt: excerpt?.replace(MARKUP, ''),
    anchor: anchor?.replace(MARKUP, ''),
    meta: defined({ document_hit_url: url, text_extract: excerpt, anchor_text: anchor }),
  };
}

function toParts(item: JsonObject, id: string): Part | Part[] {
  const text = string(item.text);
  switch (item.type) {
    case 'text':
      return text ? { id, type: 'text', text } : [];
    case 'tool':
      return toCall(object(item.tool), id);
    case 'table':
      return toTable(object(item.table), id);
    case 'context':
      return { id, type: 'context', data: withoutNulls(object(item.context)) };
    case 'image': {
      const url = string(object(item.image).image_uri);
      return url ? { id, type: 'file', url, mediaType: /^data:([^;,]+)/.exec(url)?.[1] ?? 'image/*' } : [];
    }
    case 'user_message':
      return text ? { id, type: 'note', label: text, data: withoutNulls(item) } : [];
    default:
      return { id, type: 'data', name: string(item.type) ?? 'part', data: item, internal: true };
  }
}

function withoutNulls(values: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null));
}

function toCall(tool: JsonObject, fallbackId: string): Part[] {
  const { params: input, response, status } = withoutNulls(tool);
  const id = idOf(tool.tool_call_id) ?? fallbackId;
  const name = string(tool.name) ?? 'tool';
  const label = string(tool.display_text);
  const call = { id, type: 'tool', name, label, input } as const;
  if (object(response).status === 'confirmation_required') {
    return [
      { ...call, status: 'running' },
      { id: `approval:${id}`, type: 'approval', status: 'pending', name, callId: id, input },
    ];
  }
  const finished = status === 'completed' || (!status && response);
  return [{ ...call, status: status === 'error' ? status : finished ? 'done' : 'running', output: response }];
}

function toTable(table: JsonObject, id: string): TablePart {
  const records = objects(table.rows);
  const columns = new Map(Object.entries(object(table.columns)).map(([name, cells]) => [name, list(cells)]));
  const given = list(table.headers).map(asText);
  const headers = given.length ? given : [...new Set([...columns.keys(), ...records.flatMap(Object.keys)])];
  const length = [...columns.values()].reduce((most, cells) => Math.max(most, cells.length), records.length);
  const rows = [...Array(length).keys()].map((row) => {
    const record = records[row] ?? {};
    return headers.map((name) => asText(Object.hasOwn(record, name) ? record[name] : columns.get(name)?.[row]));
  });
  return { id, type: 'table', headers, rows };
}

/** A message of ours as a `ChatMessage`. */
export function toChatMessage(message: Message): JsonObject {
  const isUser = message.role === 'user';
  const parts = isUser ? withTextFilesInline(message.parts) : message.parts;
  const evidences = parts.flatMap((part) => (part.type === 'source' ? toEvidence(part) : []));
  const pictures = parts.filter((part) => part.type === 'file');
  // Every server takes one picture as `image_uri`. Only newer ones have a part for more.
  const items = parts
    .filter((part) => part !== pictures[0])
    .map(toItem)
    .filter(isObject);
  return defined({
    sender: isUser ? 'user' : 'bot',
    content: textOf(parts),
    content_parts: items.some(({ type }) => type !== 'text') ? items : undefined,
    image_uri: pictures[0]?.url,
    evidences: evidences.length ? evidences : undefined,
  });
}

function toEvidence({ url, excerpt, anchor, meta }: SourcePart): JsonObject[] {
  // The first release kept the fields in the part itself.
  const evidence = meta ?? { document_hit_url: url, text_extract: excerpt, anchor_text: anchor };
  return evidence.document_hit_url ? [evidence] : [];
}

const CONTEXT_FIELD = /^(document|custom|tag|filter|user_document)_context$/;

/** The server silently drops the fields of a context that it does not know. */
function toContext(data: Json): Json {
  const fields = Object.keys(object(data));
  if (isObject(data) && (!fields.length || fields.some((field) => CONTEXT_FIELD.test(field)))) return data;
  return { custom_context: { items: [{ document_id: 'page', content: isObject(data) ? data : asText(data) }] } };
}

function toItem(part: Part): JsonObject | undefined {
  const { type } = part;
  switch (type) {
    case 'text':
      return { type, text: part.text };
    case 'context':
      return { type, context: toContext(part.data) };
    case 'file':
      return { type: 'image', image: { image_uri: part.url } };
    case 'table': {
      const { headers } = part;
      const rows = part.rows.map((row) => Object.fromEntries(headers.map((name, at) => [name, row[at]])));
      return { type, table: { format: 'row', headers, rows } };
    }
    case 'tool': {
      const { id, name, input: params, output, label } = part;
      // The server refuses a response that is not an object.
      const response = output === undefined || isObject(output) ? output : { result: output };
      const status = part.status === 'done' ? 'completed' : 'error';
      return { type, tool: { tool_call_id: id, name, params, response, display_text: label, status } };
    }
    default:
      return undefined;
  }
}

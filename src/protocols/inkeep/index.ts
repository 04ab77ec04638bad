import { isEqual, type JsonObject } from '../../model/json.js';
import { isCall, isRequest, textOf, type ApprovalPart } from '../../model/parts.js';
import { readChunk } from '../ai-sdk/chunks.js';
import { isCommonChunk } from '../ai-sdk/signature.js';
import {
  decoder,
  findCall,
  finishCalls,
  putCall,
  turnsOf,
  wireId,
  withOpenEnd,
  type Refusal,
} from '../common/decoding.js';
import { errorText, idOf, number, object, objects, path, string, urlAt, withContext } from '../common/wire.js';
import type { Context, Frame, Protocol, Request } from '../protocol.js';
import { dropStandIn, writeCitedArtifact, writeComponent, writeDelta } from './content.js';
import { ASK_FOR_OPERATIONS, contextHeader } from './headers.js';
import { readOperation } from './operations.js';
import { isTypical } from './signature.js';
import type { InkeepWriter, State } from './state.js';
import { conversationsUrl } from './urls.js';

const PAGE_SIZE = 100;
const INCOMPLETE =
  "Inkeep ended the run before it was complete, as it does when its model fails. See the server's log.";

function conversationUrl({ endpoint, conversationId }: Context<State>, tail: string, query?: JsonObject): string {
  return conversationsUrl(endpoint, path`/${conversationId}` + tail, query);
}

function post({ endpoint, body, conversationId, context }: Context<State>, message: JsonObject): Request<State> {
  return {
    url: endpoint,
    headers: { ...ASK_FOR_OPERATIONS, ...contextHeader(context) },
    body: { ...body, ...withContext(body, 'properties', context), conversationId, messages: [message] },
  };
}

function historyPage(context: Context<State>, page: number): Request<State> {
  const route = context.route('history');
  if (route) return { url: page > 1 ? urlAt(route, '', { page }, /$/) : route };
  return { url: conversationUrl(context, '', { page, limit: PAGE_SIZE }) };
}

function read(chunk: JsonObject, out: InkeepWriter, frame?: Frame<State>): Refusal {
  const { type, data } = chunk;
  if (!type && frame?.event === 'error') return out.remember({ broken: true });
  switch (type) {
    case 'start':
      if (!isCommonChunk(chunk)) return 'unknown';
      // The resume route replays the latest turn even when that is finished.
      if (frame?.resumed && chunk.messageId && chunk.messageId === frame.previous.messageId) return out.gone();
      out.remember({ classic: true });
      break;
    case 'text-start':
    case 'text-end':
      // One id opens and closes many times in an answer.
      return;
    case 'text-delta':
      if (typeof chunk.delta !== 'string') return 'malformed';
      if (out.state.error) out.remember({ error: '', failed: false });
      return writeDelta(out, chunk.delta);
    case 'data-operation':
      if (readOperation(object(data), out)) out.unknown(string(object(data).type) ?? type, chunk);
      return;
    case 'data-component':
      writeComponent(out, chunk);
      return;
    case 'data-artifact':
      return writeCitedArtifact(out, object(data));
    case 'data-summary': {
      const label = string(object(data).label, object(data).type);
      return label ? out.put({ id: out.nextId('note'), type: 'note', label, data }) : 'malformed';
    }
    case 'finish':
      return finish(out);
    case 'tool-output-available': {
      // A relayed approval has this in place of the tool's output.
      const id = idOf(chunk.toolCallId);
      if (out.find(`approval:${id}`, 'approval') && isEqual(chunk.output, { status: 'approved' })) {
        return readChunk({ ...chunk, output: findCall(out, id)?.output }, out);
      }
      break;
    }
    default:
      if (chunk.details || (type === 'error' && chunk.message)) return readOperation(chunk, out);
      if (type === 'error' && !chunk.errorText) return 'unknown';
      if (chunk.toolName) dropStandIn(out, string(chunk.toolName));
  }
  return readChunk(chunk, out);
}

/** The server drops the error of a run that fails just after some text. A stream may also end to wait for an approval. */
function isIncomplete({ state, parts }: InkeepWriter): boolean {
  const last = parts.findLast((part) => isCall(part) || isRequest(part));
  const isWaiting =
    last?.type === 'approval' &&
    parts.some((part) => isCall(part) && part.id === last.callId && part.status === 'running');
  return !!state.began && !state.completed && !isWaiting;
}

function finish(out: InkeepWriter): void {
  if (out.state.error) return out.fail(out.state.error);
  finishCalls(out, ({ id }) => id.startsWith('generated:'));
  out.end();
}

function readStored({ parts, content }: JsonObject, out: InkeepWriter): void {
  const items = objects(parts);
  const hasText = !!string(content) || items[0]?.type === 'text';
  // A turn can have several stored messages.
  if (hasText && out.parts.at(-1)?.type === 'text') out.text('\n\n');
  if (!items.length) out.text(string(content) ?? '');
  for (const item of items) {
    const id = idOf(item.toolCallId);
    if (item.type === 'text') out.text(string(item.text) ?? '');
    else if (item.type === 'tool-invocation' && id) {
      const { toolName, args, input = args, result, output = result } = item;
      putCall(out, id, { name: string(toolName), status: 'done', input, output });
    } else read(item, out);
  }
}

export const inkeep: Protocol<State> = {
  name: 'inkeep',
  resumes: 'replay',
  decisions: 'either',
  deduplicates: true,
  attachments: ['*/*'],
  carriesContext: true,

  send(context) {
    const { parts = [] } = context.user ?? {};
    const text = textOf(parts);
    const files = parts.flatMap((part) =>
      part.type === 'file' ? { type: 'file', url: part.url, mediaType: part.mediaType, filename: part.name } : [],
    );
    // Servers before message parts read `content`.
    const message = { id: context.messageId, role: 'user', content: text };
    const request = post(context, { ...message, parts: text ? [{ type: 'text', text }, ...files] : files });
    // A server that has no message ids would run a repeat again.
    const hasShownIds = context.shown.classic || context.history.some(({ state }) => state.classic);
    return hasShownIds ? request : { ...request, repeatable: false };
  },

  // Only a server that has this message's id answers so.
  conflict: () => 'attach',

  ...decoder<State>({
    typical: isTypical,
    read,
    done: (out) => (isIncomplete(out) && !out.state.error ? out.fail(INCOMPLETE) : finish(out)),
  }),

  closed(out) {
    const { fits, classic, completed, broken, error, failed } = out.state;
    if (failed || (!broken && fits && (!classic || completed) && (error || !isIncomplete(out)))) finish(out);
  },

  // The server stores frames in batches, so a very early resume finds none.
  resume: (context) => ({ url: context.route('resume') ?? conversationUrl(context, '/stream'), patient: true }),

  respond(context, decided) {
    const { id, name, status, reason, meta } = decided[0] as ApprovalPart;
    const toolCallId = wireId({ id });
    const approved = status === 'approved';
    const route = context.route('approval', toolCallId);
    // The older flow has no approval id, and a route of its own.
    if (route || !meta?.id) {
      return {
        url: route ?? urlAt(context.endpoint, '/tool-approvals', {}, /\/[^/]*\/?$/),
        body: { conversationId: meta?.conversationId ?? context.conversationId, toolCallId, approved, reason },
      };
    }
    const approval = { id: meta.id, approved, reason };
    const part = { type: `tool-${name}`, toolCallId, state: 'approval-responded', approval };
    return {
      ...post(context, { role: 'assistant', parts: [part] }),
      repeatable: true,
      read(reply, out) {
        const { error } = objects(object(reply).results)[0] ?? object(reply);
        if (error) out.update({ id, type: 'approval', status: 'pending', error: errorText(error) });
      },
    };
  },

  history: (context) => historyPage(context, 1),

  readHistory(reply, context) {
    const { data, pagination } = object(reply);
    const page = number(object(pagination).page) ?? 1;
    const turns = turnsOf(objects(object(data).messages), readStored);
    const hasMore = page < (number(object(pagination).pages) ?? 1);
    return hasMore ? { turns, next: historyPage(context, page + 1) } : { turns: withOpenEnd(turns, context) };
  },
};

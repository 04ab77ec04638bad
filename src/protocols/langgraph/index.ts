import type { Message } from '../../model/conversation.js';
import { isObject, type Json, type JsonObject } from '../../model/json.js';
import { isPending, textOf } from '../../model/parts.js';
import { decoder } from '../common/decoding.js';
import { withTextFilesInline } from '../common/text-files.js';
import { asText, idOf, list, object, objects, overDefaults, path, string, urlAt } from '../common/wire.js';
import type { Context, Protocol, Request } from '../protocol.js';
import { DEFAULT_ASSISTANT } from './assistant.js';
import { asObject, endRun, isKnownKind, readEvent } from './events.js';
import { findCheckpoint } from './fork.js';
import { continuationOf } from './interrupts.js';
import { isTypical } from './signature.js';
import type { GraphWriter, State } from './state.js';
import { mendingOf, readRest, removalOf, tailIn, turnsIn } from './thread.js';

type GraphContext = Context<State>;
type GraphRequest = Request<State>;

const DEFAULTS = {
  assistant_id: DEFAULT_ASSISTANT,
  stream_mode: ['messages-tuple', 'updates'],
  stream_subgraphs: true,
  stream_resumable: true,
  on_disconnect: 'continue',
  if_not_exists: 'create',
};

/** The JavaScript server lists the oldest runs first, and only ten unless it is asked for more. */
const MOST_RUNS = 1000;

const THREAD_STREAM = /\/threads\/[^/]+\/stream(\?|$)/;

const isUnderWay = ({ status }: JsonObject): boolean => status === 'pending' || status === 'running';

function threadUrl({ endpoint, conversationId }: GraphContext, tail: string, query?: JsonObject): string {
  return urlAt(endpoint, path`/threads/${conversationId}` + tail, query);
}

/**
 * The run is marked with the message's id, so that it can be found if its reply is lost.
 * A new thread takes the metadata of its first run, and the list finds it by the user there.
 */
function newRun(context: GraphContext, fields: JsonObject): GraphRequest {
  const { body, messageId, userId } = context;
  const metadata = { ...object(body.metadata), ...(userId && { user: userId }), message_id: messageId };
  return { url: threadUrl(context, '/runs/stream'), body: { ...overDefaults(DEFAULTS, body), metadata, ...fields } };
}

function humanMessage(message: Message): JsonObject {
  const { id } = message;
  const parts = withTextFilesInline(message.parts);
  const text = textOf(parts);
  const files = parts.flatMap((part): JsonObject[] => {
    if (part.type !== 'file') return [];
    const { url = '', mediaType, name } = part;
    if (mediaType?.startsWith('image/')) return [{ type: 'image_url', image_url: { url } }];
    const data = url.slice(url.indexOf(',') + 1);
    return [{ type: 'file', source_type: 'base64', mime_type: mediaType, data, metadata: { filename: name } }];
  });
  return { type: 'human', id, content: files.length ? [...(text ? [{ type: 'text', text }] : []), ...files] : text };
}

/** Asks for the run of the turn's latest request. `then` gets nothing if the server has none, or not yet. */
function findRun(
  context: GraphContext,
  then: (run: JsonObject & { run_id: string }, out: GraphWriter) => GraphRequest | void,
): GraphRequest {
  const { messageId, state, answer } = context;
  const hasMovedOn = state.isWaiting && !answer?.parts.some(isPending);
  const isOurs = (run: JsonObject): boolean =>
    (object(run.metadata).message_id === messageId || !!state.isLoaded) && !(hasMovedOn && run.run_id === state.run);
  const newest = (runs: Json): JsonObject | undefined =>
    objects(runs)
      .filter(isOurs)
      .sort((a, b) => asText(a.created_at).localeCompare(asText(b.created_at)))
      .at(-1);
  const known = hasMovedOn ? undefined : state.run;
  const request: GraphRequest = {
    url: known ? threadUrl(context, path`/runs/${known}`) : threadUrl(context, '/runs', { limit: MOST_RUNS }),
    patient: !known,
    read(reply, out) {
      const run = known ? object(reply) : newest(reply);
      const id = idOf(run?.run_id);
      return id ? then({ ...run, run_id: id }, out) : request;
    },
  };
  return request;
}

/** A run that is stopped may have got further than the stream showed, and a node's message may have had no id. */
function readTail(context: GraphContext): GraphRequest {
  return {
    url: threadUrl(context, '/state'),
    read(reply, out) {
      const tail = tailIn(reply, out.state.saved);
      // Where the thread ends with another turn, this one has no messages to remove.
      out.remember({
        ...tail,
        saved: tail.asked === context.messageId ? tail.saved : out.state.saved,
        isSettled: true,
      });
    },
  };
}

/** Another device may have decided what waited here. A second result for its call would spoil the thread for good. */
function checkOpenRequest(context: GraphContext): GraphRequest | undefined {
  const { isWaiting, asked, saved } = context.history.findLast(({ state }) => state.asked)?.state ?? {};
  if (!isWaiting || context.state.isWaiting) return undefined;
  return {
    url: threadUrl(context, '/state'),
    // The message starts a new thread then.
    ifMissing: () => undefined,
    read(reply, out) {
      const tail = tailIn(reply, saved);
      out.remember({ wasOvertaken: tail.asked !== asked || (!!tail.isAnswered && !tail.openCalls?.length) });
    },
  };
}

function historyRequest(context: GraphContext): GraphRequest {
  return { url: context.route('history') ?? threadUrl(context, '/state') };
}

/** Whether the frames so far end as a run does: with an answer in the thread, or with a request to the person. */
function seemsWhole({ parts, state }: GraphWriter): boolean {
  return parts.some(isPending) || (!!state.isAnswered && !state.openCalls?.length && !state.unsaved?.length);
}

/** A server keeps a finished run's events only for a while. Where they may have gone, the thread has the rest. */
function rejoin(context: GraphContext, run: JsonObject & { run_id: string }, out: GraphWriter): GraphRequest {
  const stream = {
    url: context.route('resume', run.run_id) ?? threadUrl(context, path`/runs/${run.run_id}/stream`),
    // Without the header, the server replays nothing.
    headers: { 'last-event-id': context.cursor ?? '-1' },
  };
  const status = string(run.status);
  const wasClosed = !!out.state.wasClosed && !isUnderWay(run);
  const hasRunDry = wasClosed || out.state.status === 'success';
  const isWhole = wasClosed && seemsWhole(out);
  out.remember({ status, wasClosed, isWhole });
  if (status !== 'success' || isWhole || !hasRunDry) return stream;
  return {
    ...historyRequest(context),
    read(reply, out) {
      out.remember({ run: run.run_id, asked: context.messageId });
      readRest(reply, out);
      out.remember({ isWhole: true });
      return stream;
    },
  };
}

const events = decoder<State>({
  typical: (data, event) => isTypical(data, event) || isKnownKind(event),
  read: readEvent,
});

export const langgraph: Protocol<State> = {
  name: 'langgraph',
  resumes: 'cursor',
  decisions: 'next-stream',
  regenerates: true,
  attachments: ['image/*', 'application/pdf', 'text/*'],

  prepare: checkOpenRequest,

  send(context) {
    const { body, history, user, shown } = context;
    const input = object(body.input);
    const messages = [
      ...(shown.wasOvertaken && !shown.fork ? [] : mendingOf(history, !!shown.fork)),
      ...(shown.fork ? [] : removalOf(shown)),
      ...list(input.messages),
      ...(user ? [humanMessage(user)] : []),
    ];
    return newRun(context, { input: { ...input, messages }, ...(shown.fork && { checkpoint_id: shown.fork }) });
  },

  fork: (context) => findCheckpoint((tail) => threadUrl(context, tail), context.history),

  respond: (context, decided) =>
    newRun(context, { input: undefined, ...continuationOf(decided, context.answer?.parts ?? []) }),

  decode: (frame, out) => events.decode({ ...frame, data: asObject(frame) }, out),
  recognizes: (data, event) => isObject(data) && isTypical(data, event),

  // The Python server closes without `end`, as a proxy may in mid-run. A rejoin that brings nothing tells them apart.
  closed(out) {
    const { status, isWhole } = out.state;
    if (!status) return out.remember({ wasClosed: true });
    if (status === 'success' ? isWhole : !isUnderWay({ status })) endRun(status, out);
  },

  resume: (context) => findRun(context, (run, out) => rejoin(context, run, out)),

  cancel: (context) =>
    findRun(context, (run) => {
      if (!isUnderWay(run)) return readTail(context);
      const query = { action: 'interrupt', wait: 1 };
      const url = context.route('cancel', run.run_id) ?? threadUrl(context, path`/runs/${run.run_id}/cancel`, query);
      return { url, method: 'POST', read: () => readTail(context) };
    }),

  lookup: readTail,

  history: historyRequest,

  // By default the thread's stream has every token of every run. Only their starts and ends are needed.
  changesUrl: (url) =>
    THREAD_STREAM.test(url) ? urlAt(url, '', { stream_modes: 'lifecycle,state_update' }) : undefined,

  readHistory(reply, context) {
    const { turns, isRunning } = turnsIn(
      reply,
      [...context.history, context].flatMap(({ state }) => state.saved ?? []),
    );
    const last = turns.at(-1);
    const isWaiting = !!last?.answer?.some(isPending);
    // For a turn that is being followed, what waits for a person is an ending.
    if (last && isRunning && !(isWaiting && context.messageId)) last.status = 'streaming';
    if (last && isWaiting && context.messageId) last.state = { ...last.state, isWaiting };
    return { turns };
  },
};

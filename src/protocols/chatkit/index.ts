import type { JsonObject } from '../../model/json.js';
import { errorOf } from '../../model/page-calls.js';
import { textOf, type RequestPart } from '../../model/parts.js';
import { closingOf, endingAtClose } from '../common/closing.js';
import { decoder } from '../common/decoding.js';
import { asText, object, withContext } from '../common/wire.js';
import type { Context, Protocol, Request } from '../protocol.js';
import { readClose, readEvent } from './events.js';
import { operation } from './operation.js';
import { partsToSend, planOf, prepare } from './preparation.js';
import { isTypical } from './signature.js';
import type { State } from './state.js';
import { listItems, readThread, threadOf } from './thread.js';

/** A request that the server answers with a stream. */
function run(context: Context<State>, type: string, params: JsonObject, remembers?: State): Request<State> {
  const { endpoint, body } = context;
  const withMetadata = { ...body, ...withContext(body, 'metadata', context.context) };
  return {
    ...operation({ endpoint, body: withMetadata }, type, params),
    remembers: { ...closingOf(context), hasBegun: false, open: [], ...remembers },
  };
}

/** The server does not repeat the message in its reply to this, so its id is carried over. */
function repeat(context: Context<State>): Request<State> {
  const { asked } = context.shown;
  return run(context, 'threads.retry_after_item', { thread_id: threadOf(context), item_id: asked }, { asked });
}

function inputOf(context: Context<State>): JsonObject {
  const text = textOf(partsToSend(context));
  return {
    content: text ? [{ type: 'input_text', text }] : [],
    attachments: context.shown.uploads ?? [],
    inference_options: object(context.body.inference_options),
  };
}

function answerQuestions(context: Context<State>, decided: RequestPart[]): Request<State> {
  const item = decided.at(-1)?.meta?.item;
  const questions = decided.filter((part) => part.type === 'question').filter(({ meta }) => meta?.item === item);
  const answers = questions.map(({ meta, answer = '' }): [string, JsonObject] => [
    asText(meta?.key),
    { values: [answer] },
  ]);
  const input = { status: 'answered', answers: Object.fromEntries(answers) };
  return run(context, 'threads.add_structured_input', { thread_id: threadOf(context), item_id: item, input });
}

export const chatkit: Protocol<State> = {
  name: 'chatkit',
  resumes: 'cursor',
  decisions: 'next-stream',
  regenerates: true,
  attachments: ['*/*'],
  carriesContext: true,
  callsPageTools: true,
  takesRatings: true,

  prepare,

  send(context) {
    const plan = planOf(context);
    if (plan === 'repeat') return repeat(context);
    const thread = plan === 'create' ? undefined : threadOf(context);
    const input = inputOf(context);
    if (!thread) return run(context, 'threads.create', { input });
    return run(context, 'threads.add_user_message', { thread_id: thread, input }, { thread });
  },

  respond(context, decided) {
    // The server takes a result only once, and has no other way to go on.
    if (planOf(context) === 'repeat') return repeat(context);
    // A thread has one open call at most.
    const call = context.results.at(-1);
    if (!call) return answerQuestions(context, decided);
    const error = errorOf(call);
    const result = error === undefined ? (call.output ?? null) : { error };
    return run(context, 'threads.add_client_tool_output', { thread_id: threadOf(context), result });
  },

  // The calls of the server's own tools are not in the stream.
  awaitsResult: () => true,

  ...decoder<State>({ typical: isTypical, read: readEvent }),
  closed: endingAtClose(readClose),

  lookup(context, _, rating) {
    const ids = [...new Set(context.state.items)];
    if (!ids.length) return undefined;
    const params = { thread_id: threadOf(context), item_ids: ids, kind: rating === 'up' ? 'positive' : 'negative' };
    // A lookup's failure is reported only if it has this.
    return { ...operation(context, 'items.feedback', params), failed: () => undefined };
  },

  history(context) {
    const isThreadUnnamed = !!context.messageId && !threadOf(context);
    return isThreadUnnamed ? undefined : listItems(context, { order: 'asc' });
  },

  readHistory: readThread,
};

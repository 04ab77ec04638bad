import type { Json, JsonObject } from '../../model/json.js';
import { contextText, decoder } from '../common/decoding.js';
import { lastRun } from '../common/endings.js';
import { isInstruction, withFirstLengthened, withParagraph } from '../common/instructions.js';
import { withLatestPictures } from '../common/pictures.js';
import { list, objects, path, string, urlAt } from '../common/wire.js';
import type { Context, Protocol, Request } from '../protocol.js';
import { readEvent } from './events.js';
import { answerItems, closingItems, historyItems, isOfLastResponse, userItems } from './input.js';
import { isTypical } from './signature.js';
import type { State } from './state.js';

/** The input, and the page's context where it makes no second system message. */
function withContext({ body, context }: Context<State>, input: Json[]): JsonObject {
  if (context === undefined) return { input };
  const content = contextText(context);
  // `instructions` could take the place of a stored prompt's own.
  if (body.prompt) return { input: [...input, { role: 'developer', content }] };
  if (isInstruction(input[0])) return { input: withFirstLengthened(input, content, 'input_text') };
  return { input, instructions: withParagraph(body.instructions, content) };
}

function post(context: Context<State>, input: Json[], fields?: JsonObject): Request<State> {
  const { endpoint, body, tools } = context;
  // A strict schema would have to list every property as required.
  const offered = tools.map(({ name, description, inputSchema: parameters }) => {
    return { type: 'function', name, description, parameters, strict: false };
  });
  const own = offered.length ? { tools: [...list(body.tools), ...offered] } : {};
  return { url: endpoint, body: { ...body, ...own, stream: true, ...withContext(context, input), ...fields } };
}

/** The host's own `input` goes first. */
function wholeInput(context: Context<State>): Json[] {
  const { body } = context;
  const { history, user } = withLatestPictures(context);
  const own = typeof body.input === 'string' ? [{ role: 'user', content: body.input }] : [body.input ?? []].flat();
  return [...own, ...historyItems(history), ...userItems(user)];
}

/** A namespace holds tools of its own. */
function hasTool(tools: Json | undefined, name: string): boolean {
  return objects(tools).some((tool) => tool.name === name || hasTool(tool.tools, name));
}

/** The id of the response that is under way, if the server can be asked about it. */
function backgroundResponse({ state }: Context<State>): string | undefined {
  return state.isBackground && !state.isOver ? string(state.response) : undefined;
}

export const openaiResponses: Protocol<State> = {
  name: 'openai-responses',
  // Its cursor is in the data and not in event ids, so the decoder drops what it has had.
  resumes: 'snapshot',
  decisions: 'next-stream',
  sendsHistory: true,
  isKeptByServer: (body) => !!body.conversation,
  regenerates: true,
  attachments: ['image/*', 'application/pdf', 'text/*'],
  carriesContext: true,
  callsPageTools: true,

  send(context) {
    if (!context.body.conversation) return post(context, wholeInput(context));
    const previous = lastRun(context.history);
    return post(context, [...(previous ? closingItems(previous) : []), ...userItems(context.user)]);
  },

  respond(context) {
    const { body, state, answer, results } = context;
    const replies = closingItems(context);
    if (body.conversation) return post(context, replies);
    // What the server has stored still holds whatever was too long for it.
    const isStored = state.isStored && state.response && body.store !== false && !context.isShrunk;
    // After a response that failed, a Retry has nothing to go on from.
    const goesOn = results.every((call) => isOfLastResponse(call, context));
    if (isStored && goesOn) return post(context, replies, { previous_response_id: state.response });
    return post(context, [...wholeInput(context), ...answerItems(answer)]);
  },

  awaitsResult: (call, body) => call.meta?.type === 'function_call' && !hasTool(body.tools, call.name),

  ...decoder<State>({
    typical: (event) => isTypical(event) || (event.type === 'error' && 'sequence_number' in event),
    read: readEvent,
  }),

  resume(context) {
    const id = backgroundResponse(context);
    if (!id) return undefined;
    const query = { stream: true, starting_after: context.state.sequence };
    const route = context.route('resume', id);
    const url = route ? urlAt(route, '', query, /$/) : urlAt(context.endpoint, path`/${id}`, query);
    return { url, headers: { 'last-event-id': '' } };
  },

  cancel(context) {
    const id = backgroundResponse(context);
    if (!id) return undefined;
    return { url: context.route('cancel', id) ?? urlAt(context.endpoint, path`/${id}/cancel`), method: 'POST' };
  },
};

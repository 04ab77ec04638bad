import type { JsonObject } from '../../model/json.js';
import type { RequestPart } from '../../model/parts.js';
import type { Writer } from '../../model/writer.js';
import { decoder, findCall, turnsOf, withOpenEnd } from '../common/decoding.js';
import { withAlternatingRoles } from '../common/endings.js';
import { withTextFilesInline } from '../common/text-files.js';
import { idOf, object, objects, path, string, urlAt } from '../common/wire.js';
import type { Context, HistoryTurn, Protocol, Request } from '../protocol.js';
import { readChunk, type State } from './chunks.js';
import { readUiMessage, toUiMessage } from './messages.js';
import { isTypical } from './signature.js';
import { withUnfinishedStepSpelledOut } from './unfinished-step.js';

function uiMessages({ user, answer, state }: HistoryTurn<State>, decided?: RequestPart[]): JsonObject[] {
  // Many providers refuse a file of text, or every type of it but one.
  const question = user && { ...user, parts: withTextFilesInline(user.parts) };
  const messages = [question, answer && { ...answer, id: state.messageId ?? answer.id }];
  return messages.flatMap((message) => (message ? toUiMessage(message, decided) : [])).filter(({ parts }) => parts[0]);
}

/** The AI SDK leaves these to the route. `tools` is as assistant-ui sends it, and Mastra reads `clientTools`. */
function pageFields({ body, tools, context }: Context<State>): JsonObject {
  const fields: JsonObject = context === undefined ? {} : { context };
  if (!tools.length) return fields;
  const named = (field: string, schemaField: string): JsonObject => {
    const own = tools.map(({ name, description, inputSchema }) => [name, { description, [schemaField]: inputSchema }]);
    return { ...object(body[field]), ...(Object.fromEntries(own) as JsonObject) };
  };
  return { ...fields, tools: named('tools', 'parameters'), clientTools: named('clientTools', 'inputSchema') };
}

function post(context: Context<State>, decided?: RequestPart[]): Request<State> {
  const { user, state, history } = context;
  const earlier = withAlternatingRoles(history.map(withUnfinishedStepSpelledOut));
  const latest = uiMessages(decided ? context : { user, state }, decided);
  return {
    url: (decided?.[0] && context.route('approval', string(decided[0].meta?.id))) ?? context.endpoint,
    body: {
      ...context.body,
      ...pageFields(context),
      id: context.conversationId,
      messages: [...earlier.flatMap((turn) => uiMessages(turn)), ...latest],
      trigger: context.regenerate && !decided ? 'regenerate-message' : 'submit-message',
      messageId: decided && latest.at(-1)?.id,
    },
  };
}

function done(out: Writer<State>): void {
  const cannotAsk = out.state.isGated && !out.parts.some(({ type }) => type === 'approval');
  if (!cannotAsk) return out.end();
  const message = "A tool needs approval, which this stream cannot ask for. Give Mastra's chat route version: 'v6'.";
  out.end('failed', { code: 'unsupported', message });
}

export const aiSdk: Protocol<State> = {
  name: 'ai-sdk',
  resumes: 'replay',
  decisions: 'next-stream',
  sendsHistory: true,
  regenerates: true,
  attachments: ['*/*'],
  carriesContext: true,
  callsPageTools: true,
  send: (context) => post(context),
  respond: post,

  ...decoder<State>({
    typical: isTypical,
    read(chunk, out, { resumed, previous }) {
      const isEarlier = resumed && chunk.type === 'start' && chunk.messageId && chunk.messageId === previous.messageId;
      // The request with this call's result was lost, and the server replays the stream before it.
      const isAnswered = resumed && chunk.toolName && findCall(out, idOf(chunk.toolCallId))?.page;
      return isEarlier || isAnswered ? out.gone() : readChunk(chunk, out);
    },
    done,
  }),

  resume: (context) => ({
    url: context.route('resume') ?? urlAt(context.endpoint, path`/${context.conversationId}/stream`),
  }),

  history(context) {
    const url = context.route('history');
    return url ? { url } : undefined;
  },

  readHistory: (reply, context) => ({
    turns: withOpenEnd(turnsOf(objects(object(reply).messages ?? reply), readUiMessage), context),
  }),
};

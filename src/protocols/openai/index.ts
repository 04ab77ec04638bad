import type { Message } from '../../model/conversation.js';
import type { Json, JsonObject } from '../../model/json.js';
import { isPageCall } from '../../model/page-calls.js';
import { textOf, type CallPart, type Part } from '../../model/parts.js';
import { argumentsOf, contextText, decoder, resultText } from '../common/decoding.js';
import { withAlternatingRoles, withJoinedAnswers } from '../common/endings.js';
import { isInstruction, withFirstLengthened } from '../common/instructions.js';
import { withLatestPictures } from '../common/pictures.js';
import { withTextFilesInline } from '../common/text-files.js';
import { list, object, objects, overDefaults } from '../common/wire.js';
import type { Context, HistoryTurn, Protocol, Request } from '../protocol.js';
import { closeAll, readChunk, type State } from './chunks.js';
import { isTypical } from './signature.js';
import { signedReasoningOf } from './signed-reasoning.js';

const isText = (part: Part): boolean => part.type === 'text' && !!part.text;

function toMessage(message: Message | undefined): JsonObject[] {
  if (!message) return [];
  const { role } = message;
  const parts = role === 'user' ? withTextFilesInline(message.parts) : message.parts;
  const text = textOf(parts);
  const files = parts.flatMap((part): JsonObject[] => {
    // The API takes files from the person alone.
    if (part.type !== 'file' || role !== 'user') return [];
    if (part.mediaType?.startsWith('image/')) return [{ type: 'image_url', image_url: { url: part.url } }];
    return [{ type: 'file', file: { filename: part.name, file_data: part.url } }];
  });
  if (files.length) return [{ role, content: text ? [{ type: 'text', text }, ...files] : files }];
  return text ? [{ role, content: text }] : [];
}

/**
 * Each round of the page's calls is a message, and then their results. Other calls have none, and are left out.
 * Where the answer `goesOn`, it must end with results, so words after its last calls go before them.
 */
function answerMessages({ answer, state }: HistoryTurn<State>, goesOn = false): JsonObject[] {
  const { parts = [] } = answer ?? {};
  const { round } = parts.find(isPageCall)?.page ?? {};
  if (!answer || !round) return toMessage(answer);
  const calls = parts.filter(isPageCall).filter(({ page }) => page.round === round);
  const isLast = goesOn && calls.at(-1) === parts.findLast(isPageCall);
  const end = isLast ? parts.length : parts.indexOf(calls.at(-1)!) + 1;
  const step = parts.slice(0, end);
  const reasoning = step.map((part) => (part.type === 'reasoning' ? part.text : '')).join('');
  const said = { content: textOf(step) || null, reasoning_content: state.hasReasoningContent ? reasoning : undefined };
  const idOf = ({ id, meta }: CallPart): Json => meta?.id ?? id;
  const toolCalls = calls.map((call) => {
    const { name, meta } = call;
    const text = argumentsOf(call);
    const signed = { extra_content: meta?.extra, provider_specific_fields: meta?.providerFields };
    return { id: idOf(call), type: 'function', function: { name, arguments: text }, ...signed };
  });
  return [
    { role: 'assistant', ...said, ...signedReasoningOf(parts, round), tool_calls: toolCalls },
    ...calls.map((call) => ({ role: 'tool', tool_call_id: idOf(call), content: resultText(call) })),
    ...answerMessages({ answer: { ...answer, parts: parts.slice(end) }, state }, goesOn),
  ];
}

/** The host's own messages, with the page's context. */
function opening({ body, context }: Context<State>): Json[] {
  const own = list(body.messages);
  if (context === undefined) return own;
  const content = contextText(context);
  return isInstruction(own[0]) ? withFirstLengthened(own, content, 'text') : [{ role: 'system', content }, ...own];
}

function post(context: Context<State>, soFar: JsonObject[] = []): Request<State> {
  const { endpoint, body, tools } = context;
  const { history, user } = withLatestPictures(context);
  const isSent = (part: Part): boolean => isText(part) || isPageCall(part);
  const earlier = withAlternatingRoles(withJoinedAnswers(history), isSent).flatMap((turn) => [
    ...toMessage(turn.user),
    ...answerMessages(turn),
  ]);
  const offered = tools.map(({ name, description, inputSchema: parameters }) => ({
    type: 'function',
    function: { name, description, parameters },
  }));
  return {
    url: endpoint,
    body: {
      ...overDefaults({ stream_options: { include_usage: true } }, body),
      ...(offered.length ? { tools: [...list(body.tools), ...offered] } : {}),
      stream: true,
      messages: [...opening(context), ...earlier, ...toMessage(user), ...soFar],
    },
  };
}

/** Older llama.cpp servers do not wrap an error. */
function isBareError({ message, code }: JsonObject, event?: string): boolean {
  return event === 'error' && !!message && !!code;
}

export const openai: Protocol<State> = {
  name: 'openai',
  resumes: 'cursor',
  sendsHistory: true,
  regenerates: true,
  attachments: ['image/*', 'application/pdf', 'text/*'],
  carriesContext: true,
  callsPageTools: true,
  decisions: 'next-stream',

  send: (context) => post(context),
  respond: (context) => post(context, answerMessages(context, true)),

  awaitsResult(call, body) {
    const own = [
      ...objects(body.tools).map((tool) => object(tool.function ?? tool.custom)),
      ...objects(body.functions),
    ];
    return !own.some(({ name }) => name === call.name);
  },

  ...decoder<State>({
    typical: (chunk, event) => isTypical(chunk) || isBareError(chunk, event),
    read: (chunk, out, { event, resumed }) =>
      readChunk(isBareError(chunk, event) ? { error: chunk } : chunk, out, resumed),
    done(out) {
      closeAll(out);
      out.end();
    },
  }),
};

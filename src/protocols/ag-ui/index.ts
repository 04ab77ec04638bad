import { newId, type Message } from '../../model/conversation.js';
import type { Json, JsonObject } from '../../model/json.js';
import { isPending, textOf, type RequestPart } from '../../model/parts.js';
import { decoder, resultText, wireId } from '../common/decoding.js';
import { lastRun, withAlternatingRoles } from '../common/endings.js';
import { asText, list, object, overDefaults, string } from '../common/wire.js';
import type { Context, HistoryTurn, Protocol, Request } from '../protocol.js';
import { readEvent } from './events.js';
import { answerTo } from './interrupts.js';
import { isTypical } from './signature.js';
import type { State } from './state.js';

function userMessage({ id, parts }: Message): JsonObject {
  const text = textOf(parts);
  const files = parts.flatMap((part) => {
    if (part.type !== 'file') return [];
    const { url = '', mediaType: mimeType = 'application/octet-stream' } = part;
    const source = { type: 'data', value: url.slice(url.indexOf(',') + 1), mimeType };
    const type = /^(image|audio|video)\//.exec(mimeType)?.[1] ?? 'document';
    return { type, source, metadata: part.name ? { filename: part.name } : undefined };
  });
  return { id, role: 'user', content: files.length ? [...(text ? [{ type: 'text', text }] : []), ...files] : text };
}

/** An answer as messages. A call with an interrupt in `waiting` gets no result, since the run that resumes it writes that. */
function answerMessages({ answer }: HistoryTurn<State>, waiting: string[]): JsonObject[] {
  const { parts = [] } = answer ?? {};
  // Each message is followed by the results of its calls.
  const groups = new Map<string, JsonObject[]>();
  const group = (id: string, role = 'assistant'): JsonObject[] =>
    groups.get(role + id) ?? groups.set(role + id, [{ id, role }]).get(role + id)!;
  for (const part of parts) {
    const { encryptedValue, messageId, resultId, inParts, interrupt } = part.meta ?? {};
    if (part.type === 'text' || part.type === 'reasoning') {
      const [message] = group(wireId(part), part.type === 'text' ? undefined : part.type);
      Object.assign(message!, { content: part.text, encryptedValue });
    } else if (part.type === 'tool' && !part.parent) {
      const { id, name, input = {}, exactInput, output, error } = part;
      const messages = group(string(messageId) ?? id);
      const call = { id, type: 'function', function: { name, arguments: exactInput ?? asText(input) }, encryptedValue };
      messages[0]!.toolCalls = [...list(messages[0]!.toolCalls), call];
      if (output === undefined && !part.page && waiting.includes(asText(interrupt))) continue;
      // Its sibling's interrupt holds it up as well.
      if (part.status === 'running' && waiting.length) continue;
      // A call without a result would make the model refuse every later message.
      const content = inParts ? output : part.page || output === undefined ? resultText(part) : asText(output);
      messages.push({ id: resultId ?? `${id}-result`, role: 'tool', toolCallId: id, content, error });
    }
  }
  return [...groups.values()].flat();
}

/** LangGraph's adapters from before version 1.0 of the protocol know no `resume`. */
function withCommand({ forwardedProps }: JsonObject, resume: Json | undefined): JsonObject {
  return { forwardedProps: { ...object(forwardedProps), command: { resume } } };
}

function run(context: Context<State>, decided?: RequestPart[], runId?: string): Request<State> {
  const { body, user, messageId } = context;
  const turns = [...withAlternatingRoles(context.history), ...(decided ? [context] : [])];
  const latest = decided ? context : lastRun(context.history);
  const { interrupts = [], announced = [], run: lastRunId = latest?.user?.id } = latest?.state ?? {};
  const messages = turns.flatMap((turn) => [
    ...(turn.user ? [userMessage(turn.user)] : []),
    ...answerMessages(turn, turn === context ? interrupts : []),
  ]);
  // A run may leave no interrupt unanswered.
  const resume = interrupts.map((interruptId) => {
    const payload = decided && answerTo(interruptId, context.answer?.parts ?? []);
    return { interruptId, status: payload === undefined ? 'cancelled' : 'resolved', payload };
  });
  const offered = context.tools.map(({ name, description, inputSchema }) => ({
    name,
    description,
    parameters: inputSchema,
  }));
  const attached =
    context.context === undefined ? [] : [{ description: 'Context from the page', value: asText(context.context) }];
  return {
    url: (decided?.[0] && context.route(decided[0].type, wireId(decided[0]))) ?? context.endpoint,
    // Servers must take the same answers twice.
    repeatable: !!decided?.length,
    body: {
      ...overDefaults({ protocolVersion: '1.0', tools: [], forwardedProps: {} }, body),
      ...(announced.length && decided ? withCommand(body, resume[0]!.payload) : {}),
      threadId: context.conversationId,
      runId: runId ?? (decided || context.regenerate ? newId() : messageId),
      state: turns.findLast(({ state }) => state.shared !== undefined)?.state.shared ?? body.state ?? {},
      messages: [...list(body.messages), ...messages, ...(user && !decided ? [userMessage(user)] : [])],
      context: [...list(body.context), ...attached],
      ...(offered.length ? { tools: [...list(body.tools), ...offered] } : {}),
      parentRunId: resume.length ? lastRunId : undefined,
      resume: resume.length ? resume : undefined,
    },
  };
}

/** CopilotKit refuses any key but `runId`. Other hosts' routes rely on the two ids of the first body. */
function cancel(context: Context<State>): Request<State> | undefined {
  const { conversationId, messageId, state } = context;
  const url = context.route('cancel', messageId);
  if (!url) return undefined;
  const ifUnfit = { url, body: { runId: state.run } };
  return { url, body: { conversation_id: conversationId, message_id: messageId }, ifUnfit };
}

export const agUi: Protocol<State> = {
  name: 'ag-ui',
  resumes: 'cursor',
  decisions: 'next-stream',
  sendsHistory: true,
  regenerates: true,
  attachments: ['*/*'],
  carriesContext: true,
  callsPageTools: true,
  send: (context) => run(context),
  respond: run,
  cancel,
  variantFor: ({ resume = '' }) => (/\/connect(\?|$)/.test(resume) ? connecting : undefined),
  ...decoder<State>({
    typical: isTypical,
    read: readEvent,
  }),
};

/** CopilotKit's `connect` route replays every run of the thread, with no event ids. */
const connecting: Protocol<State> = {
  ...agUi,
  resumes: 'replay',
  // A Retry must not share its id with the run that failed.
  send: (context) => run(context, undefined, newId()),

  resume(context) {
    const { state, answer, conversationId: threadId } = context;
    const hasMovedOn = !!state.interrupts?.length && !answer?.parts.some(isPending);
    // Until a run has started, nothing tells it from those before it.
    if (!state.run || hasMovedOn) return undefined;
    const input = { threadId, runId: state.run, state: {}, messages: [], tools: [], context: [], forwardedProps: {} };
    return { url: context.route('resume')!, body: input };
  },

  decode(frame, out) {
    const { type, runId } = object(frame.data);
    if (type === 'RUN_STARTED' && runId === frame.shown.run && frame.resumed) out.remember({ isOwnRun: true });
    if (frame.resumed && !out.state.isOwnRun) return;
    agUi.decode(frame, out);
    // The replay of a later run starts from this state.
    if (out.signals.ending) out.remember({ isOwnRun: false });
  },
};

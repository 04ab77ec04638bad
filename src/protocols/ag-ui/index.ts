import { newId } from '../../model/conversation.js';
import type { JsonObject } from '../../model/json.js';
import { isPending, type RequestPart } from '../../model/parts.js';
import { decoder, wireId } from '../common/decoding.js';
import { lastRun, withAlternatingRoles } from '../common/endings.js';
import { asText, list, object, overDefaults } from '../common/wire.js';
import type { Context, HistoryTurn, Protocol, Request } from '../protocol.js';
import { withSurfaceAction } from './a2ui.js';
import { readEvent } from './events.js';
import { answerTo } from './interrupts.js';
import { forkAt, withCommand, withFailedMessages } from './langgraph.js';
import { answerMessages, userMessage } from './messages.js';
import { isTypical } from './signature.js';
import type { State } from './state.js';

/** `latest` is the turn whose interrupts the request replies to. Only a new message can follow it. */
function messagesOf(turns: HistoryTurn<State>[], latest: HistoryTurn<State> | undefined): JsonObject[] {
  const areCancelled = latest !== turns.at(-1);
  return turns.flatMap(({ user, answer, state }) => {
    const interrupts = state === latest?.state ? (state.interrupts ?? []) : [];
    return [...(user ? [userMessage(user)] : []), ...answerMessages(answer?.parts ?? [], { interrupts, areCancelled })];
  });
}

function run(context: Context<State>, decided?: RequestPart[], runId?: string): Request<State> {
  const { body, user, messageId, history } = context;
  const own: HistoryTurn<State> = decided ? context : { user, state: {} };
  const turns = [...withAlternatingRoles(withFailedMessages(history)), own];
  const fork = user && !decided && context.shown.isInThread ? forkAt(user) : undefined;
  const latest = decided ? context : fork ? undefined : lastRun(history);
  const { interrupts = [], announced = [], run: lastRunId = latest?.user?.id } = latest?.state ?? {};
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
      ...(decided ? {} : withSurfaceAction(body, user)),
      threadId: context.conversationId,
      runId: runId ?? (decided || context.regenerate ? newId() : messageId),
      state: turns.findLast(({ state }) => state.shared !== undefined)?.state.shared ?? body.state ?? {},
      messages: fork ?? [...list(body.messages), ...messagesOf(turns, latest)],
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
  // With no step left, or a call for the page, nothing follows the tools.
  closed(out) {
    if (out.state.goesOn) out.end();
  },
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

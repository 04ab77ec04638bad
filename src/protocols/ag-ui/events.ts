import { defined, type JsonObject } from '../../model/json.js';
import { isCall, textOf, type CallPart } from '../../model/parts.js';
import {
  closeInput,
  findCall,
  finishCalls,
  putCall,
  putInternal,
  wasDenied,
  wireId,
  type Refusal,
} from '../common/decoding.js';
import { failAloud, finishBy } from '../common/endings.js';
import { linkResource, putActivity } from '../common/mcp-apps.js';
import { asText, elapsed, errorText, idOf, number, object, objects, string } from '../common/wire.js';
import type { Frame } from '../protocol.js';
import { callIdOf, dropRetoldCalls, readCall, readStoredCalls, writeResult } from './calls.js';
import { answerTo, fromCustomEvent, writeInterrupt } from './interrupts.js';
import { isEventOfGraph } from './langgraph.js';
import { applyPatch } from './patch.js';
import type { AgWriter, State } from './state.js';

const MESSAGE = /^(TEXT|REASONING|THINKING_TEXT)_MESSAGE_(START|CONTENT|END|CHUNK)$/;

export function readEvent(event: JsonObject, out: AgWriter, frame: Frame<State>): Refusal {
  const type = string(event.type) ?? '';
  const [, kind, phase] = MESSAGE.exec(type) ?? [];
  if (kind) return readProse(event, out, kind === 'TEXT' ? 'text' : 'reasoning', phase);
  const subagent = idOf(event.subagentRunId);
  const messageId = idOf(event.messageId);
  const { timestamp } = event;

  switch (type) {
    case 'RUN_STARTED':
      // One stream may hold several runs.
      out.reopen();
      return out.remember({
        interrupts: [],
        announced: [],
        run: idOf(event.runId),
        isNewRun: !frame.resumed || isUnseenRun(idOf(event.runId), out),
        asked: frame.messageId,
        shared: out.state.shared ?? object(event.input).state ?? frame.previous.shared,
      });
    case 'RUN_FINISHED':
      return readFinish(event, out);
    case 'RUN_ERROR':
      addUsage(event, out);
      return failAloud(out, event);
    case 'STEP_STARTED':
    case 'STEP_FINISHED': {
      const data = { name: event.stepName, status: type === 'STEP_STARTED' ? 'running' : 'done' };
      return putInternal(out, 'step', data, `step:${asText(event.stepName)}`);
    }
    case 'TOOL_CALL_START':
    case 'TOOL_CALL_ARGS':
    case 'TOOL_CALL_CHUNK':
    case 'TOOL_CALL_END':
      return readCall(event, out, frame.resumed);
    case 'TOOL_CALL_RESULT':
      return writeResult(out, messageId, event, frame.previous);
    case 'REASONING_START':
    case 'REASONING_END':
    case 'THINKING_START':
    case 'THINKING_END':
      return;
    case 'REASONING_ENCRYPTED_VALUE':
      return readEncryptedValue(event, out);
    case 'STATE_SNAPSHOT':
    case 'STATE_DELTA': {
      const shared = type === 'STATE_DELTA' ? applyPatch(out.state.shared ?? {}, event.delta) : event.snapshot;
      if (shared === undefined) return 'malformed';
      out.remember({ shared });
      return putInternal(out, 'state', shared, 'agent:state');
    }
    case 'MESSAGES_SNAPSHOT':
      return readMessages(objects(event.messages), out, frame);
    case 'ACTIVITY_SNAPSHOT':
    case 'ACTIVITY_DELTA': {
      const id = `activity:${messageId}`;
      const old = out.find(id, 'data');
      const data = type === 'ACTIVITY_DELTA' ? old && applyPatch(old.data, event.patch) : event.content;
      if (data === undefined) return 'malformed';
      if (old && event.replace === false) return;
      return putActivity(out, id, string(event.activityType) ?? 'activity', data);
    }
    case 'SUBAGENT_STARTED':
      if (!subagent) return 'malformed';
      return putCall(out, subagent, {
        type: 'agent',
        status: 'running',
        name: string(event.name),
        label: string(event.description),
        parent: findCall(out, subagent)
          ? undefined
          : findCall(out, idOf(event.parentToolCallId, event.parentSubagentRunId))?.id,
        meta: { timestamp },
      });
    case 'SUBAGENT_FINISHED':
    case 'SUBAGENT_ERROR': {
      if (!subagent) return 'malformed';
      if (object(event.outcome).type === 'suspended') return;
      const duration = elapsed(findCall(out, subagent)?.meta?.timestamp, timestamp);
      const error = type === 'SUBAGENT_ERROR' ? errorText(event) : undefined;
      const status = error ? 'error' : 'done';
      return putCall(out, subagent, { type: 'agent', status, error, output: event.result, duration });
    }
    case 'CUSTOM':
      return readCustom(event, out);
    case 'RAW':
      if (isEventOfGraph(event.event)) out.remember({ isInThread: true });
      return putInternal(out, string(event.source) ?? 'raw', event.event);
    default:
      return 'unknown';
  }
}

function readCustom(event: JsonObject, out: AgWriter): void {
  if (event.name === 'on_interrupt') announce(event, out);
  const id = out.nextId('data');
  putInternal(out, string(event.name) ?? 'custom', event.value, id);
  const wire = idOf(object(event.value).toolCallId);
  if (wire) linkResource(out, id, callIdOf(wire, out));
}

function readEncryptedValue(event: JsonObject, out: AgWriter): Refusal {
  const key = idOf(event.entityId);
  if (!key) return 'malformed';
  const encryptedValue = string(event.encryptedValue);
  const meta = { encryptedValue };
  if (event.subtype === 'tool-call') return putCall(out, callIdOf(key, out), { meta });
  const answered = out.parts.findLast((part) => part.meta?.resultId === key);
  if (answered) return putCall(out, answered.id, { meta: { resultValue: encryptedValue } });
  const part = out.find(`text:${key}`, 'text') ?? out.find(`reasoning:${key}`, 'reasoning');
  out.put({ id: `reasoning:${key}`, type: 'reasoning', text: '', ...part, meta });
}

function isUnseenRun(id: string | undefined, { state }: AgWriter): boolean {
  // An earlier release kept no such list, so there any run may have been seen.
  return !!id && !!state.callers && !state.callers.includes(id);
}

function readProse(event: JsonObject, out: AgWriter, type: 'text' | 'reasoning', phase?: string): Refusal {
  const { role = 'assistant', delta = '' } = event;
  if (typeof delta !== 'string') return 'malformed';
  // Before version 1.0, reasoning had no id.
  const key = idOf(event.messageId, phase === 'START' ? null : out.state[type]) ?? `${out.parts.length}`;
  const id = `${type}:${key}`;
  const { owners } = out.state;
  const isAgent = type === 'reasoning' || (role ?? 'assistant') === 'assistant';
  const owner = owners?.[id] ?? (isAgent ? idOf(event.subagentRunId) : '');
  out.remember({ [type]: key, owners: defined({ ...owners, [id]: phase === 'END' ? undefined : owner }) });
  if (owner === undefined && type === 'text') out.identify(idOf(event.messageId));
  if (owner === undefined) out[type](delta, id);
  else if (owner && delta) {
    putCall(out, owner, { type: 'agent' });
    out.append(owner, type, delta);
  }
}

function announce(event: JsonObject, out: AgWriter): void {
  const { announced = [], run } = out.state;
  out.remember({ announced: [...announced, fromCustomEvent(event, `${run}-${announced.length}`)] });
}

function runningCalls(out: AgWriter): CallPart[] {
  return out.parts.filter(isCall).filter(({ status }) => status === 'running');
}

/** CopilotKit gives the model the person's decision as a call's result, and sends no event for that. */
function takeDecisionsAsResults(out: AgWriter): void {
  for (const { id, meta } of runningCalls(out)) {
    const output = answerTo(asText(meta?.interrupt), out.parts);
    if (output !== undefined) putCall(out, id, { status: wasDenied(out, id) ? 'denied' : 'done', output });
  }
}

function readFinish(event: JsonObject, out: AgWriter): void {
  const outcome = object(event.outcome);
  const metadata = object(event.metadata);
  // Chunks have no event that ends a call's arguments.
  for (const { id } of out.parts) closeInput(out, id);
  dropRetoldCalls(out, runningCalls(out));
  finishCalls(out, ({ meta }) => meta?.ofProvider);
  addUsage(event, out);
  if (event.result !== undefined && event.result !== null) putInternal(out, 'result', event.result);
  if (outcome.type === 'interrupt') out.remember({ announced: [] });
  const interrupts = [...objects(outcome.interrupts), ...(out.state.announced ?? [])].flatMap((interrupt) => {
    const id = idOf(interrupt.id);
    const wire = idOf(interrupt.toolCallId);
    if (id) writeInterrupt(out, id, { ...interrupt, toolCallId: wire && callIdOf(wire, out) });
    return id ?? [];
  });
  if (outcome.type !== 'cancelled') takeDecisionsAsResults(out);
  const unanswered = runningCalls(out).map(({ id }) => id);
  const { callers = [], run } = out.state;
  out.remember({ interrupts, unanswered, isNewRun: false });
  if (run && unanswered.length && !callers.includes(run)) out.remember({ callers: [...callers, run] });
  const { finishReason } = object(metadata.tanstack);
  const goesOn = finishReason === 'tool_calls' && unanswered.length > 0 && !outcome.type;
  if (goesOn || out.state.goesOn) out.remember({ goesOn });
  if (outcome.type === 'cancelled') out.endAfterTrailing('stopped');
  else if (!goesOn) finishBy(out, metadata.finishReason ?? finishReason);
}

/** Usage comes for each model of each run, and an answer can take several runs. */
function addUsage({ usage = null }: JsonObject, out: AgWriter): void {
  const models = objects([usage].flat());
  if (!models.length) return;
  const tokens = ['inputTokens', 'outputTokens', 'totalTokens'].map((name, at) =>
    models.reduce((sum, model) => sum + (number(model[name]) ?? 0), out.state.tokens?.[at] ?? 0),
  );
  const [inputTokens = 0, outputTokens = 0, total] = tokens;
  out.remember({ tokens });
  out.usage({ inputTokens, outputTokens, totalTokens: total || inputTokens + outputTokens, details: { models } });
}

/** Takes this turn's share of the whole thread: what follows the person's message. */
function readMessages(thread: JsonObject[], out: AgWriter, { messageId, previous }: Frame<State>): void {
  const own = thread.findIndex(({ id }) => id === messageId);
  const start = own < 0 ? thread.findLastIndex(({ role }) => role === 'user') : own;
  if (own < 0 && start >= 0 && thread[start]!.id === previous.asked) return;
  const messages = thread.slice(start + 1).filter(({ subagentRunId }) => !subagentRunId);
  const told = messages.filter(({ role, content }) => role === 'assistant' && string(content));
  // Some servers stream a message under one id and store it under another.
  const rewrites = told.length && told.map(({ content }) => content as string).join('') !== textOf(out.parts);
  for (const part of rewrites ? out.parts.filter(({ type }) => type === 'text') : []) {
    if (!told.some(({ id }) => id === wireId(part))) out.remove(part.id);
  }
  for (const message of messages) {
    const { role, content } = message;
    const id = idOf(message.id);
    const text = string(content);
    if (role === 'activity' && content) {
      putActivity(out, `activity:${id}`, string(message.activityType) ?? role, content);
    } else if (text && (role === 'reasoning' || (role === 'assistant' && rewrites))) {
      const type = role === 'reasoning' ? role : 'text';
      out.put({ id: `${type}:${id}`, type, text });
    }
    readStoredCalls(message, messages, out, previous);
  }
}

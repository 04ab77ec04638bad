import { isObject, type JsonObject } from '../../model/json.js';
import type { CallPart } from '../../model/parts.js';
import { findCall, finishCalls, putCall, putInternal, type Refusal } from '../common/decoding.js';
import { asText, elapsed, errorText, idOf, number, object, string, usageOf } from '../common/wire.js';
import { progressOf, writeApproval, writeArtifact, writeQuestion } from './cards.js';
import { admit, type Prose } from './order.js';
import { isLiveEvent, LIVE_EVENT } from './signature.js';
import { STREAM_ERROR, type FlowWriter } from './state.js';

const LIVE_CONTENT = /^(tool|artifact)_(progress|result_delta)$/;

export function readLiveEvent(data: JsonObject, out: FlowWriter): Refusal {
  if (!isLiveEvent(data)) return 'unknown';
  const { type } = data;
  const metadata = object(data.metadata);
  const content = isObject(data.content) ? data.content : { message: data.content };
  const live = [metadata.content_type, content.type].map((name) => LIVE_CONTENT.exec(string(name) ?? '')).find(Boolean);
  const [, subject, step = ''] = (type === 'delta' ? live : LIVE_EVENT.exec(type as string)) ?? [];

  const callId = idOf(data.call_id);
  const root = out.state.root ?? idOf(data.root_call_id, subject || data.parent_call_id ? null : callId);
  const nested = callId !== root ? callId : undefined;

  let prose: Prose | undefined;
  if (type === 'delta' && !subject) {
    if (typeof data.content !== 'string') return isObject(data.content) ? 'unknown' : 'malformed';
    prose = { type: metadata.content_type === 'reasoning' ? 'reasoning' : 'text', delta: data.content };
  }
  const ends = !nested && (type === 'end' || type === 'error');
  if (!admit(out, number(data.seq), nested ? undefined : prose) && !ends) return;
  out.remember({ root });

  // The metadata alone may say what kind of live content it is.
  const piece = live ? { type: live[0], ...content } : content;
  if (subject === 'approval') return writeApproval(out, step, content, callId);
  if (subject === 'question') return writeQuestion(out, step, content, callId);
  if (subject === 'artifact') return writeArtifact(out, step, piece, callId);
  if (subject) {
    if (!callId) return 'malformed';
    writeCall(out, callId, data, step === 'progress' ? { progress: progressOf(content) } : {});
    if (step !== 'progress' && findCall(out, callId)?.status === 'running') out.append(callId, 'partial', [piece]);
  } else if (nested) readNested(out, nested, data, prose);
  else if (type === 'end') readRootEnd(out, data, root ?? 'root');
  // An error of no call is the SSE layer's. The run may be fine, and the close of this stream leads to a rejoin.
  else if (type === 'error' && !callId) putInternal(out, type, data.content, STREAM_ERROR);
  else if (type === 'error') out.fail(errorText(data.content));
  else if (type === 'refinement') {
    for (const part of out.parts.filter(({ type }) => type === 'text')) out.remove(part.id);
    out.remember({ gaps: [] });
    putInternal(out, type, data.content);
  }
}

/** Any event can be the first of its call, since `start` is sent only with `verbose`. */
function writeCall(out: FlowWriter, id: string, data: JsonObject, values: Partial<CallPart>): void {
  if (!findCall(out, id)) {
    const content = object(data.content);
    const metadata = object(data.metadata);

    const parent = findCall(out, idOf(data.parent_call_id));
    const label = string(metadata.display_name);
    const name = string(content.tool_name, content.agent_name, label);
    putCall(out, id, {
      type: content.agent_name || /agent/.test(asText(metadata.source_type)) ? 'agent' : 'tool',
      name,
      label: label === name ? undefined : label,
      parent: parent?.id,
    });
    if (parent) putCall(out, parent.id, { type: 'agent' });
  }
  putCall(out, id, values);
}

function readNested(out: FlowWriter, id: string, data: JsonObject, prose?: Prose): void {
  const { type, content, timestamp } = data;
  const old = findCall(out, id);
  if (type === 'start') {
    writeCall(out, id, data, { input: object(content).arguments ?? object(content).input, meta: { timestamp } });
  } else if (prose) {
    writeCall(out, id, data, {});
    out.append(id, prose.type, prose.delta);
  } else if (type === 'refinement') {
    if (old) out.update({ id, type: old.type }, ['text']);
  } else {
    const { result, metrics, status } = object(content);
    const usage = isObject(metrics) ? usageOf(metrics) : undefined;
    const failed = type === 'error';
    const final = result ?? content ?? null;
    writeCall(out, id, data, {
      status: old?.status === 'denied' ? 'denied' : status === 'cancelled' ? status : failed ? 'error' : 'done',
      // A sub-agent's result repeats the text that it streamed.
      output: failed || final === old?.text ? undefined : final,
      error: failed ? errorText(content) : undefined,
      duration: elapsed(old?.meta?.timestamp, timestamp),
      usage,
    });
  }
}

function readRootEnd(out: FlowWriter, data: JsonObject, root: string): void {
  const { result, text, content, metrics = data.metrics, status } = object(data.content);
  const final = string(data.content, result, text, content);
  if (final) out.setText(final, true);
  // The root of a direct run is a tool, whose result need not be text.
  const output = final ?? result ?? undefined;
  if (findCall(out, root) || output !== final) writeCall(out, root, data, { output });
  if (isObject(metrics)) out.usage(usageOf(metrics));
  if (status === 'cancelled') return out.end('stopped');
  finishCalls(out);
  out.end();
}

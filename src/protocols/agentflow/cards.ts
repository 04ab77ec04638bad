import type { JsonObject } from '../../model/json.js';
import { isPending, type ApprovalPart, type ArtifactPart, type Progress } from '../../model/parts.js';
import { findCall, putApproval, putCall, wireId, type Out } from '../common/decoding.js';
import { asText, errorText, idOf, list, number, object, string } from '../common/wire.js';
import type { FlowWriter } from './state.js';

export function progressOf(content: JsonObject): Progress {
  return {
    label: string(content.message, content.label, content.status),
    step: number(content.step),
    total: number(content.total),
    data: content,
  };
}

/** The wire id of the newest pending request of this type, for an outcome that does not name its request. */
function newestPending(out: Out, type: string): string | undefined {
  const part = out.parts.findLast((part) => isPending(part) && part.type === type);
  return part && wireId(part);
}

/** Writes an approval event. `step` is the event's name after `approval_`. */
export function writeApproval(out: Out, step: string, content: JsonObject, callId?: string): 'malformed' | void {
  const opens = step === 'required' || step === 'bypassed';
  const key = idOf(content.approval_id, content.id, opens ? null : newestPending(out, 'approval'), callId);
  if (!key) return 'malformed';
  const old = out.find(`approval:${key}`, 'approval');
  const call = findCall(out, old?.callId ?? callId);
  const status = step === 'timeout' ? 'expired' : step === 'required' || step === 'escalated' ? undefined : step;
  putApproval(out, key, {
    status: status as ApprovalPart['status'] | undefined,
    name: string(content.tool_name),
    callId: call?.id,
    input: content.modified_arguments ?? content.arguments,
    prompt: step === 'required' ? string(content.message) : undefined,
    reason: status && string(content.reason),
    escalated: step === 'escalated' || undefined,
  });
  if (call && step === 'denied') putCall(out, call.id, { status: 'denied' });
}

/** Writes a question event. `step` is the event's name after `question_`. */
export function writeQuestion(out: Out, step: string, content: JsonObject, callId?: string): 'malformed' | void {
  const asks = step === 'required';
  const key = idOf(content.question_id, content.id, asks ? null : newestPending(out, 'question'), callId);
  const id = `question:${key}`;
  const old = out.find(id, 'question');
  const prompt = string(content.question, content.message, old?.prompt);
  if (!key || !prompt) return 'malformed';
  const options = list(content.options).map((item) => string(object(item).label) ?? asText(item));
  out.put(
    {
      id,
      type: 'question',
      status: asks ? (old?.status ?? 'pending') : step === 'answered' ? step : 'expired',
      prompt: old?.prompt ?? prompt,
      options: options.length ? options : undefined,
      answer: string(asText(content.answer)),
    },
    asks ? [] : ['error', 'problem'],
  );
}

/** Writes an artifact event or delta. `step` is its name after `artifact_`. */
export function writeArtifact(out: FlowWriter, step: string, content: JsonObject, callId = ''): void {
  const key = idOf(content.artifact_id, content.id);
  // Until an event gives the artifact's id, it is known by the call that makes it.
  const placeholder = out.find(`draft:${callId}`, 'artifact');
  const old = key
    ? (out.find(`artifact:${key}`, 'artifact') ?? placeholder)
    : out.parts.findLast((part): part is ArtifactPart => part.type === 'artifact' && part.status === 'running');
  const id = key ? `artifact:${key}` : (old?.id ?? `draft:${callId}`);
  if (old && old.id !== id) out.remove(old.id);
  const { artifacts = [] } = out.state;
  if (key && !artifacts.includes(key)) out.remember({ artifacts: [...artifacts, key] });

  const completed = step === 'completed';
  const fetches = completed && key && content.content === undefined;
  const running = step === 'started' || !old ? 'running' : old.status;
  out.put(
    {
      id,
      type: 'artifact',
      status: fetches ? 'loading' : completed ? 'done' : step === 'error' ? step : running,
      name: string(content.artifact_type, old?.name) ?? 'artifact',
      title: string(content.title, old?.title),
      progress: step === 'progress' ? progressOf(content) : undefined,
      content: completed ? content.content : undefined,
      error: step === 'error' ? errorText(content) : undefined,
    },
    step === 'error' ? [] : ['error'],
  );
  if (step === 'result_delta') out.append(id, 'partial', [content]);
  if (fetches) out.lookup('artifact', id);
}

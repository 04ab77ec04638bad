import { defined, isEqual, isObject, type JsonObject } from '../../model/json.js';
import { textOf, type ApprovalPart, type CallPart, type Part } from '../../model/parts.js';
import type { Writer } from '../../model/writer.js';
import {
  decoder,
  findCall,
  finishCalls,
  openCall,
  putApproval,
  putCall,
  putInternal,
  wireId,
  writeProse,
  type Fit,
  type Refusal,
} from '../common/decoding.js';
import { failWith, finishBy } from '../common/endings.js';
import { idOf, number, object, path, string, urlAt, usageOf } from '../common/wire.js';
import type { Protocol } from '../protocol.js';
import { isTypical } from './signature.js';

interface State extends Fit {
  /** A step has started, and its text is not the last step's paragraph. */
  newStep: boolean;
}

function read(event: JsonObject, out: Writer<State>): Refusal {
  const { type, state, result } = event;
  const data = object(event.data);
  switch (type) {
    case 'text':
    case 'reasoning':
      if (typeof event.text !== 'string') return 'malformed';
      if (!out.state.newStep) return writeProse(out, type, event.text);
      out.remember({ newStep: !event.text });
      return out[type](event.text, out.nextId(type));
    case 'step-start':
      return out.remember({ newStep: true });
    case 'tool-invocation': {
      const id = idOf(event.toolInvocationId);
      if (!id) return 'malformed';
      putCall(out, id, { name: string(event.toolName), input: event.args });
      if (state !== 'result') return;
      const status = findCall(out, id)?.status === 'denied' ? 'denied' : 'done';
      return putCall(out, id, { status, output: result });
    }
    case 'tool-progress': {
      const name = string(event.toolName);
      if (!name) return 'malformed';
      const { label, phaseIndex, totalPhases, milestone } = event;
      return putCall(out, openCall(out, name, 'tool')?.id ?? `progress:${name}`, {
        name,
        progress: { label: string(label), step: number(phaseIndex), total: number(totalPhases), data: milestone },
      });
    }
    case 'tool-agent': {
      const name = string(event.agentName);
      if (!name) return 'malformed';
      const open = state === 'result' ? openCall(out, name, 'agent') : undefined;
      const status = state === 'result' ? 'done' : 'running';
      return putCall(out, open?.id ?? out.nextId('agent'), { type: 'agent', name, status, output: result });
    }
    case 'data-tool-agent': {
      const name = string(data.agentName);
      if (!name) return 'malformed';
      // It may come before or after the result, so it leaves an open call open.
      const call = out.parts.findLast((part) => part.type === 'agent' && part.name === name && !part.usage);
      return putCall(out, call?.id ?? out.nextId('agent'), {
        type: 'agent',
        name,
        status: call ? undefined : 'done',
        model: string(data.model),
        usage: usageOf(object(data.usage)),
      });
    }
    case 'approval-required': {
      const id = idOf(data.id);
      if (!id) return 'malformed';
      return writeApproval(out, id, data);
    }
    case 'approval-decision': {
      const id = idOf(data.id);
      if (!id) return 'malformed';
      const outcome = string(object(data.outcome).outcome, data.outcome);
      const approved = outcome === 'approve';
      const reason = string(data.feedback);
      putApproval(out, id, approved ? { status: 'approved', reason } : { status: 'denied', reason, outcome });
      const callId = out.find(`approval:${id}`, 'approval')?.callId;
      if (callId && !approved) putCall(out, callId, { status: 'denied' });
      return;
    }
    case 'plan-status-change': {
      const [name, status] = [idOf(data.planId), string(data.to)];
      if (!name || !status) return 'malformed';
      return out.put({ id: `plan:${name}`, type: 'plan', name, status, previous: string(data.from) });
    }
    case 'data-file-registered':
      return out.put({
        id: out.nextId('file'),
        type: 'file',
        url: string(data.url, data.downloadUrl),
        name: string(data.filename, data.name),
        mediaType: string(data.mediaType, data.mimeType),
        size: number(data.size),
        data,
      });
    case 'data-cost-summary': {
      const { cost = number(data.total), currency } = usageOf(data);
      return out.usage({ cost, currency, details: { cost: data } });
    }
    case 'data-latency-summary':
      return out.usage({ latency: usageOf(data).latency, details: { latency: data } });
    case 'finish':
      if (isObject(event.usage)) out.usage(usageOf(event.usage));
      finishCalls(out, ({ id, usage }) => usage ?? id.startsWith('progress:'));
      return finishBy(out, event.finishReason);
    case 'error':
      return event.error ? failWith(out, event.error) : 'unknown';
    case 'custom': {
      const name = string(event.event_type);
      return name ? putInternal(out, name, event.data) : 'unknown';
    }
    default:
      return 'unknown';
  }
}

/** The event names only a tool. Where several calls of it are open, the card lists each that it may be about. */
function writeApproval(out: Writer<State>, id: string, data: JsonObject): void {
  const name = string(data.target);
  const payload = isObject(data.payload) && !Object.keys(data.payload).length ? undefined : data.payload;
  const isAsked = (call: Part): boolean =>
    out.parts.some((part) => part.type === 'approval' && part.callId === call.id);
  const isOpen = (part: Part): part is CallPart =>
    part.type === 'tool' && part.name === name && part.status === 'running' && !isAsked(part);
  const open = data.kind === 'tool' ? out.parts.filter(isOpen) : [];
  const described = open.filter(({ input }) => payload !== undefined && isEqual(input, payload));
  const candidates = described.length ? described.slice(0, 1) : open;
  const isAmbiguous = candidates.length > 1;
  const calls = candidates.map(({ input = null }) => input);
  putApproval(out, id, {
    name,
    kind: string(data.kind),
    callId: isAmbiguous ? undefined : candidates[0]?.id,
    isAmbiguous: isAmbiguous || undefined,
    input: isAmbiguous ? defined({ calls, payload }) : payload,
  });
}

/** The runtime has no HTTP side of its own, so these requests are ours. */
export const flowai: Protocol<State> = {
  name: 'flowai',
  resumes: 'cursor',

  send: ({ endpoint, body, user, conversationId, messageId }) => ({
    url: endpoint,
    body: { ...body, message: textOf(user?.parts), conversation_id: conversationId, message_id: messageId },
  }),

  ...decoder<State>({
    typical: isTypical,
    read,
  }),

  respond(context, decided) {
    const part = decided[0] as ApprovalPart;
    const id = wireId(part);
    return {
      url: context.route('approval', id) ?? urlAt(context.endpoint, path`/approvals/${id}`),
      body: { id, approved: part.status === 'approved', feedback: part.reason },
    };
  },
};

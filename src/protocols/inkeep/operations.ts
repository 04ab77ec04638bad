import { defined, type JsonObject } from '../../model/json.js';
import { findCall, openCall, putApproval, putCall, putInternal, type Refusal } from '../decoding.js';
import { elapsed, errorText, idOf, number, object, objects, string } from '../wire.js';
import { dropStandIn, writeArtifact, writeAside, writeGeneration } from './content.js';
import type { InkeepWriter } from './state.js';

/** Writes a data operation, whether it came wrapped or bare. The vendor's pages and server spell some fields differently. */
export function readOperation(operation: JsonObject, out: InkeepWriter): Refusal {
  const { type } = operation;
  const details = object(operation.details);
  const data = object(details.data);
  const { timestamp } = details;
  const agent = string(details.subAgentId, details.agentId);
  const delegate = (): string | undefined => openCall(out, agent, 'agent')?.id;
  const target = string(data.targetSubAgent, data.targetAgent);

  switch (type) {
    case 'agent_generate':
    case 'agent_reasoning': {
      const parent = delegate();
      const field = type === 'agent_generate' ? 'text' : 'reasoning';
      const items = objects(data.parts);
      return field === 'text' && !parent ? writeGeneration(out, items) : writeAside(out, items, field, parent);
    }
    case 'tool_call':
    case 'tool_result': {
      const name = string(data.toolName);
      const id = idOf(data.toolCallId, type === 'tool_result' ? openCall(out, name, 'tool')?.id : null, data.toolId);
      if (!id) return 'malformed';
      if (!id.startsWith('generated:')) dropStandIn(out, name);
      putCall(out, id, { name, parent: delegate(), input: data.input ?? data.args });
      if (type === 'tool_result') return writeResult(out, id, data);
      if (data.needsApproval) {
        const meta = defined({ ...out.find(`approval:${id}`, 'approval')?.meta, conversationId: data.conversationId });
        putApproval(out, id, { callId: id, meta });
      }
      return;
    }
    case 'transfer':
      if (!target) return 'malformed';
      return out.put({
        id: out.nextId('handoff'),
        type: 'handoff',
        from: string(data.fromSubAgent, agent),
        to: target,
        reason: string(data.reason),
      });
    case 'delegation_sent':
      return putCall(out, idOf(data.delegationId) ?? out.nextId('agent'), {
        type: 'agent',
        name: target,
        parent: openCall(out, string(data.fromSubAgent, agent), 'agent')?.id,
        input: defined({ task: data.taskDescription, context: data.context }),
        meta: { timestamp },
      });
    case 'delegation_returned': {
      const name = string(data.fromSubAgent, agent);
      const call = findCall(out, idOf(data.delegationId)) ?? openCall(out, name, 'agent');
      return putCall(out, call?.id ?? out.nextId('agent'), {
        type: 'agent',
        name: call?.name ?? name,
        status: 'done',
        output: data.result,
        duration: elapsed(call?.meta?.timestamp, timestamp),
      });
    }
    case 'artifact_saved':
      writeArtifact(out, data, true);
      return;
    case 'error': {
      const fatal = !details.data;
      const report = fatal ? operation : data;
      if (/^(warn|info)/.test(string(report.severity) ?? '') || out.state.fatal) break;
      const error = errorText(report);
      out.remember({ error, fatal, completed: false });
      if (fatal) out.endAfterTrailing('failed', { code: 'agent', message: error });
      break;
    }
    case 'completion':
      out.reopen();
      out.remember({ completed: true, error: '', fatal: false });
      break;
    case 'agent_initializing':
    case 'compression':
      break;
    default:
      return 'unknown';
  }
  putInternal(out, type, operation);
}

function writeResult(out: InkeepWriter, id: string, data: JsonObject): void {
  const approval = out.find(`approval:${id}`, 'approval');
  const denied = approval?.status === 'denied' || findCall(out, id)?.status === 'denied';
  putCall(out, id, {
    status: denied ? 'denied' : data.error ? 'error' : 'done',
    output: data.output ?? data.result ?? undefined,
    error: data.error ? errorText(data.error) : undefined,
    duration: number(data.duration),
  });
  // The wait is over, and the older flow does not say how it was decided.
  if (approval?.status === 'pending') putApproval(out, id, { status: 'expired' });
}

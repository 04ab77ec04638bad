import { findPart } from '../../model/change.js';
import { defined, type JsonObject } from '../../model/json.js';
import { findCall, openCall, putApproval, putCall, putInternal, type Refusal } from '../common/decoding.js';
import { elapsed, errorText, idOf, number, object, objects, string } from '../common/wire.js';
import { dropStandIn, itemsOf, textOfItems, writeArtifact, writeAside, writeGeneration } from './content.js';
import { delegateOf, findDelegation } from './delegations.js';
import { placeHandoff } from './handoffs.js';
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
  /** The part's details, with this operation's fields but those that the part shows in their own place. */
  const detailsOf = (id: string | undefined, ...shown: string[]): JsonObject => {
    const rest = Object.fromEntries(Object.entries(data).filter(([field]) => !shown.includes(field)));
    const own = defined({ label: operation.label, timestamp, agent, ...rest });
    return { ...findPart(out.parts, id)?.details, [type as string]: own };
  };

  switch (type) {
    case 'agent_generate':
    case 'agent_reasoning': {
      const parent = delegate();
      const field = type === 'agent_generate' ? 'text' : 'reasoning';
      const items = itemsOf(objects(data.parts));
      if (field === 'text' && !parent) {
        writeGeneration(out, items);
        placeHandoff(out, agent, textOfItems(items));
      } else writeAside(out, items, field, parent);
      return putInternal(out, type, detailsOf(undefined, 'parts')[type]);
    }
    case 'tool_call':
    case 'tool_result': {
      const name = string(data.toolName);
      if (delegateOf(name)) return writeDelegatingCall(out, type, data, delegate());
      const id = idOf(data.toolCallId, type === 'tool_result' ? openCall(out, name, 'tool')?.id : null, data.toolId);
      if (!id) return 'malformed';
      if (!id.startsWith('generated:')) dropStandIn(out, name);
      const rest = detailsOf(id, 'toolName', 'toolCallId', 'input', 'args', 'output', 'result', 'error', 'duration');
      putCall(out, id, { name, parent: delegate(), input: data.input ?? data.args, details: rest });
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
        details: detailsOf(undefined, 'fromSubAgent', 'targetSubAgent', 'targetAgent', 'reason'),
      });
    case 'delegation_sent': {
      const delegationId = idOf(data.delegationId) ?? out.nextId('agent');
      return putCall(out, findDelegation(out, 'delegationId', delegationId, target)?.id ?? delegationId, {
        type: 'agent',
        name: target,
        parent: openCall(out, string(data.fromSubAgent, agent), 'agent')?.id,
        input: defined({ task: data.taskDescription, context: data.context }),
        meta: { timestamp, delegationId },
        details: detailsOf(undefined, 'targetSubAgent', 'targetAgent', 'delegationId', 'taskDescription', 'context'),
      });
    }
    case 'delegation_returned': {
      const name = string(data.fromSubAgent, agent);
      const call = findDelegation(out, 'delegationId', idOf(data.delegationId), name) ?? openCall(out, name, 'agent');
      return putCall(out, call?.id ?? idOf(data.delegationId) ?? out.nextId('agent'), {
        type: 'agent',
        name: call?.name ?? name,
        status: 'done',
        output: data.result,
        duration: elapsed(call?.meta?.timestamp, timestamp),
        details: detailsOf(call?.id, 'fromSubAgent', 'delegationId', 'result'),
      });
    }
    case 'artifact_saved': {
      const id = writeArtifact(out, data, true);
      const rest = detailsOf(id, 'artifactId', 'artifactType', 'summaryData', 'fullData', 'data');
      return out.update({ id, type: 'artifact', details: rest });
    }
    case 'error': {
      const failed = !details.data;
      const report = failed ? operation : data;
      if (/^(warn|info)/.test(string(report.severity) ?? '') || out.state.failed) break;
      // The agent may still recover, so the stream is read to its close.
      out.remember({ error: errorText(report), failed, completed: false });
      break;
    }
    case 'completion':
      out.remember({ completed: true, error: '', failed: false });
      break;
    case 'agent_initializing':
      out.remember({ began: true });
      break;
    case 'compression':
      break;
    default:
      return 'unknown';
  }
  putInternal(out, type, operation);
}

/** The call is not held back as the delegation's own operations are, and only its result tells of a failure. */
function writeDelegatingCall(out: InkeepWriter, type: string, data: JsonObject, parent?: string): void {
  const name = delegateOf(string(data.toolName));
  const toolCallId = idOf(data.toolCallId);
  const row = findDelegation(out, 'toolCallId', toolCallId, name);
  const id = row?.id ?? toolCallId ?? out.nextId('agent');
  const input = defined({ task: object(data.input ?? data.args).message });
  putCall(out, id, { ...(!row && { type: 'agent', name, parent, input }), meta: defined({ toolCallId }) });
  if (type === 'tool_result' && findCall(out, id)?.status === 'running') writeResult(out, id, data);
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

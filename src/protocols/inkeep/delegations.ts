// Inkeep tells of a delegation twice, in either order: in operations of its own, and as a call of `delegate_to_{id}`.
import type { Json } from '../../model/json.js';
import type { CallPart } from '../../model/parts.js';
import type { InkeepWriter } from './state.js';

/** The id that each of the two tellings has for a delegation. Its row keeps both in `meta`. */
type Telling = 'toolCallId' | 'delegationId';

const simplified = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');

/** The agent that a tool of this name delegates to. */
export function delegateOf(toolName: string | undefined): string | undefined {
  return /^delegate_to_(.+)$/.exec(toolName ?? '')?.[1];
}

/** The row that has this id of a telling, or else a running one of this agent that only the other has told of. */
export function findDelegation(
  out: InkeepWriter,
  telling: Telling,
  id: Json | undefined,
  agent = '',
): CallPart | undefined {
  const rows = out.parts.filter((part): part is CallPart => part.type === 'agent');
  const isUntold = ({ status, name, meta }: CallPart): boolean =>
    status === 'running' && !meta?.[telling] && simplified(name) === simplified(agent);
  return rows.find(({ meta }) => id && meta?.[telling] === id) ?? rows.find(isUntold);
}

// LangGraph's adapter keeps a thread. It appends the messages whose ids are new to that, and takes none out.
import { newId, type Message } from '../../model/conversation.js';
import type { Json, JsonObject } from '../../model/json.js';
import { LEFT_OUT } from '../common/langchain.js';
import { object } from '../common/wire.js';
import type { HistoryTurn } from '../protocol.js';
import { userMessage } from './messages.js';
import type { State } from './state.js';

/** The adapter passes the graph's own events on, and each of those names its node. */
export function isEventOfGraph(raw: Json | undefined): boolean {
  return 'langgraph_node' in object(object(raw).metadata);
}

/** A message that failed at once is left out of the history. A thread still has it, so it needs an answer there. */
export function withFailedMessages(history: HistoryTurn<State>[]): HistoryTurn<State>[] {
  return history.map((turn) => {
    const { user, answer, state } = turn;
    if (user || answer || !state.isInThread || !state.asked) return turn;
    const parts = [{ id: 'text', type: 'text', text: LEFT_OUT } as const];
    return { ...turn, user: { id: state.asked, role: 'user', status: 'done', parts, createdAt: 0 } };
  });
}

/**
 * The messages that make the adapter fork its thread at one that it has. It does so only if they are fewer than the
 * thread's, and one of their ids is new. It discards a leading system message, so that one can carry the id.
 */
export function forkAt(user: Message): JsonObject[] {
  return [{ id: newId(), role: 'system', content: '' }, userMessage(user)];
}

/** The adapters from before version 1.0 of the protocol know no `resume`. */
export function withCommand({ forwardedProps }: JsonObject, resume: Json | undefined): JsonObject {
  return { forwardedProps: { ...object(forwardedProps), command: { resume } } };
}

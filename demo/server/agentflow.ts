import type { ServerResponse } from 'node:http';
import { z } from 'zod';
import type { Agent } from './agent.js';
import { Conversation, type LiveEvent, type Run } from './agentflow-conversation.js';
import { HttpError, openEventStream, readJson, sendJson, type Routes } from './http.js';

const Ids = z.object({ conversation_id: z.string().min(1), message_id: z.string().min(1) });
const Submission = Ids.extend({ message: z.string(), verbose: z.boolean().optional() });

/** Each update holds the whole conversation, so they are sent less often than words come. */
const UPDATE_INTERVAL = 100;

/** AgentFlow's chat, conversation stream and cancel routes. Conversations last as long as the process. */
export function agentFlowRoutes(agent: Agent): Routes {
  const conversations = new Map<string, Conversation>();

  function cancel(response: ServerResponse, isWanted: (run: Run, conversation: Conversation) => boolean): void {
    for (const conversation of conversations.values()) {
      const run = conversation.runs.find((run) => isWanted(run, conversation));
      if (!run) continue;
      conversation.cancel(run);
      return sendJson(response, { success: true, call_id: run.id, fully_cancelled: true });
    }
    throw new HttpError(404, 'There is no such run.');
  }

  return {
    'POST /api/v1/agent/:id/chat': async ({ request, response }) => {
      const { conversation_id: id, message_id: messageId, message, verbose } = await readJson(request, Submission);
      const conversation = conversations.get(id) ?? new Conversation(id);
      conversations.set(id, conversation);
      if (conversation.runs.some((run) => run.messageId === messageId)) {
        throw new HttpError(409, 'This message was already submitted. Open the conversation stream.');
      }
      const run = conversation.add(messageId, message);
      relayRun(conversation, run, response, !!verbose);
      await conversation.execute(run, agent);
    },

    'GET /api/v1/conversations/:id/stream': ({ response, id }) => {
      const conversation = conversations.get(id);
      if (!conversation) throw new HttpError(404, 'There is no such conversation.');
      relaySnapshots(conversation, response);
    },

    // This agent never asks for approval.
    'GET /api/v1/approvals/pending': ({ response }) => sendJson(response, { approvals: [] }),

    'POST /api/v1/cancel/conversation-message': async ({ request, response }) => {
      const ids = await readJson(request, Ids);
      cancel(response, (run, { id }) => id === ids.conversation_id && run.messageId === ids.message_id);
    },
    'POST /api/v1/cancel/run/:id': ({ response, id }) => cancel(response, (run) => run.id === id),
    'POST /api/v1/cancel/:id': ({ response, id }) => cancel(response, (run) => run.id === id),
  };
}

function open(response: ServerResponse): (id: string | number, data: object) => void {
  openEventStream(response);
  response.write('retry: 1000\n\n');
  return (id, data) => response.writableEnded || response.write(`id: ${id}\ndata: ${JSON.stringify(data)}\n\n`);
}

/** Passes on a run's live events for as long as this listener stays. */
function relayRun(conversation: Conversation, run: Run, response: ServerResponse, verbose: boolean): void {
  const send = open(response);
  const relay = (event: LiveEvent): void => {
    if (event.root_call_id === run.id && (verbose || event.call_id === run.id)) send(event.seq, event);
  };
  const endWithRun = (): void => {
    if (run.status !== 'running') response.end();
  };
  conversation.on('live', relay).on('change', endWithRun);
  response.on('close', () => conversation.off('live', relay).off('change', endWithRun));
}

function relaySnapshots(conversation: Conversation, response: ServerResponse): void {
  const send = open(response);
  const sendState = (type: string, content: object): void => {
    const { id, seq } = conversation;
    send(`conversation:${encodeURIComponent(id)}:seq:${seq}`, { type, conversation_id: id, content, seq });
  };
  let timer: NodeJS.Timeout | undefined;
  const sendSnapshot = (type: string): void => {
    timer = undefined;
    sendState(type, conversation.snapshot());
    if (conversation.isActive) return;
    const { id, seq } = conversation;
    sendState('conversation_stream_complete', { conversation_id: id, cursor: { max_seq: seq } });
    response.end();
  };
  const schedule = (): void => {
    timer ??= setTimeout(sendSnapshot, UPDATE_INTERVAL, 'conversation_update');
  };
  conversation.on('change', schedule);
  response.on('close', () => {
    clearTimeout(timer);
    conversation.off('change', schedule);
  });
  sendSnapshot('conversation_snapshot');
}

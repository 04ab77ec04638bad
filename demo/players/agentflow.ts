import type { ServerResponse } from 'node:http';
import { z } from 'zod';
import { HttpError, openEventStream, readJson, sendJson } from '../server/http.js';
import { countStock, FlowRun, restock } from './agentflow-scene.js';
import { frame, Recent, type Pace, type Player } from './stage.js';

interface Conversation {
  seq: number;
  runs: FlowRun[];
}

const Ids = z.object({ conversation_id: z.string(), message_id: z.string() });
const Chat = Ids.extend({ message: z.string(), verbose: z.boolean().default(false) });
const Decision = z.object({ decision: z.enum(['approved', 'denied']), reason: z.string().optional() });

function snapshotOf({ seq, runs }: Conversation): unknown {
  const active = runs.filter(({ status }) => status === 'running');
  return {
    is_active: active.length > 0,
    cursor: { max_seq: seq },
    runs: runs.map(({ id, message, root, status }) => {
      return { id, message_id: message.id, root_call_id: root.id, status, last_heartbeat_at: new Date() };
    }),
    messages: runs.flatMap(({ id, message, text }) => [
      { id: message.id, role: 'user', content: message.text },
      { id, role: 'assistant', content: text },
    ]),
    artifacts: runs.flatMap(({ artifacts }) => artifacts),
    approvals: active.flatMap(({ approvals }) => approvals),
    questions: active.flatMap(({ questions }) => questions),
  };
}

export function agentflowPlayer(pace: Pace): Player {
  const conversations = new Recent<Conversation>();
  const runs = (): FlowRun[] => [...conversations.values()].flatMap(({ runs }) => runs);
  const active = (): FlowRun[] => runs().filter(({ status }) => status === 'running');

  function found(run: FlowRun | undefined): FlowRun {
    if (!run) throw new HttpError(404, 'No such run is going.');
    return run;
  }

  function start(id: string, message: FlowRun['message'], verbose: boolean): FlowRun {
    const conversation = conversations.get(id) ?? { seq: 0, runs: [] };
    if (conversation.runs.some((run) => run.message.id === message.id)) throw new HttpError(409, 'Already received.');
    const run = new FlowRun(pace, conversation, message, verbose);
    conversation.runs.push(run);
    conversations.set(id, conversation);
    return run;
  }

  function cancel(response: ServerResponse, targets: FlowRun[]): void {
    for (const run of targets) run.cancel();
    sendJson(response, { success: true, cancelled_calls: targets.map(({ root }) => root.id) });
  }

  return {
    title: 'AgentFlow',
    path: '/agent/stock/chat',
    prompt: 'Restock whatever is running low in the north workshop',
    routes: {
      async 'POST /agent/stock/chat'({ request, response }) {
        const { conversation_id, message_id, message, verbose } = await readJson(request, Chat);
        const run = start(conversation_id, { id: message_id, text: message }, verbose);
        openEventStream(response);
        response.write('retry: 500\n\n');
        run.play(() => restock(run)).pipe(response);
      },
      async 'POST /tools/count_stock'({ request, response }) {
        const { idempotency_key: key } = await readJson(request, z.object({ idempotency_key: z.string() }));
        const run = start(`direct:${key}`, { id: key, text: '' }, true);
        run.play(() => countStock(run)).pipe(response);
      },
      'GET /conversations/:id/stream'({ response, id }) {
        const conversation = conversations.need(id);
        const run = conversation.runs.at(-1)!;
        let type = 'conversation_snapshot';
        const write = (type: string, content: unknown): void => {
          const { seq } = conversation;
          const fields = { id: `conversation:${encodeURIComponent(id)}:seq:${seq}` };
          response.write(frame({ type, conversation_id: id, content, seq }, fields));
        };
        openEventStream(response);
        run.watch(response, () => {
          write(type, snapshotOf(conversation));
          type = 'conversation_update';
          if (run.status !== 'running') write('conversation_stream_complete', { conversation_id: id });
        });
      },
      'GET /artifacts/:id'({ response, id }) {
        const content = found(runs().find(({ payloads }) => payloads.has(id))).payloads.get(id);
        sendJson(response, { id, artifact_type: 'purchase_order', content });
      },
      async 'POST /approvals/:id/respond'({ request, response, id }) {
        const run = found(active().find(({ approvals }) => approvals[0]?.approval_id === id));
        sendJson(response, { success: run.reply(id, await readJson(request, Decision)) });
      },
      async 'POST /questions/:id/respond'({ request, response, id }) {
        const run = found(active().find(({ questions }) => questions[0]?.question_id === id));
        const { answer } = await readJson(request, z.object({ answer: z.string() }));
        sendJson(response, { success: run.reply(id, answer) });
      },
      'GET /cancel/active-calls'({ response }) {
        const calls = active().flatMap(({ openCalls }) => [...openCalls]);
        sendJson(response, { success: true, active_calls: calls, count: calls.length });
      },
      'POST /cancel/all': ({ response }) => cancel(response, active()),
      'POST /cancel/run/:id': ({ response, id }) => cancel(response, [found(runs().find((run) => run.id === id))]),
      async 'POST /cancel/conversation-message'({ request, response }) {
        const { conversation_id, message_id } = await readJson(request, Ids);
        cancel(response, [
          found(conversations.need(conversation_id).runs.find((run) => run.message.id === message_id)),
        ]);
      },
      'POST /cancel/:id'({ response, id }) {
        found(active().find(({ openCalls }) => openCalls.has(id))).cancelCall(id);
        sendJson(response, { success: true, call_id: id, fully_cancelled: true });
      },
    },
  };
}

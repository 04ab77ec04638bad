import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { HttpError, readJson, sendJson } from '../server/http.js';
import { frame, pieces, Recent, Run, sendEmpty, type Pace, type Player } from './stage.js';

const Message = z.looseObject({ type: z.string(), id: z.string(), tool_call_id: z.string().optional() });
const Decisions = z.object({ decisions: z.array(z.object({ type: z.enum(['approve', 'reject']) })).length(1) });
const NewRun = z.object({
  assistant_id: z.string(),
  metadata: z.record(z.string(), z.unknown()).optional(),
  input: z.object({ messages: z.array(Message) }).optional(),
  command: z.object({ resume: Decisions }).optional(),
});

type StoredMessage = z.infer<typeof Message> & { tool_calls?: { id: string }[] };

interface Thread {
  messages: StoredMessage[];
  interrupt?: object;
  runs: { run_id: string; created_at: string; metadata: unknown; run: Run }[];
}

const STATUSES = { running: 'running', completed: 'success', cancelled: 'interrupted', failed: 'error' };
const ROOM = { room: 'Birch', time: '14:00' };

/** One run of a graph. Its event ids count from 0. */
class Graph {
  constructor(
    readonly run: Run,
    readonly thread: Thread,
  ) {}

  emit(event: string, data: unknown): Promise<void> {
    return this.run.send(data, { event, id: this.run.frames.length });
  }

  async save(node: string, message: StoredMessage): Promise<void> {
    await this.emit('updates', { [node]: { messages: [message] } });
    this.thread.messages.push(message);
  }

  /** Returns the id of the call. */
  async think(thought: string, content: string, call?: { name: string; args: object }): Promise<string> {
    const [id, callId] = [`message-${randomUUID()}`, `call-${randomUUID()}`];
    const stream = (fields: object): Promise<void> =>
      this.emit('messages', [{ type: 'ai', id, content: '', ...fields }, { langgraph_node: 'model' }]);
    for (const piece of pieces(thought)) await stream({ additional_kwargs: { reasoning_content: piece } });
    for (const piece of pieces(content)) await stream({ content: piece });
    if (call) {
      await stream({ tool_call_chunks: [{ index: 0, id: callId, name: call.name, args: '' }] });
      await stream({ tool_call_chunks: [{ index: 0, args: JSON.stringify(call.args) }] });
    }
    await this.save('model', {
      type: 'ai',
      id,
      content,
      additional_kwargs: { reasoning_content: thought },
      tool_calls: call ? [{ id: callId, ...call }] : [],
      usage_metadata: { input_tokens: 40, output_tokens: 12 },
    });
    return callId;
  }

  async answerCall(callId: string, content: string, status = 'success'): Promise<void> {
    const message = { type: 'tool', id: `message-${randomUUID()}`, tool_call_id: callId, content, status };
    await this.emit('messages', [message, { langgraph_node: 'tools' }]);
    await this.save('tools', message);
  }

  async findRoom(): Promise<void> {
    const search = await this.think('A free room comes first.', '', { name: 'find_room', args: { people: 6 } });
    await this.answerCall(search, 'Birch is free from 14:00.');
    const action = { name: 'book_room', args: ROOM };
    await this.think('', 'Birch has room for six, and is free at two.', action);
    const interrupt = { id: randomUUID(), value: { actionRequests: [action] } };
    await this.emit('updates', { __interrupt__: [interrupt] });
    this.thread.interrupt = interrupt;
  }

  async bookRoom(isApproved: boolean): Promise<void> {
    const callId = this.thread.messages.at(-1)!.tool_calls![0]!.id;
    await this.answerCall(callId, isApproved ? 'Booked.' : 'Rejected.', isApproved ? 'success' : 'error');
    await this.think('', isApproved ? 'The room **Birch** is yours from 14:00.' : 'Nothing was booked.');
  }
}

/** A model refuses a thread in which a call has no result. */
function assertAnswered(messages: StoredMessage[]): void {
  const answered = messages.map(({ tool_call_id }) => tool_call_id);
  const open = messages.flatMap(({ tool_calls = [] }) => tool_calls).find(({ id }) => !answered.includes(id));
  if (open) throw new HttpError(400, `The call ${open.id} has no result.`);
}

function describe({ run, ...fields }: Thread['runs'][number]): object {
  return { ...fields, status: STATUSES[run.status] };
}

export function langgraphPlayer(pace: Pace): Player {
  const threads = new Recent<Thread>();
  const runAt = ({ pathname }: URL, threadId: string): Thread['runs'][number] => {
    const found = threads.need(threadId).runs.find(({ run_id }) => pathname.includes(run_id));
    if (!found) throw new HttpError(404, 'Run not found');
    return found;
  };
  return {
    title: 'LangGraph',
    path: '',
    body: { assistant_id: 'rooms' },
    prompt: 'Book a room for six this afternoon',
    routes: {
      async 'POST /threads/:id/runs/stream'({ request, response, id }) {
        const { input, command, metadata } = await readJson(request, NewRun);
        const thread = threads.get(id) ?? { messages: [], runs: [] };
        if (input) assertAnswered([...thread.messages, ...input.messages]);
        else if (!command || !thread.interrupt) throw new HttpError(400, 'The thread waits for nothing.');
        thread.messages.push(...(input?.messages ?? []));
        thread.interrupt = undefined;
        const [run, run_id] = [new Run(pace), randomUUID()];
        const created_at = new Date(thread.runs.length * 1000).toISOString();
        threads.set(id, thread);
        thread.runs.push({ run_id, created_at, metadata, run });
        const graph = new Graph(run, thread);
        run.play(async () => {
          await graph.emit('metadata', { run_id, attempt: 1 });
          await (command ? graph.bookRoom(command.resume.decisions[0]!.type === 'approve') : graph.findRoom());
          run.write(frame({ run_id, status: 'success' }, { event: 'end' }));
        });
        run.pipe(response);
      },
      'GET /threads/:id/runs': ({ response, id }) => sendJson(response, threads.need(id).runs.map(describe)),
      'GET /threads/:id/runs/:id': ({ response, url, id }) => sendJson(response, describe(runAt(url, id))),
      'GET /threads/:id/runs/:id/stream'({ request, response, url, id }) {
        const { run } = runAt(url, id);
        const cursor = request.headers['last-event-id'];
        // Without the header, nothing is replayed.
        run.pipe(response, cursor === undefined ? run.frames.length : Number(cursor) + 1);
      },
      'POST /threads/:id/runs/:id/cancel'({ response, url, id }) {
        runAt(url, id).run.cancel();
        sendEmpty(response);
      },
      'GET /threads/:id/state'({ response, id }) {
        const { messages, interrupt, runs } = threads.need(id);
        const isOver = !interrupt && runs.at(-1)!.run.status === 'completed';
        const tasks = isOver ? [] : [{ name: 'model', interrupts: interrupt ? [interrupt] : [] }];
        sendJson(response, { values: { messages }, next: tasks.map(({ name }) => name), tasks });
      },
    },
  };
}

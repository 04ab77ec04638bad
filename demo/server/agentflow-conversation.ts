import { EventEmitter } from 'node:events';
import type { ModelMessage, TextStreamPart, ToolSet } from 'ai';
import { describeFailure, type Agent } from './agent.js';

const HEARTBEAT_INTERVAL = 5000;

export interface Run {
  /** Both the run's id and that of its root call. */
  id: string;
  messageId: string;
  question: string;
  text: string;
  status: 'running' | 'completed' | 'cancelled' | 'failed';
  startedAt: Date;
  heartbeatAt: Date;
  abort: AbortController;
}

/** A live event, before it is given its place in the run. A tool's has a `call_id`. */
interface EventBody {
  type: 'start' | 'delta' | 'end' | 'error';
  call_id?: string;
  content: unknown;
  metadata?: Record<string, string>;
}

export type LiveEvent = EventBody & { root_call_id: string; seq: number };

/**
 * An AgentFlow conversation. Its runs are detached: they go on with or without a listener.
 * It emits `live` with each event, and `change` whenever its snapshot is different.
 */
export class Conversation extends EventEmitter<{ live: [LiveEvent]; change: [] }> {
  readonly runs: Run[] = [];
  seq = 0;

  constructor(readonly id: string) {
    super();
    this.setMaxListeners(0);
  }

  get isActive(): boolean {
    return this.runs.some((run) => run.status === 'running');
  }

  add(messageId: string, question: string): Run {
    const now = new Date();
    const run: Run = {
      id: `call_${crypto.randomUUID()}`,
      messageId,
      question,
      text: '',
      status: 'running',
      startedAt: now,
      heartbeatAt: now,
      abort: new AbortController(),
    };
    this.runs.push(run);
    return run;
  }

  async execute(run: Run, agent: Agent): Promise<void> {
    const heartbeat = setInterval(() => {
      run.heartbeatAt = new Date();
      this.emit('change');
    }, HEARTBEAT_INTERVAL);
    this.#publish(run, { type: 'start', content: {}, metadata: { display_name: 'Demo agent' } });
    try {
      for await (const part of agent.answer(this.#history(), run.abort.signal).fullStream) {
        if (run.status !== 'running') break;
        if (part.type === 'error') throw part.error;
        if (part.type === 'text-delta') run.text += part.text;
        const event = eventOf(part);
        if (event) this.#publish(run, event);
      }
      const metrics = { duration_ms: Date.now() - run.startedAt.getTime() };
      this.#end(run, 'completed', { type: 'end', content: { result: run.text, metrics } });
    } catch (error) {
      this.#end(run, 'failed', { type: 'error', content: { message: describeFailure(error) } });
    } finally {
      clearInterval(heartbeat);
    }
  }

  cancel(run: Run): void {
    this.#end(run, 'cancelled');
    run.abort.abort();
  }

  snapshot(): object {
    return {
      is_active: this.isActive,
      runs: this.runs.map((run) => ({
        id: run.id,
        root_call_id: run.id,
        message_id: run.messageId,
        status: run.status,
        last_heartbeat_at: run.heartbeatAt,
      })),
      messages: this.runs.flatMap(({ id, messageId, question, text, startedAt: timestamp }) => [
        { id: messageId, role: 'user', content: question, timestamp },
        ...(text ? [{ id, role: 'assistant', content: text, timestamp }] : []),
      ]),
      cursor: { max_seq: this.seq },
    };
  }

  #history(): ModelMessage[] {
    return this.runs.flatMap(({ question, text }): ModelMessage[] => [
      { role: 'user', content: question },
      ...(text ? [{ role: 'assistant' as const, content: text }] : []),
    ]);
  }

  #end(run: Run, status: Run['status'], event?: EventBody): void {
    if (run.status !== 'running') return;
    run.status = status;
    if (event) this.#publish(run, event);
    else this.emit('change');
  }

  #publish(run: Run, body: EventBody): void {
    const place = { call_id: run.id, parent_call_id: body.call_id ? run.id : null, root_call_id: run.id };
    const event = { ...place, ...body, seq: ++this.seq, timestamp: new Date() };
    this.emit('live', event);
    this.emit('change');
  }
}

function eventOf(part: TextStreamPart<ToolSet>): EventBody | undefined {
  switch (part.type) {
    case 'text-delta':
      return { type: 'delta', content: part.text, metadata: { content_type: 'markdown' } };
    case 'reasoning-delta':
      return { type: 'delta', content: part.text, metadata: { content_type: 'reasoning' } };
    case 'tool-call': {
      const content = { tool_name: part.toolName, arguments: part.input as unknown };
      return { type: 'start', call_id: part.toolCallId, content, metadata: { display_name: part.toolName } };
    }
    case 'tool-result':
      return { type: 'end', call_id: part.toolCallId, content: { result: part.output as unknown } };
    default:
      return undefined;
  }
}

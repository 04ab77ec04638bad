import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { z } from 'zod';
import { HttpError, readJson, sendJson } from '../server/http.js';
import { pieces, Recent, Run, type Pace, type Player } from './stage.js';

const Input = z.object({
  content: z.array(z.object({ type: z.literal('input_text'), text: z.string() })),
  attachments: z.array(z.string()),
  inference_options: z.object({}),
});
const inThread = z.object({ thread_id: z.string() });

function operation<Type extends string, Params>(
  type: Type,
  params: z.ZodType<Params>,
): z.ZodObject<{ type: z.ZodLiteral<Type>; params: z.ZodType<Params> }> {
  return z.object({ type: z.literal(type), params });
}

const Operation = z.discriminatedUnion('type', [
  operation('threads.create', z.object({ input: Input })),
  operation('threads.add_user_message', inThread.extend({ input: Input })),
  operation('threads.retry_after_item', inThread.extend({ item_id: z.string() })),
  operation('threads.list', z.object({})),
  operation('threads.update', inThread.extend({ title: z.string() })),
  operation('threads.delete', inThread),
  operation('items.list', inThread.extend({ order: z.enum(['asc', 'desc']) })),
  operation(
    'items.feedback',
    inThread.extend({ item_ids: z.array(z.string()), kind: z.enum(['positive', 'negative']) }),
  ),
  operation('attachments.create', z.object({ name: z.string() })),
]);

interface Item {
  id: string;
  type: string;
}

interface Thread {
  id: string;
  items: Item[];
}

const THOUGHT = 'The order and the rules for returns are both needed.';
const ANSWER =
  'Your kettle left our store this morning. If it is not right for you, you have **30 days** to return it.';
const SOURCE = { type: 'url', title: 'Returns', url: 'https://shop.example/returns' };
const WIDGET = {
  type: 'Card',
  children: [
    { type: 'Title', value: 'Order A-17' },
    {
      type: 'Row',
      children: [
        { type: 'Text', value: 'Copper kettle' },
        { type: 'Badge', label: 'Shipped' },
      ],
    },
  ],
};

/** One response, which saves each item once that is done. */
class Answer {
  constructor(
    readonly run: Run,
    readonly thread: Thread,
  ) {}

  newItem(type: string, fields: object): Item {
    return { id: `item_${randomUUID()}`, thread_id: this.thread.id, created_at: new Date(), type, ...fields } as Item;
  }

  async finish(item: Item, fields: object = {}): Promise<void> {
    const whole = { ...item, ...fields };
    await this.run.send({ type: 'thread.item.done', item: whole });
    this.thread.items.push(whole);
  }

  update({ id }: Item, update: object): Promise<void> {
    return this.run.send({ type: 'thread.item.updated', item_id: id, update });
  }

  async think(): Promise<void> {
    const item = this.newItem('workflow', { workflow: { type: 'reasoning', tasks: [] } });
    await this.run.send({ type: 'thread.item.added', item });
    const task = { type: 'thought', content: '' };
    for (const piece of pieces(THOUGHT)) {
      const type = task.content ? 'workflow.task.updated' : 'workflow.task.added';
      task.content += piece;
      await this.update(item, { type, task_index: 0, task });
    }
    await this.finish(item, { workflow: { type: 'reasoning', tasks: [task] } });
  }

  async speak(): Promise<void> {
    const item = this.newItem('assistant_message', { content: [] });
    await this.run.send({ type: 'thread.item.added', item });
    for (const delta of pieces(ANSWER)) {
      await this.update(item, { type: 'assistant_message.content_part.text_delta', content_index: 0, delta });
    }
    const annotations = [{ type: 'annotation', source: SOURCE, index: ANSWER.length }];
    await this.finish(item, { content: [{ type: 'output_text', text: ANSWER, annotations }] });
  }

  async play(): Promise<void> {
    await this.run.send({ type: 'stream_options', stream_options: { allow_cancel: true } });
    await this.think();
    await this.run.send({ type: 'progress_update', text: 'Looking for the order' });
    await this.run.pause(4);
    await this.finish(this.newItem('task', { task: { type: 'custom', title: 'Found the order' } }));
    await this.finish(this.newItem('widget', { widget: WIDGET }));
    await this.speak();
  }
}

export function chatkitPlayer(pace: Pace): Player {
  const threads = new Recent<Thread>();

  /** With no input, it answers the thread's last message again. A disconnect cancels the run. */
  function stream(response: ServerResponse, thread: Thread, input?: z.infer<typeof Input>): void {
    const run = new Run(pace);
    const answer = new Answer(run, thread);
    run.play(async () => {
      if (!thread.items.length) await run.send({ type: 'thread.created', thread: { id: thread.id } });
      if (input) await answer.finish(answer.newItem('user_message', { ...input, attachments: [] }));
      await answer.play();
    });
    response.on('close', () => run.cancel());
    run.pipe(response);
  }

  function handle(response: ServerResponse, { type, params }: z.infer<typeof Operation>): void {
    if (type === 'threads.create') {
      const thread = { id: `thr_${randomUUID()}`, items: [] };
      threads.set(thread.id, thread);
      return stream(response, thread, params.input);
    }
    // The demo has no users to keep apart, so it lists nobody's threads.
    if (type === 'threads.list') return sendJson(response, { data: [], has_more: false });
    if (type === 'attachments.create') throw new HttpError(400, 'This scripted server takes only files of text.');
    const thread = threads.need(params.thread_id);
    if (type === 'threads.add_user_message') return stream(response, thread, params.input);
    if (type === 'threads.retry_after_item') {
      thread.items.length = thread.items.findIndex(({ id }) => id === params.item_id) + 1;
      return stream(response, thread);
    }
    if (type === 'items.list') {
      const data = params.order === 'asc' ? thread.items : [...thread.items].reverse();
      return sendJson(response, { data, has_more: false });
    }
    if (type === 'threads.delete') threads.delete(thread.id);
    sendJson(response, {});
  }

  return {
    title: 'ChatKit',
    path: '/chatkit',
    prompt: 'Where is my kettle, and can I return it?',
    routes: { 'POST /chatkit': async ({ request, response }) => handle(response, await readJson(request, Operation)) },
  };
}

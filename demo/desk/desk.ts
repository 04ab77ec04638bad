import { EventEmitter } from 'node:events';
import type { ServerResponse } from 'node:http';
import type { UIMessage } from 'ai';
import { z } from 'zod';
import type { Overseer } from '../server/ai-sdk.js';
import { HttpError, openEventStream, readJson, type Routes } from '../server/http.js';
import { REPORT, wishOf } from './agent.js';
import { Conversation } from './conversation.js';
import type { Action } from './wire.js';

export type Schedule = (task: () => void, milliseconds: number) => unknown;

const REPORT_DELAY = 60_000;
const HEARTBEAT_INTERVAL = 20_000;

const ACTION: z.ZodType<Action> = z.discriminatedUnion('type', [
  z.object({ type: z.literal('take'), name: z.string().trim().min(1).max(40) }),
  z.object({ type: z.literal('typing') }),
  z.object({ type: z.literal('say'), text: z.string().trim().min(1).max(4000) }),
  z.object({ type: z.literal('hand-back') }),
]);

const textOf = ({ parts }: UIMessage): string => parts.map((part) => (part.type === 'text' ? part.text : '')).join('');

/** Holds a stream open for as long as its reader stays. `follow` returns the way to stop. */
function hold(response: ServerResponse, follow: (write: (data: unknown, id?: number) => void) => () => void): void {
  openEventStream(response);
  const stop = follow((data, id) => response.write(`${id ? `id: ${id}\n` : ''}data: ${JSON.stringify(data)}\n\n`));
  const heartbeat = setInterval(() => response.write(': still here\n\n'), HEARTBEAT_INTERVAL);
  response.on('close', () => {
    clearInterval(heartbeat);
    stop();
  });
}

/** The demo's help desk. It lives in one process's memory, and has no sign-in: docs/help-desk.md has real servers. */
export class Desk implements Overseer {
  readonly #conversations = new Map<string, Conversation>();
  readonly #changes = new EventEmitter().setMaxListeners(0);
  readonly #schedule: Schedule;

  readonly chatRoutes: Routes = {
    'GET /api/help/:id/live': ({ request, response, id }) => {
      const cursor = Number(request.headers['last-event-id'] ?? 0);
      if (!Number.isInteger(cursor)) throw new HttpError(400, 'Last-Event-ID must be the id of an event.');
      // After a restart of the demo, a browser still has conversations that the desk has forgotten.
      hold(response, (write) => this.#open(id).listen(cursor, write));
    },
  };

  readonly colleagueRoutes: Routes = {
    'GET /api/desk': ({ response }) =>
      hold(response, (write) => {
        const summaries = (): unknown => [...this.#conversations.values()].map(({ summary }) => summary);
        const tell = (): void => write(summaries());
        tell();
        this.#changes.on('change', tell);
        return () => this.#changes.off('change', tell);
      }),

    'POST /api/desk/:id': async ({ request, response, id }) => {
      this.#act(id, await readJson(request, ACTION));
      response.writeHead(204).end();
    },
  };

  constructor(schedule: Schedule = (task, milliseconds) => setTimeout(task, milliseconds).unref()) {
    this.#schedule = schedule;
  }

  takes(id: string, message: UIMessage): boolean {
    const conversation = this.#open(id);
    const isNew = !conversation.has(message.id);
    const text = textOf(message);
    conversation.record({ id: message.id, from: 'visitor', name: 'Visitor', text });
    if (conversation.person) return true;
    const wish = isNew ? wishOf(text) : undefined;
    if (wish === 'person') conversation.askForPerson();
    if (wish === 'trace') this.#schedule(() => conversation.say(REPORT), REPORT_DELAY);
    return false;
  }

  answered(id: string, message: UIMessage): void {
    this.#open(id).record({ id: message.id, from: 'agent', name: 'Agent', text: textOf(message) });
  }

  #open(id: string): Conversation {
    const conversation = this.#conversations.get(id) ?? new Conversation(id, () => this.#changes.emit('change'));
    this.#conversations.set(id, conversation);
    return conversation;
  }

  #act(id: string, action: Action): void {
    const conversation = this.#conversations.get(id);
    if (!conversation) throw new HttpError(404, 'There is no such conversation. Write in the chat first.');
    if (action.type === 'take') return conversation.handTo(action.name);
    if (action.type === 'hand-back') return conversation.handTo(undefined);
    const { person } = conversation;
    if (!person) throw new HttpError(409, 'The agent has this conversation. Take it over first.');
    if (action.type === 'typing') conversation.showTyping(person);
    else conversation.say(action.text, person);
  }
}

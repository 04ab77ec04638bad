import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { HttpError, readJson, sendJson } from '../server/http.js';
import { pieces, Recent, Run, type Pace, type Player } from './stage.js';

const CONFIRMATION = 'adk_request_confirmation';

const Confirmation = z.object({
  id: z.string(),
  name: z.literal(CONFIRMATION),
  response: z.object({ confirmed: z.boolean() }),
});
const NewRun = z.object({
  appName: z.literal('travel'),
  userId: z.string(),
  sessionId: z.string(),
  newMessage: z.object({
    role: z.literal('user'),
    parts: z.array(z.looseObject({ functionResponse: Confirmation.optional() })).min(1),
  }),
  customMetadata: z.record(z.string(), z.unknown()).optional(),
});

interface Call {
  id: string;
  name: string;
  args: object;
}

interface Session {
  id: string;
  userId: string;
  events: object[];
  /** The call that waits, and the id of the request to confirm it. */
  waiting?: { id: string; call: Call };
}

const callOf = (name: string, args: object): Call => ({ id: `adk-${randomUUID()}`, name, args });

/** One run of the agents. The session keeps the events that are not partial. */
class Invocation {
  readonly id = `e-${randomUUID()}`;
  author = 'concierge';

  constructor(
    readonly run: Run,
    readonly session: Session,
  ) {}

  async emit(
    parts: object[],
    fields: { partial?: boolean; actions?: object; longRunningToolIds?: string[] } = {},
  ): Promise<void> {
    const content = { role: 'functionResponse' in parts[0]! ? 'user' : 'model', parts };
    const event = { id: randomUUID(), invocationId: this.id, author: this.author, content, actions: {}, ...fields };
    await this.run.send(event);
    if (!fields.partial) this.session.events.push(event);
  }

  async say(thought: string, text: string, call?: Call): Promise<void> {
    for (const piece of pieces(thought)) await this.emit([{ text: piece, thought: true }], { partial: true });
    for (const piece of pieces(text)) await this.emit([{ text: piece }], { partial: true });
    const prose = [{ text: thought, thought: true }, { text }].filter((part) => part.text);
    await this.emit(call ? [...prose, { functionCall: call }] : prose);
  }

  respond({ id, name }: Call, response: object, actions: object = {}): Promise<void> {
    return this.emit([{ functionResponse: { id, name, response } }], { actions });
  }

  async findTrain(): Promise<void> {
    const transfer = callOf('transfer_to_agent', { agent_name: 'rail' });
    await this.say('This is a question for the agent that knows the trains.', '', transfer);
    await this.respond(transfer, { result: null }, { transferToAgent: 'rail' });
    this.author = 'rail';
    const search = callOf('find_train', { to: 'Ghent' });
    await this.say('', '', search);
    await this.respond(search, { leaves: '09:12', price: 14 });
    const call = callOf('buy_ticket', { train: '09:12', to: 'Ghent' });
    await this.say('', 'The first train to Ghent leaves at 09:12, and a ticket for it costs €14.', call);
    const toolConfirmation = { hint: 'Buy this ticket for €14?', confirmed: false };
    const request = callOf(CONFIRMATION, { originalFunctionCall: call, toolConfirmation });
    await this.emit([{ functionCall: request }], { longRunningToolIds: [request.id] });
    this.session.waiting = { id: request.id, call };
    const actions = { requestedToolConfirmations: { [call.id]: toolConfirmation } };
    await this.respond(call, { error: 'It needs a confirmation.' }, actions);
  }

  async buyTicket(call: Call, isConfirmed: boolean): Promise<void> {
    this.author = 'rail';
    await this.respond(call, isConfirmed ? { result: 'Seat 41' } : { error: 'It was rejected.' });
    await this.say('', isConfirmed ? 'You have **seat 41** on the 09:12.' : 'No ticket was bought.');
  }
}

/** It plays a server that was started with `--auto_create_session`. */
export function adkPlayer(pace: Pace): Player {
  const sessions = new Recent<Session>();
  return {
    title: 'Google ADK',
    path: '',
    body: { appName: 'travel' },
    prompt: 'Get me on the first train to Ghent',
    routes: {
      async 'POST /run_sse'({ request, response }) {
        const { userId, sessionId: id, newMessage, customMetadata } = await readJson(request, NewRun);
        const session = sessions.get(id) ?? { id, userId, events: [] };
        const { waiting } = session;
        const decision = newMessage.parts[0]!.functionResponse;
        if (decision && decision.id !== waiting?.id) throw new HttpError(400, 'No such call waits.');
        session.waiting = undefined;
        session.events.push({ id: randomUUID(), author: 'user', content: newMessage, customMetadata });
        sessions.set(id, session);
        const run = new Run(pace);
        const invocation = new Invocation(run, session);
        run.play(() =>
          decision ? invocation.buyTicket(waiting!.call, decision.response.confirmed) : invocation.findTrain(),
        );
        response.on('close', () => run.cancel());
        run.pipe(response);
      },
      'GET /apps/travel/users/:id/sessions/:id'({ response, url }) {
        const { id, userId, events } = sessions.need(decodeURIComponent(url.pathname.split('/').at(-1)!));
        sendJson(response, { id, userId, events });
      },
    },
  };
}

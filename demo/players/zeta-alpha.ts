import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { z } from 'zod';
import { HttpError, readJson, sendJson, type Exchange } from '../server/http.js';
import { afterCursor, CHART, frame, pieces, Recent, Run, sendEmpty, type Pace, type Player } from './stage.js';

const Chat = z.object({ session_id: z.string(), conversation: z.array(z.object({ content: z.string() })).length(1) });
const Decision = z.object({ tool_call_id: z.string(), decision: z.enum(['allow_once', 'allow_session', 'deny']) });
const Decisions = z.object({ session_id: z.string(), tool_decisions: z.tuple([Decision]) });

type Fields = Record<string, unknown>;

/** One message of the bot, sent whole after each change. */
class Turn extends Run {
  readonly id = randomUUID();
  readonly message: Fields & { content_parts: Fields[] };

  constructor(pace: Pace, session_id: string) {
    super(pace);
    const unset = { reasoning_summary: null, evidences: null, image_uri: null, function_call_request: null };
    this.message = { sender: 'bot', content: '', message_id: this.id, session_id, content_parts: [], ...unset };
  }

  show(): Promise<void> {
    return this.send(this.message, { event: 'new_message', id: `${this.id}:${this.frames.length}` });
  }

  /** Adds a part, and returns its payload to be changed later. */
  add(type: string, payload: Fields): Fields {
    this.message.content_parts.push({ type, text: null, [type]: payload });
    return payload;
  }

  async say(text: string): Promise<void> {
    const part = { type: 'text', text: '' };
    this.message.content_parts.push(part);
    for (const piece of pieces(text)) {
      this.message.content = part.text += piece;
      await this.show();
    }
  }
}

const SAVE = { name: 'save_to_tag', params: { tag: 'Heat pumps', documents: 3 } };

async function research(turn: Turn): Promise<void> {
  turn.message.reasoning_summary = 'Field trials and lab tests may disagree, so search for both.';
  await turn.show();
  const searches = ['field trials', 'lab tests'].map((kind) => {
    const call = {
      tool_call_id: `call-${randomUUID()}`,
      name: 'search_reports',
      params: { query: kind },
      response: null,
    };
    return turn.add('tool', { ...call, display_text: `Searching ${kind}`, status: 'running' });
  });
  await turn.show();
  await turn.pause(4);
  Object.assign(searches[0]!, { status: 'completed', display_text: 'Found 3 field trials', response: { hits: 3 } });
  await turn.show();
  Object.assign(searches[1]!, { status: 'error', display_text: null });
  turn.add('context', {
    document_context: { document_ids: ['trial-1', 'trial-2', 'trial-3'], retrieval_unit: 'document' },
  });
  await turn.say(
    'In these sample reports, efficiency falls with the cold but stays well above that of an electric heater [1].',
  );
  const rows = [
    { Trial: 'Coast', Outside: '2 °C', COP: '3.4' },
    { Trial: 'Valley', Outside: '−8 °C', COP: '2.6' },
    { Trial: 'Highland', Outside: '−19 °C', COP: '1.9' },
  ];
  turn.add('table', { format: 'row', headers: ['Trial', 'Outside', 'COP'], rows, columns: null });
  await turn.say('More homes joined the trials each winter [2]:');
  turn.add('table', { format: 'columnar', columns: { Winter: ['First', 'Fifth'], Homes: ['30', '80'] } });
  turn.add('image', { image_uri: CHART });
  turn.message.evidences = ['The mean COP stayed above 1.8 at every site.', 'Eighty homes took part.'].map(
    (text, at) => {
      return {
        document_hit_url: `https://example.com/trials/${at + 1}`,
        text_extract: text,
        anchor_text: `[${at + 1}]`,
      };
    },
  );
  const response = { status: 'confirmation_required' };
  turn.add('tool', { ...SAVE, tool_call_id: `call-${turn.id}`, display_text: 'Save the 3 reports', response });
  await turn.show();
}

async function save(turn: Turn, { tool_call_id, decision }: z.infer<typeof Decision>): Promise<void> {
  const saved = decision !== 'deny';
  const display_text = saved ? 'Saved 3 reports' : 'Not saved';
  turn.add('tool', { ...SAVE, tool_call_id, display_text, response: { saved }, status: 'completed' });
  await turn.say(saved ? 'The reports are now under your **Heat pumps** tag.' : 'I left your tags as they were.');
}

export function zetaAlphaPlayer(pace: Pace): Player {
  const sessions = new Recent<Turn>();

  function latest({ url, id }: Exchange): Turn {
    if (!url.searchParams.has('tenant')) throw new HttpError(422, 'Every call needs a tenant.');
    const turn = sessions.need(url.searchParams.get('session_id') ?? '');
    if (id && id !== turn.id) throw new HttpError(410, 'A newer turn has replaced this one.');
    return turn;
  }

  function start(session: string, scene: (turn: Turn) => Promise<void>): Turn {
    const turn = new Turn(pace, session);
    sessions.set(session, turn);
    return turn.play(() => scene(turn));
  }

  function replay(turn: Turn, response: ServerResponse, from: number): void {
    if (turn.status === 'running') return turn.pipe(response, from);
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.end(turn.frames.slice(from).join('') + frame({ reason: 'done' }, { event: 'stream_status' }));
  }

  return {
    title: 'Zeta Alpha',
    path: '/chat/stream?tenant=demo',
    body: { agent_identifier: 'researcher', stateful: true },
    prompt: 'How well do heat pumps work in the cold?',
    routes: {
      async 'POST /chat/stream'({ request, response }) {
        const { session_id } = await readJson(request, Chat);
        const busy = sessions.get(session_id);
        if (busy?.status === 'running') return sendJson(response, { detail: { session_id, message_id: busy.id } }, 409);
        response.writeHead(201, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
        start(session_id, research).pipe(response);
      },
      async 'POST /chat/stream/messages'({ request, response }) {
        const { session_id, tool_decisions } = await readJson(request, Decisions);
        const turn = start(session_id, (turn) => save(turn, tool_decisions[0]));
        sendJson(response, { message_id: turn.id, started: true }, 202);
      },
      'GET /chat/stream/status'(exchange) {
        const { id, status } = latest(exchange);
        sendJson(exchange.response, { message_id: id, status: status === 'running' ? status : 'done' });
      },
      'GET /chat/stream/:id'(exchange) {
        replay(latest(exchange), exchange.response, afterCursor(exchange.url.searchParams.get('start_index') ?? ''));
      },
      'DELETE /chat/stream/:id'(exchange) {
        latest(exchange).cancel();
        sendEmpty(exchange.response);
      },
    },
  };
}

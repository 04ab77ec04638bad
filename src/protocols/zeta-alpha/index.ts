import type { Message } from '../../model/conversation.js';
import type { JsonObject } from '../../model/json.js';
import { textOf, type ApprovalPart, type Part } from '../../model/parts.js';
import type { Writer } from '../../model/writer.js';
import { decoder, wireId, type Fit } from '../common/decoding.js';
import { lastRun, withAlternatingRoles } from '../common/endings.js';
import { errorText, idOf, object, path, string, urlAt } from '../common/wire.js';
import type { Context, Frame, Protocol, Request } from '../protocol.js';
import { partsOf, toChatMessage } from './message.js';
import { isMessage, isTypical } from './signature.js';

/** An answer is one of the server's messages, and one more for each decision that starts a turn. */
interface State extends Fit {
  /** The server's id for the message that is streaming. */
  id: string;
  /** The index of its latest frame. */
  index: number;
  /** The message to follow next. It is empty if only the status route knows which, and null if there is none. */
  next: string | null;
  /** How many of the answer's parts came from earlier messages. */
  kept: number;
  session: string;
  /** The server lost the turn, and can restart it from a checkpoint. */
  dead: boolean;
}

/** The fields of `body` that the turn after a decision needs too. */
const AGENT_SETTINGS = ['agent_identifier', 'bot_params', 'user_agent_id', 'conversation_context'];

type ZetaContext = Context<State>;

function sessionOf({ body, state, history, conversationId }: ZetaContext): string | undefined {
  const chosen = body.stateful ? conversationId : undefined;
  return string(body.session_id, state.session, lastRun(history)?.state.session, chosen);
}

/** A URL under the endpoint, which keeps its `tenant`. Without `delta`, the server sends whole messages. */
function api({ endpoint }: ZetaContext, tail: string, query?: JsonObject): string {
  return urlAt(endpoint, tail, { delta: null, ...query }, tail ? undefined : /$/);
}

function post(context: ZetaContext, messages: JsonObject[], query?: JsonObject): Request<State> {
  const body = { ...context.body, session_id: sessionOf(context), conversation: messages };
  return { url: api(context, '', query), body };
}

/** The person's message, with the page's context where it has none of its own. */
function messageOf({ user, context }: ZetaContext): Message | undefined {
  if (!user || context === undefined || user.parts.some(({ type }) => type === 'context')) return user;
  return { ...user, parts: [...user.parts, { id: 'context', type: 'context', data: context }] };
}

function isEarlier({ history }: ZetaContext, id: string | undefined): boolean {
  return id === lastRun(history)?.state.id;
}

/** Asks which message the session is on, for a turn of which no frame arrived. */
function findMessage(
  context: ZetaContext,
  then: (id: string | undefined, out: Writer<State>) => Request<State> | void,
): Request<State> | undefined {
  if (!context.body.stateful) return undefined;
  return {
    url: api(context, '/status', { session_id: sessionOf(context) }),
    read(reply, out) {
      const id = idOf(object(reply).message_id);
      return then(isEarlier(context, id) ? undefined : id, out);
    },
  };
}

function follow(context: ZetaContext, id: string): Request<State> {
  // Stored replays send several growing frames under one index, so the last one seen is asked for again.
  const query = { start_index: id === context.state.id ? context.state.index : 0, session_id: sessionOf(context) };
  return {
    url: context.route('resume', id) ?? api(context, path`/${id}`, query),
    headers: { 'Last-Event-ID': '' },
  };
}

function stop(context: ZetaContext, id: string): Request<State> {
  const url = context.route('cancel', id) ?? api(context, path`/${id}`, { session_id: sessionOf(context) });
  return { url, method: 'DELETE', repeatable: true };
}

function readMessage(message: JsonObject, out: Writer<State>, frame: Frame<State>): void {
  const [, frameId, index = 0] = /^(.+):(\d+)$/.exec(frame.id ?? '') ?? [];
  const { id: last, next } = out.state;
  const id = idOf(message.message_id, frameId, last);
  const isNext = last && id !== last && typeof next === 'string';
  const kept = isNext ? out.parts.length : (out.state.kept ?? 0);

  const parts = new Map(out.parts.slice(0, kept).map((part) => [part.id, part]));
  const told = partsOf(message, kept);
  for (const part of told) {
    const approval = out.find(`approval:${part.id}`, 'approval');
    const denied = approval?.status === 'denied' && part.type === 'tool' && part.status !== 'running';
    // A snapshot knows nothing of the person's decisions, and forgets an approval once it is settled.
    if (part.type !== 'approval' || !parts.has(part.id))
      parts.set(part.id, denied ? { ...part, status: 'denied' } : part);
    if (approval) {
      const lapsed = approval.status === 'pending' && !told.some(({ id }) => id === approval.id);
      parts.set(approval.id, lapsed ? { ...approval, status: 'expired' } : approval);
    }
  }
  for (const part of out.parts) if (part.id.startsWith('data:')) parts.set(part.id, part);

  if (!frame.resumed || !isBehind([...parts.values()], out.parts)) out.replace([...parts.values()]);
  const session = string(message.session_id, out.state.session);
  out.remember({ id, index: +index, kept, session, next: id === next || id !== last ? null : next, dead: false });
  out.identify(id);
}

function isBehind(told: Part[], shown: readonly Part[]): boolean {
  const [text, shownText] = [textOf(told), textOf(shown)];
  return shownText.startsWith(text) && (text !== shownText || told.length < shown.length);
}

function readStatus({ reason }: JsonObject, out: Writer<State>): void {
  if (reason === 'done') out.end();
  else if (reason === 'errored') out.fail(errorText(null));
  else if (reason === 'dead') {
    // A restart can repeat a tool's work, so it is left to the person's Retry.
    out.remember({ dead: true, index: 0 });
    out.end('interrupted', { code: 'interrupted', message: 'The server lost this run. Retry to take it up again.' });
  } else out.gone();
}

const events = decoder<State>({
  typical: isTypical,
  read(data, out, frame) {
    if (frame.event === 'error') return out.fail(errorText(data));
    if (frame.event === 'stream_status') return readStatus(data, out);
    if (!isMessage(data, frame.event)) return frame.event === 'new_message' ? 'malformed' : 'unknown';

    if (data.sender !== 'user') readMessage(data, out, frame);
  },
});

export const zetaAlpha: Protocol<State> = {
  name: 'zeta-alpha',
  resumes: 'snapshot',
  decisions: 'either',
  sendsHistory: true,
  isKeptByServer: (body) => !!body.stateful,
  attachments: ['image/*', 'text/*'],
  carriesContext: true,

  send(context) {
    // A stateful server would double a history that is sent again.
    const history = context.body.stateful ? [] : withAlternatingRoles(context.history);
    const earlier = history.flatMap(({ user, answer }) => [user, answer]);
    return post(
      context,
      [...earlier, messageOf(context)].flatMap((message) => (message?.parts.length ? [toChatMessage(message)] : [])),
    );
  },

  ...events,
  // Older servers send an error as plain text.
  acceptsText: (_, event) => event === 'error',
  decode(frame, out) {
    if (frame.event === 'error' && typeof frame.data === 'string') out.fail(errorText(frame.data));
    else events.decode(frame, out);
  },

  closed(out) {
    if (out.state.fits && typeof out.state.next !== 'string') out.end();
  },

  conflict(reply, out, context) {
    const { message_id, session_id } = object(object(reply).detail);
    const id = idOf(message_id);
    if (!id || isEarlier(context, id)) return 'wait';
    out.remember({ next: id, session: string(session_id) });
    return 'attach';
  },

  resume(context) {
    const { next, dead } = context.state;
    const id = next ?? context.state.id;
    if (id && dead && context.body.stateful) return post(context, [], { resume: true, message_id: id });
    if (id) return follow(context, id);
    return findMessage(context, (found, out) => {
      if (!found) return undefined;
      out.remember({ next: found });
      return follow(context, found);
    });
  },

  cancel(context) {
    const id = context.state.next ?? context.state.id;
    if (id) return stop(context, id);
    const lookup = findMessage(context, (found): Request<State> | void => (found ? stop(context, found) : lookup));
    return lookup && Object.assign(lookup, { patient: true });
  },

  respond: (context, decided) => ({
    url: context.route('approval', wireId(decided[0]!)) ?? api(context, '/messages'),
    body: {
      session_id: sessionOf(context),
      ...Object.fromEntries(Object.entries(context.body).filter(([name]) => AGENT_SETTINGS.includes(name))),
      tool_decisions: (decided as ApprovalPart[]).map((part) => ({
        tool_call_id: wireId(part),
        decision: part.status === 'approved' ? 'allow_once' : 'deny',
      })),
    },
    read(reply, out) {
      const { message_id, started } = object(reply);
      const next = idOf(message_id) ?? (started ? '' : undefined);
      if (next !== undefined && next !== out.state.id) out.remember({ next });
    },
  }),
};

import type { JsonObject } from '../../model/json.js';
import { textOf, type Part } from '../../model/parts.js';
import { closingOf, endingAtClose } from '../common/closing.js';
import { decoder } from '../common/decoding.js';
import { withTextFilesInline } from '../common/text-files.js';
import { object, overDefaults, path, string, urlAt } from '../common/wire.js';
import type { Context, Protocol, Request } from '../protocol.js';
import { appOf } from './app.js';
import { replyTo, resultOf } from './calls.js';
import { readClose, readEvent } from './events.js';
import { readSession, sessionOf } from './session.js';
import { isTypical } from './signature.js';
import type { State } from './state.js';

/** `endpoint` is the server's base URL, or its route for runs. */
function urlOf({ endpoint }: Context<State>, tail: string): string {
  return urlAt(endpoint, tail, {}, /(\/run_sse)?\/?$/);
}

function sessionsUrl(context: Context<State>, tail = ''): string | undefined {
  const app = appOf(context.body);
  return app && urlOf(context, path`/apps/${app}/users/${sessionOf(context).user}/sessions` + tail);
}

/** A server may give the session another id than the one that it was asked for. */
function createSession(context: Context<State>): Request<State> | undefined {
  const url = sessionsUrl(context);
  if (!url) return undefined;
  const body = { sessionId: sessionOf(context).session };
  return { url, body, read: (reply, out) => out.identifyConversation(string(object(reply).id)) };
}

/** A session keeps its state, so a context that the page no longer gives is taken out. */
function stateDeltaOf({ body, context, state, history }: Context<State>): JsonObject | undefined {
  const hadContext = state.hasContext ?? history.at(-1)?.state.hasContext;
  if (context === undefined && !hadContext) return undefined;
  return { stateDelta: { ...object(body.stateDelta), page_context: context ?? null } };
}

function run(context: Context<State>, parts: JsonObject[]): Request<State> {
  const { body, messageId } = context;
  const { user, session } = sessionOf(context);
  return {
    url: urlOf(context, '/run_sse'),
    body: {
      ...overDefaults({ streaming: true }, body),
      ...stateDeltaOf(context),
      userId: user,
      sessionId: session,
      newMessage: { role: 'user', parts },
      // The server copies it to the events, so the history has the message under its own id.
      customMetadata: { ...object(body.customMetadata), message_id: messageId },
    },
    remembers: { ...closingOf(context), user, session, hasContext: context.context !== undefined, mayEnd: false },
  };
}

function contentOf(parts: Part[]): JsonObject[] {
  const text = textOf(parts);
  const files = parts.flatMap((part) => {
    if (part.type !== 'file') return [];
    const { url = '', mediaType } = part;
    // Gemini's API refuses a name here.
    return { inlineData: { mimeType: mediaType, data: url.slice(url.indexOf(',') + 1) } };
  });
  return text ? [{ text }, ...files] : files;
}

export const adk: Protocol<State> = {
  name: 'adk',
  resumes: 'cursor',
  decisions: 'next-stream',
  attachments: ['image/*', 'application/pdf', 'text/*'],
  carriesContext: true,
  callsPageTools: true,

  send: (context) => ({
    ...run(context, contentOf(withTextFilesInline(context.user?.parts ?? []))),
    ifMissing: () => createSession(context),
  }),

  respond(context, decided) {
    const responses = [...decided.map(replyTo), ...context.results.map(resultOf)];
    return run(
      context,
      responses.map((functionResponse) => ({ functionResponse })),
    );
  },

  ...decoder<State>({ typical: isTypical, read: readEvent }),
  closed: endingAtClose(readClose),

  history(context) {
    const url = context.route('history') ?? sessionsUrl(context, path`/${sessionOf(context).session}`);
    return url ? { url } : undefined;
  },

  readHistory: readSession,
};

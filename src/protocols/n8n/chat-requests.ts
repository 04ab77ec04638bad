// The requests to an execution that has Chat nodes: joining it, replying to it, and pressing its buttons.
import { textOf, type FilePart, type RequestPart } from '../../model/parts.js';
import { asText, urlAt } from '../common/wire.js';
import type { Context, Request } from '../protocol.js';
import { buttonsIn } from './buttons.js';
import { acknowledge, signalIn } from './chat-socket.js';
import type { Execution, N8nWriter, State } from './state.js';
import { filesOf, startExecution } from './webhook.js';

/** n8n's own end of a chat URL. What stands before it is where n8n, or a proxy of it, is served. */
const WEBHOOK = /\/webhook(-test)?\/[^/]+\/chat\/?$/;
/** The page that a button's link gives once the execution no longer waits for it. */
const TOO_LATE = '<title>No action required</title>';

function urlBeside(endpoint: string, path: string): string {
  const { origin, pathname } = new URL(endpoint);
  return origin + (WEBHOOK.test(pathname) ? pathname.replace(WEBHOOK, '') : '') + path;
}

function socketTo({ id, token }: Execution, context: Context<State>): Request<State> {
  const url = context.route('resume', id) ?? urlBeside(context.endpoint, '/chat');
  const query = { sessionId: context.conversationId, executionId: id, isPublic: true, token };
  return { url: urlAt(url, '', query, /$/), socket: { reply: acknowledge } };
}

function messageOf({ conversationId }: Context<State>, chatInput: string, files: FilePart[] = []): object {
  const sent = files.map(({ name = 'file', mediaType = '', url = '' }) => ({ name, type: mediaType, data: url }));
  return { action: 'sendMessage', sessionId: conversationId, chatInput, files: sent };
}

/** n8n gives a reply to whatever waits, and drops it if nothing does. So it goes only once `asked` has come again. */
function onceAsked(request: Request<State>, asked: string, otherwise: () => Request<State>): Request<State> {
  const judge = (message: string): 'wait' | 'write' | 'leave' => {
    if (signalIn(message)) return 'wait';
    return message === asked ? 'write' : 'leave';
  };
  return { ...request, socket: { ...request.socket, invitation: { judge, otherwise } } };
}

export function joinExecution(context: Context<State>): Request<State> | undefined {
  const { execution } = context.state;
  return execution && socketTo(execution, context);
}

/** The message as the reply to a Chat node, if the answer before it ended with one that waits. */
export function replyToExecution(context: Context<State>): Request<State> | undefined {
  const { execution, asked } = context.history.findLast(({ user }) => user)?.state ?? {};
  if (!execution || !asked || buttonsIn(asked)?.blocksInput) return undefined;
  const request = {
    ...socketTo(execution, context),
    body: messageOf(context, textOf(context.user?.parts), filesOf(context)),
    remembers: { execution, isContinued: true },
  };
  return onceAsked(request, asked, () => startExecution(context));
}

/** The execution went on without the visitor's choice, so that must not look as if it had counted. */
export function noteUnheard(out: N8nWriter): void {
  const question = out.parts.findLast(({ type }) => type === 'question');
  if (question) out.update({ id: question.id, type: 'question', status: 'expired' }, ['answer']);
  out.remember({ asked: '' });
}

/** A link names the address that n8n has for itself, which is not the chat's where a proxy stands between them. */
function linkBeside(endpoint: string, link: string): string {
  const at = link.indexOf('/webhook-waiting/');
  return at < 0 ? link : urlBeside(endpoint, link.slice(at));
}

export function answerButtons(context: Context<State>, [decided]: RequestPart[]): Request<State> {
  const { execution, asked = '' } = context.state;
  const { buttons = [], blocksInput } = buttonsIn(asked) ?? {};
  const answer = (decided?.type === 'question' && decided.answer) || '';
  const pressed = buttons.find(({ label }) => label === answer);
  const remembers = { asked: '' };
  if (pressed) {
    return {
      url: linkBeside(context.endpoint, pressed.link),
      remembers,
      read: (page, out) => (asText(page).includes(TOO_LATE) ? noteUnheard(out) : undefined),
    };
  }
  const joining = { ...socketTo(execution!, context), remembers };
  // The node would not take the words. It asks again on a new socket.
  if (blocksInput) return joining;
  // n8n takes any words for a refusal.
  return onceAsked({ ...joining, body: messageOf(context, answer) }, asked, () => joining);
}

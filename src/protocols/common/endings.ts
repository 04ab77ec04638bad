// How an answer that did not end well is shown, and how it goes back to a model.
import { newAnswer } from '../../model/conversation.js';
import { defined, isObject, parseJson, type Json } from '../../model/json.js';
import { CUT_SHORT, isPending, textOf, type Part } from '../../model/parts.js';
import { refusalIn } from '../../model/server-error.js';
import type { HistoryTurn } from '../protocol.js';
import { putInternal, type Out } from './decoding.js';
import { NO_ANSWER, RECEIVED } from './stand-ins.js';
import { errorText, object, string } from './wire.js';

const FILTERED = "The provider's content filter stopped the answer. Rephrase the message.";

/** The finish reasons of a whole answer, as the model APIs and the proxies in front of them spell these. */
const NORMAL = /^(stop|stop.sequence|end.turn|eos|eos.token|complete|tool.calls?|tool.use|function.call)$/i;

/** Ends a run by its finish reason. Frames such as usage may still follow. */
export function finishBy(out: Out, finishReason: Json | undefined, error?: Json): void {
  const reason = string(finishReason) ?? 'stop';
  if (reason === 'error') return failWith(out, error);
  if (/^content.filter$/.test(reason))
    return out.end('failed', { code: 'agent', message: FILTERED, label: 'filtered' });
  // An answer can take several runs, and only the last one's reason counts.
  out.remove(CUT_SHORT);
  const isWhole = NORMAL.test(reason) || out.parts.some(isPending);
  if (!isWhole) out.put({ id: CUT_SHORT, type: 'note', label: 'The answer was cut short.', data: { reason } });
  out.endAfterTrailing();
}

/** Some servers give their error as JSON in a string. */
function reportOf(error: Json | undefined): Json | undefined {
  const parsed = typeof error === 'string' ? parseJson(error) : undefined;
  return isObject(parsed) ? parsed : error;
}

/** Fails with an error's message. Its code stays in a part that `operations` shows, and its stack nowhere. */
export function failWith(out: Out, error: Json | undefined, forVisitor?: string): void {
  const report = reportOf(error);
  const message = errorText(report);
  const { code } = object(report);
  if (code) putInternal(out, 'error', { code, message });
  out.end('failed', defined({ code: 'agent' as const, message, forVisitor, refusal: refusalIn(report) }));
}

/** As `failWith`, for a protocol whose error event is written for the visitor. A bare code is no sentence. */
export function failAloud(out: Out, error: Json | undefined): void {
  const report = reportOf(error);
  failWith(out, error, string(report, object(report).message, object(report).error));
}

export function isSaid(part: Part): boolean {
  return part.type === 'text' ? !!part.text : ['tool', 'file', 'table'].includes(part.type);
}

function isAnswerAlone(turn: HistoryTurn<object> | undefined): boolean {
  return !turn?.user && !!turn?.answer;
}

/** The latest turn that the agent ran, and so the one whose state goes on. A person's turns have one message each. */
export function lastRun<State extends object>(history: HistoryTurn<State>[]): HistoryTurn<State> | undefined {
  return history.findLast(({ user, answer }) => !user === !answer);
}

/** Some models refuse two messages of the assistant in a row. Where messages have no ids, those can go as one. */
export function withJoinedAnswers<State extends object>(history: HistoryTurn<State>[]): HistoryTurn<State>[] {
  const joined: HistoryTurn<State>[] = [];
  for (const turn of history) {
    const previous = joined.at(-1);
    if (!isAnswerAlone(turn) || !previous?.answer?.parts.some(isSaid)) {
      joined.push(turn);
      continue;
    }
    const { id, parts } = turn.answer!;
    const paragraph: Part = { id: `text:${id}`, type: 'text', text: `\n\n${textOf(parts)}` };
    joined[joined.length - 1] = {
      ...previous,
      answer: { ...previous.answer, parts: [...previous.answer.parts, paragraph] },
    };
  }
  return joined;
}

/** Many models refuse two messages of the person in a row, so an answer that said nothing gets a stand-in. */
export function withAlternatingRoles<State extends object>(
  history: HistoryTurn<State>[],
  isSent = isSaid,
): HistoryTurn<State>[] {
  return history.map((turn, at) => {
    const { user, answer } = turn;
    if (!user || answer?.parts.some(isSent) || isAnswerAlone(history[at + 1])) return turn;
    const standIn: Part = { id: `text:${user.id}-unanswered`, type: 'text', text: answer ? NO_ANSWER : RECEIVED };
    const silent = answer ?? newAnswer(user.id, user.createdAt);
    return { ...turn, answer: { ...silent, parts: [...silent.parts, standIn] } };
  });
}

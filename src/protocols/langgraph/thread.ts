// The server keeps the conversation as a thread. This reads it, and mends its end before a new message.
import type { PastTurn } from '../../model/conversation.js';
import { indexed } from '../../model/indexed.js';
import type { Json, JsonObject } from '../../model/json.js';
import { textOf } from '../../model/parts.js';
import { scratch, UNFINISHED } from '../common/decoding.js';
import { blocksIn, isSummary, LEFT_OUT, plainMessage, textIn } from '../common/langchain.js';
import { Replies } from '../common/replies.js';
import { NO_ANSWER } from '../common/stand-ins.js';
import { asText, idOf, list, object, objects, string } from '../common/wire.js';
import type { HistoryTurn } from '../protocol.js';
import { writeBreakpoint, writeInterrupt } from './interrupts.js';
import { readMessages } from './messages.js';
import type { GraphWriter, State, Tail } from './state.js';

/** The ids of the messages that `mendingOf` writes, which are no part of any answer. */
const MENDING = /-unanswered$/;

const isStandIn = (message: JsonObject): boolean => MENDING.test(asText(message.id)) && textIn(message) === NO_ANSWER;

function writeQuestion(message: JsonObject, out: GraphWriter): void {
  out.text(textIn(message));
  for (const block of blocksIn(message)) {
    const url = string(object(block.image_url).url, block.image_url);
    if (url)
      out.put({ id: out.nextId('file'), type: 'file', url, mediaType: /^data:([^;,]+)/.exec(url)?.[1] ?? 'image/*' });
  }
}

const messagesIn = (reply: Json): JsonObject[] => objects(object(object(reply).values).messages).map(plainMessage);

const interruptsIn = (reply: Json): JsonObject[] =>
  objects(object(reply).tasks).flatMap((task) => objects(task.interrupts));

/** `saved` has the ids of what runs are known to have written, since a node can write in the person's role too. */
function isQuestion(message: JsonObject, saved: string[]): boolean {
  return message.role === 'user' && !isSummary(message) && !saved.includes(asText(message.id));
}

/** The turns of a thread's state. A thread that has a next step is still running, or waits for a person. */
export function turnsIn(reply: Json, saved: string[] = []): { turns: PastTurn[]; isRunning: boolean } {
  const turns: [PastTurn, GraphWriter, Replies<State>][] = [];
  for (const [index, message] of indexed(messagesIn(reply))) {
    const id = idOf(message.id) ?? `turn-${index}`;
    if (isQuestion(message, saved) || (!turns.length && message.role === 'assistant')) {
      const [question, answer] = [scratch<State>(), scratch<State>()];
      if (message.role === 'user') writeQuestion(message, question);
      answer.remember({ asked: id, isAnswered: false, openCalls: [], isSettled: true, isLoaded: true });
      turns.push([
        { id, user: question.parts.length ? [...question.parts] : undefined },
        answer,
        new Replies<State>(scratch),
      ]);
    }
    const [, answer, replies] = turns.at(-1) ?? [];
    if (!answer || isQuestion(message, saved) || isStandIn(message)) continue;
    readMessages(message, answer);
    if (message.role === 'assistant' || message.role === 'tool') readMessages(message, replies!.writerFor(id, message));
  }
  const last = turns.at(-1)?.[1];
  if (last) for (const interrupt of interruptsIn(reply)) writeInterrupt(interrupt, last);
  return {
    turns: turns.map(([turn, { parts, state }, replies]) => ({
      ...turn,
      answer: parts.length ? [...parts] : undefined,
      state,
      replies: replies.all,
    })),
    isRunning: list(object(reply).next).length > 0,
  };
}

export function tailIn(reply: Json, known?: string[]): Partial<Tail> {
  const { asked, isAnswered, openCalls, saved } = (turnsIn(reply, known).turns.at(-1)?.state ?? {}) as Partial<Tail>;
  return { asked, isAnswered, openCalls, saved };
}

/** Adds to an answer what the thread has of its run, which has succeeded. */
export function readRest(reply: Json, out: GraphWriter): void {
  const { asked, saved = [], run } = out.state;
  const messages = messagesIn(reply);
  const isLatest = !!run && object(object(reply).metadata).run_id === run;
  // Summarising may have removed the question, and then the answer is what follows the summary.
  const start = messages.findIndex(({ id }) => id === asked);
  const rest = start < 0 && !(isLatest && messages.some(isSummary)) ? [] : messages.slice(start + 1);
  const end = isLatest && start >= 0 ? -1 : rest.findIndex((message) => isQuestion(message, saved));
  for (const message of end < 0 ? rest : rest.slice(0, end)) if (!isStandIn(message)) readMessages(message, out);
  if (end >= 0 || (start < 0 && !isLatest)) return;
  const interrupts = interruptsIn(reply);
  for (const interrupt of interrupts) writeInterrupt(interrupt, out);
  if (isLatest && !interrupts.length && list(object(reply).next).length) writeBreakpoint(out);
}

/** The messages that must go before a new one. Their ids are fixed, so the server takes a repeat for the same. */
export function mendingOf(history: HistoryTurn<State>[], isFork: boolean): JsonObject[] {
  const { user, answer, state } = history.findLast(({ state }) => state.asked) ?? {};
  if (!state?.isSettled) return [];
  const { asked, isAnswered, openCalls = [] } = state;
  const wasRemoved = !isFork && state.hasSucceeded && answer?.status === 'failed';
  if (isAnswered && !wasRemoved) {
    return openCalls.map((id) => ({ type: 'tool', id: `${id}-result`, tool_call_id: id, content: UNFINISHED }));
  }
  // The thread keeps nothing of an answer that was cut, though the person has read it.
  const isOwn = user?.id === asked;
  const standIn = { type: 'ai', id: `${asked}-unanswered`, content: (isOwn && textOf(answer?.parts)) || NO_ANSWER };
  // A message that failed at once may be the cause, and would be again with every later one.
  return user ? [standIn] : [{ type: 'human', id: asked, content: LEFT_OUT }, standIn];
}

/** Takes an earlier attempt's answer out of the thread. Removing what is not there is an error, so each is put first. */
export function removalOf({ saved = [] }: Partial<State>): JsonObject[] {
  return saved.flatMap((id) => [
    { type: 'ai', id, content: '' },
    { type: 'remove', id, content: '' },
  ]);
}

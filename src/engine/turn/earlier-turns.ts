// What a request carries of the turns before it. Whatever a server has refused must not go with every later message.
import type { Message, Turn } from '../../model/conversation.js';
import { isCall, textOf, type Part } from '../../model/parts.js';
import { isRemark, isUnasked } from '../../model/unasked.js';
import { withShortResults } from './long-results.js';
import { latestReading, withBriefs } from './superseded.js';

/** A file in a tool's output. */
const BASE64 = /[\w+/]{4096}/;

export function hasOutput(answer: Message | undefined): answer is Message {
  return !!answer?.parts.some((part) => part.type !== 'data' || !part.internal);
}

/** A server can refuse a message inside a stream that began with 200. */
export function failedAtOnce({ answer }: Turn): boolean {
  return answer?.status === 'failed' && !hasOutput(answer);
}

/** The turns before this one that the server took. */
export function turnsBefore(turns: readonly Turn[], turn: Turn | undefined): Turn[] {
  const wasTaken = ({ user, answer, direct }: Turn): boolean => !direct && (!!answer || user?.status === 'done');
  return turns.filter((other) => other.order < (turn?.order ?? Infinity) && wasTaken(other) && !isRemark(other));
}

function holdsFile(part: Part): boolean {
  return part.type === 'file' || (isCall(part) && BASE64.test(JSON.stringify(part.output ?? null)));
}

function withoutFiles(message: Message): Message {
  const parts = message.parts.flatMap((part) => {
    if (!holdsFile(part)) return part;
    return isCall(part) ? { ...part, output: '[A file was left out.]' } : [];
  });
  // A model refuses a message with nothing in it.
  return { ...message, parts: parts.length ? parts : [{ id: 'text', type: 'text', text: '[A file was left out.]' }] };
}

/** A model takes only words from the assistant, and has to know which of them were not its own. */
function asWords(message: Message): Message {
  const { id, parts, author } = message;
  const links = parts.flatMap((part) => (part.type === 'file' ? `[${part.name ?? 'File'}](${part.url})` : []));
  const words = [textOf(parts), ...links].filter(Boolean).join('\n\n');
  const isSigned = !author || words.startsWith(`${author.name}: `);
  return {
    ...message,
    parts: [{ id: `text:${id}`, type: 'text', text: isSigned ? words : `${author.name}: ${words}` }],
  };
}

/** The turn's answer so far, as a request that goes on with it carries it. */
export function answerOf({ answer, shortens }: Turn): Message | undefined {
  return answer && withShortResults(withBriefs(answer, latestReading([answer])), new Set(shortens));
}

/** The turns before this one, as its request carries them. A turn that is left out keeps the protocol's state. */
export function historyOf(turns: readonly Turn[], turn: Turn | undefined): Turn[] {
  const leftOut = new Set(turns.flatMap(({ leavesOut = [] }) => leavesOut));
  const shortened = new Set(turns.flatMap(({ shortens = [] }) => shortens));
  const before = turnsBefore(turns, turn);
  const isContinued = !!turn?.run?.decisions;
  const reading = latestReading([...before.map(({ answer }) => answer), isContinued ? turn.answer : undefined]);
  const carried = (message?: Message): Message | undefined => {
    if (!message) return undefined;
    const briefed = withBriefs(message, reading);
    return withShortResults(leftOut.has(message.id) ? withoutFiles(briefed) : briefed, shortened);
  };
  return before.map((earlier) => {
    if (isUnasked(earlier)) return { ...earlier, answer: asWords(earlier.answer) };
    if (failedAtOnce(earlier)) return { ...earlier, user: undefined, answer: undefined };
    return { ...earlier, user: carried(earlier.user), answer: carried(earlier.answer) };
  });
}

function idsWithFiles(messages: (Message | undefined)[]): string[] {
  return messages.flatMap((message) => (message?.parts.some(holdsFile) ? message.id : []));
}

/** The ids of the messages of this history that carry files. */
export function carriersOfFiles(history: Turn[]): string[] {
  return idsWithFiles(history.flatMap(({ user, answer }) => [user, answer]));
}

/** As `carriersOfFiles`, for the files that no request has yet brought to an answer. */
export function carriersOfUntriedFiles(history: Turn[]): string[] {
  const lastAnswered = history.findLastIndex(({ answer }) => hasOutput(answer));
  return [...idsWithFiles([history[lastAnswered]?.answer]), ...carriersOfFiles(history.slice(lastAnswered + 1))];
}

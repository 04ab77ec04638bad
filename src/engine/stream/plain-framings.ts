// The framings for replies that are not server-sent events.
import { parseJson } from '../../model/json.js';
import { AgentChatError } from '../../model/problem.js';
import type { Framing } from '../../protocols/protocol.js';
import type { ReplyClass } from '../net/classify.js';
import type { Splitter, SplitterOutput } from './splitter.js';
import { splitEvents } from './sse.js';

/** Enough characters to tell a field of an event, or a tag, from text. */
const OPENING_LENGTH = 'event:'.length;
const EVENT_FIELD = /^(data|event|id|retry)?:/;

function splitLines(output: SplitterOutput): Splitter {
  let blank = '';
  let line = '';
  function endLine(): void {
    const data = line.replace(/\r?\n$/, '');
    const source = blank + line;
    line = '';
    blank = data.trim() ? '' : source.slice(-output.longest);
    if (!blank && source) output.frames.push({ data, source });
  }
  return (text) => {
    if (text === undefined) {
      // A last line may lack its end. One that begins as JSON and is none was cut.
      const isCut = /^\s*[[{]\s*["[{]|^\s*\{$/.test(line) && parseJson(line) === undefined;
      if (!isCut) endLine();
      return;
    }
    for (const piece of text.split(/(?<=\n)/)) {
      line += piece;
      if (piece.endsWith('\n')) endLine();
    }
    output.isOversized ||= line.length > output.longest;
  };
}

function splitText(output: SplitterOutput): Splitter {
  return (text = '') => {
    // The network chose the size of this piece, so it must not be taken for a frame that is too long.
    for (let at = 0; at < text.length; at += output.longest) {
      output.frames.push({ data: text.slice(at, at + output.longest), isText: true });
    }
  };
}

/** Holds the first characters back, and lets `choose` pick the splitter by them. */
function byOpening(choose: (opening: string) => Splitter): Splitter {
  let held = '';
  let chosen: Splitter | undefined;
  return (text) => {
    if (chosen) return chosen(text);
    held += text ?? '';
    const opening = held.trimStart();
    if (text !== undefined && opening.length < OPENING_LENGTH) return;
    chosen = choose(opening);
    chosen(held);
    if (text === undefined) chosen(text);
  };
}

/** Servers label plain text as HTML by default, or as events to get it past a proxy, so its opening decides. */
export function splitPlain(output: SplitterOutput, framing: Framing, replyClass: ReplyClass): Splitter {
  const split = { lines: splitLines, text: splitText }[framing as string];
  if (!split) throw new AgentChatError('config', `The framing "${framing}" is unknown. Use sse, lines or text.`);
  if (replyClass === 'event stream') {
    return byOpening((opening) => (EVENT_FIELD.test(opening) ? splitEvents(output) : split(output)));
  }
  if (replyClass !== 'page') return split(output);
  return byOpening((opening) => {
    if (!/^<(!|html|head|body|h1)/i.test(opening)) return split(output);
    const remedy = "Check that endpoint is the agent's route, and that no proxy or sign-in page took its place.";
    throw new AgentChatError('not-a-stream', `The server answered with an HTML page. ${remedy}`);
  });
}

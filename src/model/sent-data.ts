// The data that a view sends with a visitor's message. It is stored as a part of its own, which the visitor does not
// see. On the wire it follows the words, since a message's text is all that every server hands to its model.
import type { Message, PastTurn } from './conversation.js';
import { parseJson, type Json } from './json.js';
import { textOf, type DataPart, type Part } from './parts.js';

const ID = 'sent-data';
const OPENING = '\n\n<data name=';
const FRAME = /^("[^\n]*")>\n([^\n]*)\n<\/data>$/;

/** `name` is that of the part which the message answers. */
export function toSentData(name: string, data: Json): DataPart {
  return { id: ID, type: 'data', name, data, internal: true };
}

export function isSentData(part: Part): part is DataPart & { id: typeof ID } {
  return part.type === 'data' && part.id === ID;
}

function withText(parts: Part[], text: string): Part[] {
  return [{ id: 'text', type: 'text', text }, ...parts.filter((part) => part.type !== 'text')];
}

/** A person's message as a request carries it. */
export function withDataInText(message: Message | undefined): Message | undefined {
  const sent = message?.parts.find(isSentData);
  if (!message || !sent) return message;
  const frame = `${OPENING}${JSON.stringify(sent.name)}>\n${JSON.stringify(sent.data)}\n</data>`;
  return { ...message, parts: withText(message.parts, textOf(message.parts) + frame) };
}

/** A turn of a server's history, with the data taken out of the person's words again. */
export function withDataApart(turn: PastTurn): PastTurn {
  const text = textOf(turn.user);
  const start = text.lastIndexOf(OPENING);
  if (!turn.user || start < 0) return turn;
  const [, quotedName = '', json = ''] = FRAME.exec(text.slice(start + OPENING.length).trimEnd()) ?? [];
  const name = parseJson(quotedName);
  const data = parseJson(json);
  if (typeof name !== 'string' || data === undefined) return turn;
  return { ...turn, user: [...withText(turn.user, text.slice(0, start)), toSentData(name, data)] };
}

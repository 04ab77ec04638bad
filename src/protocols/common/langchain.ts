// LangChain's messages.
import { isObject, type JsonObject } from '../../model/json.js';
import { list, object, string } from './wire.js';

/** Stands in a thread for a message that failed before any output. */
export const LEFT_OUT = '[This message could not be answered.]';

const ROLES: [role: string, names: RegExp][] = [
  ['user', /^(human|user)/i],
  ['assistant', /^(ai|assistant)/i],
  ['tool', /^tool/i],
  ['remove', /^remove/i],
];

/** A message with a `role`, from any of its forms: plain or serialised, of JavaScript or of Python. */
export function plainMessage(message: JsonObject): JsonObject {
  const isSerialised = isObject(message.kwargs);
  const fields = isSerialised ? object(message.kwargs) : message;
  const name = string(isSerialised ? list(message.id).at(-1) : undefined, fields.type, fields.role) ?? '';
  return { ...fields, role: ROLES.find(([, names]) => names.test(name))?.[0] ?? name };
}

/** A message's content as blocks. */
export function blocksIn({ content }: JsonObject): JsonObject[] {
  const items = typeof content === 'string' ? [content] : list(content);
  return items.map((item) => (typeof item === 'string' ? { type: 'text', text: item } : object(item)));
}

export function textIn(message: JsonObject): string {
  const blocks = blocksIn(message).filter(({ type }) => type === 'text');
  return blocks.map(({ text }) => string(text) ?? '').join('');
}

/** The summarising middleware puts its summary into the thread as a message of the person's. */
export function isSummary({ additional_kwargs: extras }: JsonObject): boolean {
  return object(extras).lc_source === 'summarization';
}

// Many models' templates take one system message, and only as the first.
import type { Json } from '../../model/json.js';
import { object, string } from './wire.js';

export function isInstruction(message: Json | undefined): boolean {
  const { role } = object(message);
  return role === 'system' || role === 'developer';
}

/** Adds a paragraph to a message's content, which is a string or a list of parts, with text in those of `partType`. */
export function withParagraph(content: Json | undefined, text: string, partType?: string): Json {
  if (Array.isArray(content)) return [...content, { type: partType, text }];
  return string(content) ? `${string(content)}\n\n${text}` : text;
}

/** Adds to the first of the messages, which must be an instruction. */
export function withFirstLengthened([first, ...rest]: Json[], text: string, partType: string): Json[] {
  const message = object(first);
  return [{ ...message, content: withParagraph(message.content, text, partType) }, ...rest];
}

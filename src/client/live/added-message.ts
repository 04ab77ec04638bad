import type { Limits } from '../../model/config.js';
import { newId } from '../../model/conversation.js';
import type { JsonObject } from '../../model/json.js';
import { BadPostError, toMessage, type Post } from '../../model/posts.js';
import { AgentChatError } from '../../model/problem.js';
import type { Author } from '../../model/unasked.js';

/** A message that your page adds, such as one from a help desk's own script. */
export interface AddedMessage {
  /** With an id, every tab may add the same message, and it shows once. */
  id?: string;
  /** Markdown. */
  text: string;
  /** Without it, the message is the agent's. */
  author?: Author;
}

export function toPost(message: AddedMessage, limits: Limits): Post & { id: string } {
  const { id = newId(), text, author } = message ?? {};
  try {
    const base = globalThis.document?.baseURI ?? location.href;
    return toMessage({ id, text, author } as JsonObject, { base, limits });
  } catch (error) {
    if (!(error instanceof BadPostError)) throw error;
    const remedy = 'Call it like addMessage({ text: "Hello", author: { name: "Support" } }).';
    throw new AgentChatError('config', `The message was not added, because ${error.message}. ${remedy}`);
  }
}

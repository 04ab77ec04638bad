import { Chunk } from '../chunks/chunk.js';
import { limitError, type Limits } from '../model/config.js';
import type { Json } from '../model/json.js';
import type { Part } from '../model/parts.js';
import { AgentChatError } from '../model/problem.js';
import { toSentData } from '../model/sent-data.js';
import type { Follower } from './follower/follower.js';
import { toJson } from './to-json.js';

/** @internal Only the chat's views send data with a message. */
export const SENT_DATA = Symbol('sentData');

export interface SendOptions {
  /** Attachments, for the protocols that carry them. */
  files?: readonly File[];
  /** What the agent should know for this message, in place of the `context` option, for the protocols that carry it. */
  context?: Json;
  /** @internal `name` is that of the part whose view sends it. */
  [SENT_DATA]?: { name: string; data: unknown };
}

const filesChunk = new Chunk(() => import('./files/read.js'));

/** Throws if a message would be empty, or its text is over the limit. */
export function checkText(text: string, hasFiles: boolean, limits: Limits): void {
  if (typeof text !== 'string' || (!text.trim() && !hasFiles)) {
    throw new AgentChatError('config', 'There is nothing to send. Pass the text of the message.');
  }
  if (new Blob([text]).size > limits.message) throw limitError('The message', 'message', limits);
}

/** The parts of a person's message. Throws if it is empty or over a limit, or if a file is refused. */
export async function compose(text: string, options: SendOptions, follower: Follower): Promise<Part[]> {
  const { files = [], context, [SENT_DATA]: sent } = options;
  const { limits } = follower.config;
  checkText(text, files.length > 0, limits);
  const parts: Part[] = text.trim() ? [{ id: 'text', type: 'text', text }] : [];
  if (context) parts.push({ id: 'context', type: 'context', data: toJson('context', context, limits) });
  if (sent) {
    const data = toJson("A message's data", sent.data, limits);
    checkText(text + JSON.stringify(data), false, limits);
    parts.push(toSentData(sent.name, data));
  }
  if (!files.length) return parts;
  const { toParts } = await filesChunk.load();
  return parts.concat(await toParts(files, follower));
}

import { limitError, type Limits } from '../model/config.js';
import { defined, type Json } from '../model/json.js';
import type { FilePart, Part } from '../model/parts.js';
import { AgentChatError } from '../model/problem.js';

export interface SendOptions {
  /** Attachments, for the protocols that carry them. */
  files?: readonly File[];
  /** What the agent should know for this message, in place of the `context` option, for the protocols that carry it. */
  context?: Json;
}

function readAttachment(file: File, index: number): Promise<FilePart> {
  return new Promise((resolve, reject) => {
    const { name, size } = file;
    const mediaType = file.type || 'application/octet-stream';
    const reader = new FileReader();
    reader.onload = () =>
      resolve(defined({ id: `file:${index}`, type: 'file', url: reader.result as string, mediaType, name, size }));
    reader.onerror = () => reject(new AgentChatError('config', `"${name}" could not be read. Attach it again.`));
    reader.readAsDataURL(file);
  });
}

/** The parts of a person's message. Throws if it is empty or over a limit. */
export async function compose(text: string, { files = [], context }: SendOptions, limits: Limits): Promise<Part[]> {
  if (typeof text !== 'string' || (!text.trim() && !files.length)) {
    throw new AgentChatError('config', 'There is nothing to send. Pass the text of the message.');
  }
  if (new Blob([text]).size > limits.message) throw limitError('The message', 'message', limits);
  const tooLarge = files.find((file) => file.size > limits.attachment);
  if (tooLarge) throw limitError(`"${tooLarge.name}"`, 'attachment', limits);
  const parts: Part[] = text.trim() ? [{ id: 'text', type: 'text', text }] : [];
  if (context) parts.push({ id: 'context', type: 'context', data: JSON.parse(JSON.stringify(context)) as Json });
  return parts.concat(await Promise.all(files.map(readAttachment)));
}

import type { Message } from './conversation.js';

export function newAnswer(turnId: string, createdAt: number): Message {
  return { id: `${turnId}-answer`, role: 'assistant', status: 'streaming', parts: [], createdAt };
}
